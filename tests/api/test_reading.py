import csv
import io
import json
from itertools import islice

import pytest

from tests.harness import CREW


def at(minute):
    return f"2026-03-14T02:{minute:02}:00Z"


@pytest.fixture
def fire(metro):
    fire = metro.open(history=True, occurred_at=at(0))
    fire.report("unit.checked_in", at(1), unit="E1", members=CREW)
    fire.report("unit.checked_in", at(2), unit="102", count=2)
    fire.report("mayday.declared", at(9), member=102, location="=HYPERLINK(1)")
    fire.report("unit.assigned", at(5), unit="E1", assignment="search")
    return fire


def streamed(api, count, **options):
    with api.stream("GET", "/v1/feed/stream", **options) as stream:
        lines = stream.iter_lines()
        cursors = (line[4:] for line in lines if line.startswith("id: "))
        messages = ((cursor, next(lines)) for cursor in cursors)
        return list(islice(((cursor, json.loads(data[6:])) for cursor, data in messages if data), count))


def test_the_timeline_filters(fire):
    def types(**filters):
        return [event["type"] for event in fire.timeline(**filters)]

    assert types(type="unit.*", since=at(2), until=at(6)) == ["unit.checked_in", "unit.assigned"]
    assert types(unit="102") == ["unit.checked_in"]
    assert types(member="102") == ["unit.checked_in", "mayday.declared"]
    assert "did you mean mayday.declared?" in fire.api.get(f"{fire.path}/timeline?type=mayday.declare").text
    assert fire.api.get(f"{fire.path}/timeline?after=nonsense").status_code == 422


def test_no_cell_of_the_timelines_csv_is_a_formula(fire):
    fire.report("member.checked_in", member="=1+1", name="@SUM(A1)")

    text = fire.api.get(f"{fire.path}/timeline?format=csv").text

    rows = list(csv.reader(io.StringIO(text.lstrip("\ufeff"))))
    assert len(rows) == len(fire.timeline()) + 1
    assert "'@SUM(A1) checks in" in rows[-1]
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_the_board_at_a_past_moment_holds_what_had_happened_by_then(fire):
    boards = [fire.board(at=moment) for moment in (at(1), "2026-03-14T03:06:00+01:00", at(9))]

    assert [(board["personnel"], board["units"][0]["assignment"], len(board["maydays"])) for board in boards] == [
        (3, None, 0),
        (5, "search", 0),
        (5, "search", 1),
    ]


def test_the_list_filters_and_pages(metro):
    fires = [metro.open(id=n, history=n > 0, occurred_at=at(n // 2)) for n in range(5)]
    fires[1].report("incident.closed")
    fires[2].report("unit.dispatched", unit="E1")
    fires[0].report("mayday.declared")

    def listed(**filters):
        page = metro.ok("GET", "/v1/incidents", params=filters | {"limit": 2})
        numbers = [int(one["incident"][-1]) for one in page["incidents"]]
        return numbers + (listed(**filters | {"after": page["next"]}) if page["next"] else [])

    assert listed() == [4, 3, 2, 1, 0]
    assert (listed(status="closed"), listed(unit="e1"), listed(emergency=True), listed(mode="live")) == (
        [1],
        [2],
        [0],
        [0],
    )
    assert (listed(since=at(1), until=at(2)), listed(agency="nobody")) == ([3, 2], [])


def test_the_feed_shows_only_what_the_key_may_see_and_resumes(server, metro):
    start = metro.ok("GET", "/v1/feed?after=now")["next"]
    stranger = server.admin.enrol()
    mine, theirs = metro.open(), stranger.open()
    for unit in ("E1", "E2"):
        theirs.report("unit.checked_in", unit=unit), mine.report("unit.checked_in", unit=unit)

    first = metro.ok("GET", "/v1/feed", params={"after": start, "limit": 2})
    rest = metro.ok("GET", "/v1/feed", params={"after": first["next"]})
    assert first["events"] + rest["events"] == mine.timeline()
    assert metro.ok("GET", "/v1/feed", params={"after": rest["next"]})["events"] == []

    ((cursor, opened),) = streamed(metro, 1, params={"after": start})
    resumed = streamed(metro, 2, headers={"Last-Event-ID": cursor})
    assert [opened, *(event for _, event in resumed)] == mine.timeline()


def test_a_stream_ends_when_its_key_is_revoked(metro):
    reader = metro.with_roles("analyst")
    keys = f"/v1/agencies/{metro.agency}/keys"

    with reader.stream("GET", "/v1/feed/stream") as stream:
        metro.ok("DELETE", f"{keys}/{metro.ok('GET', keys)['keys'][-1]['id']}")
        metro.open()
        assert not [line for line in stream.iter_lines() if line.startswith("data")]
