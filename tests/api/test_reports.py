import json
from datetime import UTC, datetime, timedelta

import pytest

from tests.harness import CREW, Incident, soon

CHECK_IN = {"type": "unit.checked_in", "data": {"unit": "E1", "count": 3}}


def test_a_retry_gets_the_first_answer_and_other_content_is_refused(metro):
    path = f"{metro.open().path}/events"
    first = metro.post(path, json=CHECK_IN | {"id": 7})

    again = metro.post(
        path, json={"data": {"count": 3, "unit": "e1"}, "type": CHECK_IN["type"]}, headers={"Idempotency-Key": "7"}
    )
    other = metro.post(path, json={"id": "7", "type": "par.started"})

    assert (first.status_code, again.status_code, again.content) == (201, 200, first.content)
    assert (other.status_code, other.json()["code"]) == (409, "id_reused")
    assert metro.post(f"{metro.open().path}/events", json=CHECK_IN | {"id": 7}).status_code == 201


def test_opening_twice_is_safe_and_other_details_are_refused(metro):
    answers = [metro.post("/v1/incidents", json={"id": 5, "address": street}) for street in ("A", "A", "B")]

    assert [answer.status_code for answer in answers] == [201, 200, 409]
    assert answers[2].json()["detail"] == "5 has been opened already, with other details"


def test_each_report_in_a_list_stands_alone(metro):
    fire = metro.open()
    broken = json.dumps(
        [CHECK_IN, 7, {"type": "unit.checkedin"}, {"type": "priority_traffic.declared", "data": {"text": "\ud800"}}]
    )

    answer = metro.post(f"{fire.path}/events", content=broken[:-1] + ', {"type": "mayday.declared"}]')

    results = answer.json()["results"]
    assert [result["status"] for result in results] == [201, 422, 422, 422, 201]
    assert "did you mean unit.checked_in?" in results[2]["problem"]["detail"]


@pytest.mark.parametrize(
    ("report", "field"),
    [
        ({"data": {"unit": "E1", "cuont": 3}}, "cuont"),
        ({"data": {"unit": "E1", "count": True}}, "count"),
        ({"data": {"unit": "E\x001"}}, "unit"),
        ({"data": {"unit": "E1", "members": [{"id": 1, "name": "A\x00"}]}}, "members.0.name"),
        ({"data": {}}, "unit"),
        ({"data": {"unit": "E1"}, "occurred_at": "yesterday"}, "occurred_at"),
        ({"data": {"unit": "E1"}, "mode": "drill"}, "mode"),
    ],
)
def test_a_wrong_field_is_named(metro, report, field):
    answer = metro.post(f"{metro.open().path}/events", json=CHECK_IN | report)

    assert (answer.status_code, answer.json()["code"], answer.json()["field"]) == (422, "invalid", field)
    assert answer.headers["content-type"] == "application/problem+json"


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b" " * (2 << 20), 413),
        (iter([b" " * (1 << 19)] * 3), 413),
        (json.dumps([CHECK_IN] * 1001), 413),
        (b"[" * 200_000, 422),
        (b'{"type": ', 422),
        (b"\xff\xfe\xfd", 422),
    ],
    ids=["large", "chunked", "long", "deep", "cut", "binary"],
)
def test_a_body_that_cannot_be_read_records_nothing(metro, body, status):
    fire = metro.open()

    assert metro.post(f"{fire.path}/events", content=body).status_code == status
    assert len(fire.timeline()) == 1


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"MAYDAY \xff\x00",
        b"[1]",
        b'{"occurred_at": "now", "id": []}',
        b'{"text": ' + b"[" * 900 + b"]" * 900 + b"}",
    ],
    ids=["empty", "binary", "list", "envelope", "deep"],
)
def test_a_mayday_is_recorded_whatever_its_body(metro, body):
    answer = metro.post(f"{metro.open().path}/maydays", content=body)

    assert (answer.status_code, answer.json()["events"][0]["type"]) == (201, "mayday.declared")
    assert bool(answer.json()["events"][0]["data"]["unparsed"]) == bool(body)


def test_a_mayday_with_a_reused_id_is_recorded_and_its_retry_is_not(metro):
    path = f"{metro.open().path}/events"
    metro.ok("POST", path, CHECK_IN | {"id": "x"})

    answers = [metro.post(path, json={"id": "x", "type": "mayday.declared"}) for _ in range(2)]

    assert [answer.status_code for answer in answers] == [201, 200]


@pytest.mark.parametrize("name", ["404", "stranger:1", "a:b:c", "%00"])
def test_a_mayday_with_no_incident_opens_one_and_shows_on_the_agencys_other_boards(metro, name):
    fire = metro.open()

    answers = [metro.post(f"/v1/incidents/{name}/maydays", json={"id": 1, "unit": "E9"}) for _ in range(2)]

    mayday = answers[0].json()["events"][0]
    assert (mayday["type"], mayday["incident"].partition(":")[0]) == ("mayday.declared", metro.agency)
    assert answers[1].content == answers[0].content
    assert [one["incident"] for one in fire.board()["unplaced_maydays"]] == [mayday["incident"]]
    Incident(metro, mayday["incident"]).report("mayday.terminated", outcome="cancelled")
    assert fire.board()["unplaced_maydays"] == []


def test_an_incident_that_a_mayday_opened_can_be_given_its_address(metro):
    metro.ok("POST", "/v1/incidents/77/maydays", {})

    board = metro.open(id=77, address="Mill Lane").board()

    assert (board["address"], board["unplaced"], len(board["maydays"])) == ("Mill Lane", False, 1)


def test_a_mayday_goes_to_where_its_unit_is_now_even_with_an_id_used_elsewhere(metro):
    first, second, drill = metro.open(), metro.open(), metro.open(drill=True)
    first.report("unit.checked_in", unit="E1", members=CREW)
    second.report("unit.dispatched", unit="E1")
    drill.report("unit.checked_in", unit="E1")

    def placed(**data):
        return metro.ok("POST", "/v1/maydays", data)["events"][0]["incident"]

    assert placed(id=1, unit="e1") == placed(member=102) == first.id
    second.report("unit.checked_in", unit="E1")
    assert (placed(id=1, unit="e1"), placed(unit="E1"), placed(member=102)) == (second.id, second.id, first.id)


def test_a_button_with_no_incident_opens_a_live_one_even_from_a_drill(metro):
    metro.open(drill=True).report("unit.checked_in", unit="E1", members=CREW)

    presses = [
        metro.ok("POST", "/v1/dispatch/emergency-buttons", {"radio": 7102, "x": 1})["events"][0] for _ in range(2)
    ]

    assert {(press["incident"], press["mode"], press["data"]["activation"]) for press in presses} == {
        (presses[0]["incident"], "live", 1)
    }
    fire = Incident(metro, presses[0]["incident"])
    fire.report("contact.attempted", target="unit", reached=True, result="mayday")
    assert [mayday["trigger"] for mayday in fire.board()["maydays"]] == ["emergency_button"]


def test_a_time_is_local_without_an_offset_and_never_in_the_future(server):
    fire = server.admin.enrol(timezone="America/Chicago").open()
    tomorrow = (datetime.now(UTC) + timedelta(days=1)).isoformat()

    local, future = (fire.report("benchmark.reported", at, benchmark="x") for at in ("2026-01-05 12:00:00", tomorrow))

    assert (local["occurred_at"], future["occurred_at"]) == ("2026-01-05T18:00:00Z", future["recorded_at"])


def test_a_timer_fires_by_itself_at_the_time_that_it_fell_due(metro):
    called = datetime.now(UTC) - timedelta(seconds=9.5)
    fire = metro.open()
    fire.report("mayday.declared", called.isoformat())

    alert = fire.wait_for("alert.raised", kind="mayday_unacknowledged")

    assert datetime.fromisoformat(alert["occurred_at"]) == called + timedelta(seconds=10)


def test_a_drills_script_cannot_touch_an_incident_that_has_turned_real(metro):
    fire = metro.open(drill=True)
    fire.report("mayday.declared", real=True)
    script = [{"type": "mayday.terminated", "data": {"outcome": "rescued"}}, {"type": "mayday.declared"}]

    results = metro.ok("POST", f"{fire.path}/events", script, headers={"Fireground-Scripted": "true"})["results"]

    assert [result["problem"]["code"] for result in results] == ["drill_over"] * 2
    assert [mayday["status"] for mayday in fire.board()["maydays"]] == ["declared"]


def test_a_unit_checked_in_at_two_incidents_is_flagged_on_both_until_it_leaves_one(metro):
    fires = [metro.open(), metro.open()]
    for fire in fires:
        fire.report("unit.checked_in", unit="E1")

    def flags():
        return [[alert["kind"] for alert in fire.board()["alerts"]] for fire in fires]

    soon(lambda: flags() == [["at_two_incidents"]] * 2)
    fires[0].report("unit.checked_out", unit="E1")
    soon(lambda: flags() == [[], []])


@pytest.mark.parametrize("is_known", [True, False])
@pytest.mark.parametrize(
    ("type", "data", "wrong", "right"),
    [
        ("contact.attempted", {"target": "unit", "reached": True}, "/v1", "/v1/dispatch"),
        ("par.started", {}, "/v1/dispatch", "/v1"),
    ],
)
def test_a_report_for_the_other_service_is_told_its_route(metro, type, data, wrong, right, is_known):
    name = metro.open().id if is_known else "404"

    answer = metro.post(f"{wrong}/incidents/{name}/events", json={"type": type, "data": data})

    assert answer.status_code == 422
    assert answer.json()["detail"] == f"type: send this {type} to {right}/incidents/{name}/events"


def test_an_answer_with_no_body_arrives_on_a_connection_that_closes(metro):
    key = metro.ok("POST", f"/v1/agencies/{metro.agency}/keys", {"name": "spare", "roles": ["cad"]})

    answer = metro.delete(f"/v1/agencies/{metro.agency}/keys/{key['id']}", headers={"Connection": "close"})

    assert answer.status_code == 204
