"""Snapshots and New World's exports, over HTTP."""

import codecs
import json
import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from tests.cad.exports import PRIVATE, export
from tests.harness import FIREGROUND, ROOT, Incident, soon

E1 = {"unit": "E1", "count": 3, "dispatched_at": "2026-03-14T02:10:04Z", "on_scene_at": "2026-03-14T02:14:31Z"}


def put(api, incident="7", **snapshot):
    return api.put(f"/v1/cad/incidents/{incident}", json=snapshot)


def post(api, content, **params):
    return api.post("/v1/cad/new-world", content=content, params=params)


def test_snapshots_that_race_open_one_incident_and_record_each_time_once(metro):
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: put(metro, "2026%2F7", units=[E1]), range(6)))

    assert sorted(answer.status_code for answer in answers) == [200] * 5 + [201]
    assert {answer.json()["incident"] for answer in answers} == {f"{metro.agency}:2026/7"}
    types = [event["type"] for event in Incident(metro, "2026%2F7").timeline()]
    assert sorted(types) == ["cad.snapshot", "incident.opened", "unit.checked_in", "unit.dispatched"]


def test_a_late_snapshot_loses_to_a_newer_one_that_left_no_event(metro):
    put(metro, as_of="2026-03-14T02:10:00Z", address="A", type="alarm")
    assert put(metro, as_of="2026-03-14T02:30:00Z", address="A").json()["events"] == []

    put(metro, as_of="2026-03-14T02:20:00Z", address="B", type="fire", closed_at="2026-03-14T02:20:00Z")

    board = Incident(metro, "7").board()
    assert (board["address"], board["type"], board["status"]) == ("A", "fire", "open")


def test_a_polled_snapshot_keeps_confirming_its_details_and_corrects_what_came_by_another_way(metro):
    def poll(minute):
        return put(metro, as_of=f"2026-03-14T02:{minute}:00Z", address="A").status_code

    assert [poll(minute) for minute in (10, 11, 12, 20)] == [201, 200, 200, 200]
    fire = Incident(metro, "7")
    assert fire.send("cad.snapshot", as_of="2026-03-14T02:15:00Z", address="B").json()["events"] == []

    fire.report("cad.snapshot", as_of="2026-03-14T02:25:00Z", address="B")

    assert [poll(minute) for minute in (21, 22, 23, 30, 31)] == [200, 200, 200, 201, 200]
    assert fire.board()["address"] == "A"


def test_a_snapshots_crew_comes_from_the_roster_and_its_mayday_finds_the_fire(metro):
    metro.ok(
        "PUT", f"/v1/agencies/{metro.agency}/roster", {"crews": [{"unit": "E1", "members": [{"id": 1, "radio": 71}]}]}
    )
    put(metro, units=[E1])

    (mayday, *_) = metro.ok("POST", "/v1/maydays", {"radio": 71})["events"]

    assert (mayday["incident"], mayday["data"]["member"]) == (f"{metro.agency}:7", f"{metro.agency}:1")


def test_another_agency_cannot_feed_an_incident_until_it_is_shared(server, metro):
    county, name = server.admin.enrol(), f"{metro.agency}:7"
    assert put(county, name).status_code == 404
    put(metro, address="A")
    assert put(county, name, units=[E1]).status_code == 404

    Incident(metro, "7").report("incident.shared", agency=county.agency)

    assert put(county, name, units=[E1]).status_code == 201
    assert [one["unit"] for one in Incident(metro, "7").board()["units"]] == [f"{county.agency}:E1"]


def test_a_mistake_is_refused_by_name_and_a_doubtful_time_is_warned_of(metro):
    assert put(metro, units=[E1 | {"on_scene_at": "soon"}]).json()["field"] == "units.0.on_scene_at"
    assert "did you mean address" in put(metro, adress="A").json()["detail"]
    assert metro.get("/v1/incidents/7").status_code == 404
    assert "no time zone" in put(metro, as_of="2026-03-14T02:10:00").json()["warnings"][0]
    ahead = (datetime.now(UTC) + timedelta(hours=5)).isoformat()
    assert "in the future" in put(metro, as_of=ahead).json()["warnings"][0]


def test_a_feed_that_falls_silent_shows_on_the_board_until_it_speaks(server):
    metro = server.admin.enrol(feed_silence_seconds=2)
    fire = metro.open(id="7")
    assert fire.board()["silent_feeds"] == [{"agency": metro.agency, "last_heard_at": None}]

    put(metro, "another")
    assert fire.board()["silent_feeds"] == []
    assert soon(lambda: fire.board()["silent_feeds"])[0]["last_heard_at"]
    post(metro, export(agencies=["Police"]))
    assert fire.board()["silent_feeds"] == []


def test_an_agency_keeps_its_feeds_settings_when_they_are_left_out(server):
    metro = server.admin.enrol(feed_silence_seconds=60, talkgroups={"4201": "tac1"})

    saved = metro.ok("PUT", f"/v1/agencies/{metro.agency}", {"name": "Metro", "profile": "defaults"})

    assert (saved["feed_silence_seconds"], saved["talkgroups"]) == (60, {"4201": "TAC1"})


@pytest.mark.parametrize(
    "content",
    [
        export().encode(),
        export(root="CallExport").encode("utf-8-sig"),
        export().encode("utf-16"),
        codecs.BOM_UTF16_BE + export().encode("utf-16-be"),
        codecs.BOM_UTF16_LE + export().encode(),
        export().encode("cp1252"),
    ],
    ids=["plain", "utf-8 mark", "utf-16", "utf-16-be", "false mark", "windows"],
)
def test_an_export_is_read_however_it_is_encoded(metro, content):
    assert post(metro, content).status_code == 201

    board = Incident(metro, "4410").board()
    (engine,) = board["units"]
    assert (board["type"], board["address"], board["latitude"]) == ("Fire call", "12 Mill Lane", None)
    assert (board["channel"], board["opened_at"], board["alarm"]) == ("TAC 1", "2026-03-14T02:09:30Z", 1)
    assert (engine["kind"], engine["count"], engine["members"][0]["name"]) == ("engine", 2, "Ann Ríos")


def test_a_call_with_no_fire_agency_is_left_out(metro):
    answer = post(metro, export(agencies=["Police", "EMS"]))

    assert (answer.status_code, answer.json()["incident"]) == (200, None)
    assert metro.ok("GET", "/v1/incidents")["incidents"] == []


def test_callers_persons_and_vehicles_are_stored_nowhere(server, metro):
    answers = [post(metro, one).text for one in (export(), export()[:-30], export(arrived="Quillfeather"))]

    kept = json.dumps([answers, Incident(metro, "4410").timeline()]) + server.log.read_text()
    assert ("Mill Lane" in kept, [word for word in PRIVATE if word in kept]) == (True, [])


def test_a_closed_call_can_turn_open_again_and_a_late_file_does_not_do_that(metro):
    def status_after(content, **params):
        assert post(metro, content, **params).is_success
        return Incident(metro, "4410").board()["status"]

    assert status_after(export(closed="2026-03-14 03:00:00Z")) == "closed"
    assert status_after(export()) == "closed"
    assert status_after(export(closed="2026-03-14 03:00:00Z", flag=False)) == "open"
    assert status_after(export(closed="2026-03-14 03:00:00Z")) == "open"
    assert status_after(export(closed="2026-03-14 03:10:00Z")) == "closed"
    assert status_after(export(), written_at="2026-03-14T03:11:00Z") == "open"


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        ('<!DOCTYPE Call [<!ENTITY a "b">]><Call>&a;</Call>', 422, "DOCTYPE"),
        (export()[:400], 422, "cut off"),
        ("", 422, "not XML"),
        ("<html/>", 422, "should be CallExport or Call"),
        (export(call=None), 422, "CallId"),
        (export(arrived="3/14/26"), 422, "ArriveDateTime"),
        (export() + " " * 2**20, 413, "1 MiB"),
    ],
    ids=["doctype", "half", "empty", "other root", "no id", "time", "large"],
)
def test_a_bad_export_is_refused_with_its_cause(metro, content, status, words):
    answer = post(metro, content)

    assert (answer.status_code, words in answer.json()["detail"]) == (status, True)


def test_the_manuals_commands_lead_from_nothing_to_a_live_board(server, tmp_path):
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/cad-feed.md").read_text(), flags=re.S))
    # Channels are regional, and other tests share this server.
    script = script.replace("TAC", "FEED")
    settings = {"URL": server.url, "FIREGROUND_KEY": server.admin.key, "no_proxy": "127.0.0.1"}
    settings["PATH"] = f"{os.path.dirname(FIREGROUND)}:{os.environ['PATH']}"  # noqa: PTH120

    command = ["bash", "-euo", "pipefail", "-c", script]
    done = subprocess.run(command, env=os.environ | settings, cwd=tmp_path, capture_output=True, text=True)

    assert done.returncode == 0, done.stdout[-500:] + done.stderr
    board = Incident(server.admin, "harbor:26-2001").board()
    assert [(one["unit"], one["count"]) for one in board["units"]] == [("harbor:E1", 2)]
    assert [(one["status"], one["sent"]) for one in board["requests"]] == [("sent", ["harbor:M4"])]
    assert board["units"][0]["members"][1]["last_heard_on"] == "FEED1"
    assert Incident(server.admin, "harbor:880021").board()["address"] == "4 Quay Street"
