"""What changes with the time of day, on a server whose clock the test moves."""

from datetime import UTC, datetime, timedelta

import pytest

from fireground.server.demo_server import DemoServer
from tests.api.test_pairing import offer, pair
from tests.harness import CREW, Api

EVENING = datetime(2026, 4, 1, 3, 0, tzinfo=UTC)
"""23:00 on 31 March in New York."""


@pytest.fixture(scope="module")
def stage(databases):
    with DemoServer(databases(), EVENING) as stage:
        yield stage


@pytest.fixture
def metro(stage):
    stage.now = EVENING
    return Api(stage.url, stage.admin_key).enrol(timezone="America/New_York")


def test_a_pairing_code_lasts_ten_minutes(stage, metro):
    first, second = offer(metro), offer(metro)

    stage.now += timedelta(minutes=10)
    assert pair(stage.url, first["code"]).status_code == 201
    stage.now += timedelta(seconds=1)
    assert "has expired" in pair(stage.url, second["code"]).json()["detail"]


def test_a_check_covers_those_who_were_checked_until_the_agencys_midnight(stage, metro):
    agency = f"/v1/agencies/{metro.agency}"
    check = {"unit": "e1", "members": [{"id": 101, "scba": "ok", "radio": "ok"}]}

    def concerns(crew):
        metro.ok("PUT", f"{agency}/roster", {"crews": [{"unit": "E1", "members": crew}]})
        return metro.ok("GET", f"{agency}/readiness")["companies"][0]["concerns"]

    assert concerns(CREW[:1]) == ["Not checked today"]
    metro.ok("POST", f"{agency}/readiness/checks", check)
    stage.now += timedelta(minutes=59)
    assert concerns(CREW[:1]) == []
    assert concerns(CREW[:2]) == ["Birch: SCBA not checked", "Birch: radio not checked"]
    stage.now += timedelta(minutes=1)
    assert concerns(CREW[:1]) == ["Not checked today"]
    for wrong in ({"unit": "E9"}, {"members": [{"id": 999}]}, {"members": [{"id": 101}, {"id": 101}]}):
        assert metro.post(f"{agency}/readiness/checks", json=check | wrong).status_code == 422


def test_trends_go_by_the_agencys_month_and_keep_drills_and_other_agencies_apart(stage, metro):
    def mayday(api, units, acknowledged_in, **opening):
        fire = api.open(**opening)
        for unit in units:
            fire.report("unit.checked_in", unit=unit, count=3)
        fire.report("mayday.declared", unit=units[0])
        stage.now += timedelta(seconds=acknowledged_in)
        fire.report("mayday.acknowledged")
        fire.report("mayday.terminated", outcome="rescued")

    def trends(**params):
        rows = metro.ok("GET", "/v1/analytics/trends", params=params)["rows"]
        return [(row["group"].rpartition(":")[2], row["maydays"], row["median_seconds_to_acknowledge"]) for row in rows]

    mayday(metro, ["E1", "L1"], 4)
    mayday(metro, ["E1"], 8)
    stage.now += timedelta(hours=1)
    mayday(metro, ["L1"], 20)
    mayday(metro, ["E1"], 30, drill=True)
    mayday(Api(stage.url, stage.admin_key).enrol(), ["E1"], 40)

    assert trends() == [("2026-03", 2, 6), ("2026-04", 1, 20)]
    assert trends(by="company") == [("E1", 2, 6), ("L1", 2, 12)]
    assert trends(mode="drill") == [("2026-04", 1, 30)]
    assert trends(until="2026-04-01") == [("2026-03", 2, 6)]
    duties = metro.ok("GET", "/v1/analytics/compliance")["rows"]
    scored = [
        sum(row[one] for one in ("met", "late", "declined", "missed")) for row in duties if row["level"] == "shall"
    ]
    assert sum(row["duties_scored"] for row in metro.ok("GET", "/v1/analytics/trends")["rows"]) == sum(scored) > 0


def test_only_the_host_follows_up_a_reviews_actions_and_can_reopen_one(stage, metro):
    fire, county = metro.open(), Api(stage.url, stage.admin_key).enrol()
    fire.report("incident.shared", agency=county.agency)
    fire.report("mayday.declared", unit="E1")
    fire.report("mayday.terminated", outcome="rescued")
    fire.report("review.completed", author="Oak", findings="x", actions=[{"text": "Saw"}, {"text": "Rope"}])
    path = f"{fire.path}/review/follow-ups"

    for text, is_done in [("Saw", True), ("Rope", True), ("Saw", False)]:
        metro.ok("POST", path, {"text": text, "is_done": is_done})

    assert [action["text"] for action in metro.ok("GET", "/v1/review-actions")["actions"]] == ["Saw"]
    assert county.post(path, json={"text": "Saw"}).status_code == 404
    assert county.ok("GET", "/v1/review-actions")["actions"] == []
