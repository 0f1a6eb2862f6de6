"""A call for help reaches its fire and gets its response, on one server and on a cluster with two replicas."""

import json
import secrets
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from tests.harness import Incident, soon

CREW = [{"id": 101, "name": "Alder", "radio": 7101}, {"id": "0412", "name": "Birch", "radio": 7102}]
MAYDAYS, BUTTONS = "/v1/maydays", "/v1/dispatch/emergency-buttons"


def pytest_generate_tests(metafunc):
    metafunc.parametrize("admin", ["server", pytest.param("cluster", marks=pytest.mark.kafka)], indirect=True)


@pytest.fixture
def admin(request):
    return request.getfixturevalue(request.param).admin


@pytest.fixture
def metro(admin):
    metro = admin.enrol(channels=[f"SPARE{secrets.token_hex(3)}", f"SPARE{secrets.token_hex(3)}"])
    metro.ok("PUT", f"/v1/agencies/{metro.agency}/roster", {"crews": [{"unit": "E1", "members": CREW}]})
    return metro


def working_fire(metro, **opening):
    fire = metro.open(channel=f"CH{secrets.token_hex(3)}", **opening)
    fire.report("unit.checked_in", unit="E1")
    fire.report("unit.checked_in", unit="L1", count=3)
    fire.report("unit.assigned", unit="E1", assignment="fire_attack")
    return fire


@pytest.fixture
def fire(metro):
    return working_fire(metro)


def call(api, body, path=MAYDAYS, **headers):
    answer = api.post(path, json=body, headers=headers)
    assert answer.status_code == 201, answer.text
    return answer.json()["events"][0]


def where(event):
    return event["incident"], str(event["data"]["unit"]).partition(":")[2]


def open_maydays(fire):
    return [mayday for mayday in fire.board()["maydays"] if mayday["status"] != "terminated"]


@pytest.mark.parametrize(
    "body",
    [
        {"unit": "e-01"},
        {"member": 412},
        {"radio": "07101"},
        {"type": "mayday.declared", "data": {"unit": "E1"}},
        {"Type": "MAYDAY", "Data": {"UNIT": "E 1", "AirPsi": "900"}},
        [{"unit": "E1", "member": ""}],
        {"unit": "E1", "incident": "no such number"},
    ],
    ids=str,
)
def test_a_mayday_in_any_shape_finds_its_crew(metro, fire, body):
    assert where(call(metro, body)) == (fire.id, "E1")
    assert len(fire.board()["units"]) == 2


def test_a_mayday_to_a_number_that_cannot_take_it_goes_to_its_fire(metro, fire):
    imported = metro.open(history=True)

    for number in ("2026%2F1042", "2026/1042", "404", imported.id):
        assert where(call(metro, {"member": 101}, f"/v1/incidents/{number}/maydays")) == (fire.id, "E1")

    assert imported.board()["maydays"] == []
    fire.wait_for("alarm.upgraded", agency=metro.agency)


def test_an_incidents_number_may_hold_a_slash(metro):
    metro.open(id="2026/1042")
    fire = Incident(metro, f"{metro.agency}:2026%2F1042")

    assert fire.report("emergency_button.pressed", radio=1)["incident"] == f"{metro.agency}:2026/1042"
    assert fire.report("unit.checked_in", unit="E1") in fire.timeline()


def test_an_id_that_was_used_at_the_last_fire_is_a_new_mayday(metro, fire):
    key = {"Idempotency-Key": "6"}
    call(metro, {"unit": "E1"}, **key)
    assert metro.post(MAYDAYS, json={"unit": "E1"}, headers=key).status_code == 200
    fire.report("mayday.terminated", outcome="rescued")
    fire.report("incident.closed", confirmed=True)

    assert call(metro, {"unit": "E1"}, **key)["incident"] != fire.id


def test_a_mayday_dated_hours_before_its_fire_gets_its_alarm_and_is_flagged(fire):
    mayday = fire.report("mayday.declared", (datetime.now(UTC) - timedelta(hours=5)).isoformat(), unit="E1")

    assert "occurred_at" in mayday["data"]["unparsed"]
    fire.wait_for("alarm.upgraded")


def test_a_placeholder_member_does_not_merge_two_crews(fire):
    for unit in ("E1", "L1", "L1"):
        fire.report("mayday.declared", unit=unit, member="UNKNOWN")

    assert [mayday["unit"].partition(":")[2] for mayday in open_maydays(fire)] == ["E1", "L1"]


def test_words_that_fit_no_field_are_kept_where_people_read_them(metro, fire):
    mayday = call(metro, {"unit": "E1", "cause": "floor gave way", "remarks": "by the stairs"})

    assert mayday["data"]["text"] == "cause: floor gave way; remarks: by the stairs"


@pytest.mark.parametrize("path", [MAYDAYS, BUTTONS])
def test_an_unknown_caller_on_a_fires_channel_is_at_that_fire(metro, fire, path):
    assert call(metro, {"channel": fire.board()["channel"].lower()}, path)["incident"] == fire.id


def test_a_call_on_the_other_services_route_is_recorded_once(metro, fire):
    for _ in range(2):
        for prefix, kind in (("/v1/dispatch", "mayday.declared"), ("/v1", "emergency_button.pressed")):
            metro.ok("POST", f"{prefix}/incidents/404/events", {"id": kind, "type": kind, "data": {"radio": 7102}})

    assert fire.wait_for("emergency_button.pressed")["data"]["name"] == "Birch"
    assert fire.wait_for("mayday.declared")["data"]["name"] == "Birch"
    assert len(fire.timeline(type="call.relayed")) == 2


@pytest.mark.parametrize("path", [MAYDAYS, BUTTONS])
def test_a_crew_inside_outranks_a_later_check_in_and_another_agencys_slip(admin, metro, fire, path):
    metro.open().report("unit.checked_in", unit="E1")
    slip = admin.enrol().open()
    slip.report("unit.checked_in", unit=f"{metro.agency}:E1")
    slip.report("unit.assigned", unit=f"{metro.agency}:E1", assignment="search")

    assert where(call(metro, {"unit": "E1"}, path)) == (fire.id, "E1")


def test_a_button_finds_a_crew_that_went_back_in(metro, fire):
    fire.report("unit.checked_out", unit="E1")
    fire.report("unit.assigned", unit="E1", assignment="search")

    assert where(call(metro, {"radio": 7101}, BUTTONS)) == (fire.id, "E1")


def test_a_call_shows_wherever_its_unit_is_and_no_par_there_is_all_accounted(metro, fire):
    other = metro.open()
    other.report("unit.checked_in", unit="E1")
    call(metro, {"unit": "E1"})

    assert [mayday["incident"] for mayday in other.board()["unplaced_maydays"]] == [fire.id]
    other.report("par.started"), other.report("par.reported", unit="E1")
    assert other.board()["last_par"]["all_accounted"] is False
    fire.report("mayday.terminated", outcome="rescued")
    other.wait_for("alert.cleared", kind="call_elsewhere")


def test_calls_at_once_for_one_person_open_one_incident(metro):
    calls = [({"member": 101}, MAYDAYS), ({"radio": 7101}, BUTTONS), ({"unit": "E1"}, MAYDAYS)] * 3

    with ThreadPoolExecutor(len(calls)) as pool:
        assert len(set(pool.map(lambda one: call(metro, *one)["incident"], calls))) == 1


def test_a_stray_button_shows_on_the_agencys_boards_until_its_incident_closes_itself(metro, fire):
    stray = Incident(metro, call(metro, {"radio": 9}, BUTTONS)["incident"])
    soon(lambda: [button["incident"] for button in fire.board()["unplaced_buttons"]] == [stray.id])

    stray.report("contact.attempted", target="unit", reached=True, result="accidental")

    assert (stray.board()["status"], fire.board()["unplaced_buttons"]) == ("closed", [])


def test_a_stray_mayday_is_moved_to_its_fire_with_its_clock_and_one_alarm(metro, fire):
    long_ago = (datetime.now(UTC) - timedelta(minutes=4, seconds=50)).isoformat()
    first = call(metro, {"location": "basement", "occurred_at": long_ago})
    stray = Incident(metro, first["incident"])
    alarm = stray.wait_for("alarm.upgraded")

    moves = [metro.post(f"{stray.path}/maydays/1/move", json={"id": "m", "incident": fire.id}) for _ in range(2)]

    assert [move.status_code for move in moves] == [201, 200]
    (moved,) = open_maydays(fire)
    assert (moved["location"], moved["declared_at"]) == ("basement", first["occurred_at"])
    assert fire.wait_for("alarm.upgraded")["data"]["level"] == 2
    stray.wait_for("request.withdrawn", event=alarm["id"], reason="mayday_moved")
    board = stray.board()
    assert (board["status"], board["alarm"], board["maydays"][0]["outcome"]) == ("closed", 1, "moved")
    assert "all_clear" not in json.dumps(board["dispatched"])
    assert stray.timeline(type="review.*,cisd.*") == []


def test_a_mayday_is_not_moved_to_an_incident_that_the_key_cannot_see(admin, metro, fire):
    fire.report("mayday.declared", unit="E1")

    assert fire.send("mayday.moved", incident=admin.enrol().open().id).status_code == 404
    assert len(open_maydays(fire)) == 1


def test_only_the_host_closes_and_it_can_end_a_sharing(admin, fire):
    county = admin.enrol()
    fire.report("incident.shared", agency=county.agency)

    assert fire.seen_by(county).send("incident.closed", confirmed=True).status_code == 403
    fire.report("incident.unshared", agency=county.agency)
    assert county.get(fire.path).status_code == 404


def test_a_guest_that_has_left_cannot_end_the_hosts_mayday(admin, fire):
    guest = fire.seen_by(admin.enrol())
    fire.report("unit.checked_in", unit=f"{guest.api.agency}:T5")
    guest.report("unit.checked_out", unit="T5")
    fire.report("mayday.declared", unit="E1")

    assert guest.send("mayday.terminated", outcome="cancelled").status_code == 403


def test_a_role_that_may_only_call_adds_to_a_mayday_and_lets_no_agency_in(admin, metro, fire):
    analyst, outsider = fire.seen_by(metro.with_roles("analyst")), admin.enrol()
    fire.report("mayday.declared", member=101, location="basement")

    analyst.report("mayday.declared", member=101, location="roof")
    analyst.report("mayday.declared", unit=f"{outsider.agency}:X1")

    first = open_maydays(fire)[0]
    assert (first["location"], first["text"]) == ("basement", "Also reported: location: roof")
    assert outsider.get(f"{fire.path}/export").status_code == 404


def test_two_spellings_are_two_units_only_if_the_roster_has_both(metro, fire):
    crews = [{"unit": unit, "members": [{"id": number}]} for number, unit in enumerate(("E1", "E-1"), 1)]
    metro.ok("PUT", f"/v1/agencies/{metro.agency}/roster", {"crews": crews})
    other = metro.open()
    other.report("unit.checked_in", unit="E-1")

    assert where(call(metro, {"unit": "E-1"})) == (other.id, "E-1")


@pytest.mark.parametrize("body", [{"member": 101}, {"member": 101, "unit": "L7"}, {"radio": 7101}], ids=str)
def test_a_guests_call_is_never_pinned_on_the_hosts_member_with_the_same_number(admin, fire, body):
    county = admin.enrol()
    crews = [{"unit": "L7", "members": [{"id": 101, "name": "Yew", "radio": 7101}]}]
    county.ok("PUT", f"/v1/agencies/{county.agency}/roster", {"crews": crews})
    fire.report("unit.checked_in", unit=f"{county.agency}:L7", count=2)

    for path in (MAYDAYS, BUTTONS):
        event = call(county, body, path)
        assert (*where(event), event["data"]["member"]) == (fire.id, "L7", f"{county.agency}:101")


def test_the_call_of_someone_who_is_missing_inside_stays_there_when_their_unit_moves_on(metro, fire):
    fire.report("member.missing", member=101), fire.report("unit.checked_out", unit="E1")
    later = working_fire(metro)

    assert call(metro, {"radio": 7101}, BUTTONS)["incident"] == fire.id
    assert call(metro, {"unit": "E1"}, BUTTONS)["incident"] == later.id


def test_someone_inside_whose_mayday_is_elsewhere_keeps_every_par_here_open_until_found(metro, fire):
    other = metro.open()
    other.report("mayday.declared", member=101, unit="E1")
    fire.wait_for("alert.raised", kind="call_elsewhere")

    def all_accounted():
        fire.report("par.started"), fire.report("par.reported", unit="L1")
        return fire.board()["last_par"]["all_accounted"]

    fire.report("unit.checked_out", unit="E1"), other.report("mayday.terminated", outcome="effort_terminated")
    assert not all_accounted()
    other.report("mayday.terminated", mayday=1, outcome="rescued")
    assert all_accounted()


def test_a_check_in_takes_the_roster_as_it_was_changed_a_moment_before(metro):
    """The cluster's proxy takes the replicas in turn, so each one checks a crew in after the other has changed it."""
    fire = metro.open()
    for member in (501, 502, 503, 504):
        unit, name = f"T{member}", f"O'Neil \\' {member} \\"
        crews = [{"unit": unit, "members": [{"id": member, "name": name}]}]
        metro.ok("PATCH", f"/v1/agencies/{metro.agency}/roster", {"crews": crews})

        checked_in = fire.report("unit.checked_in", unit=unit)

        assert [one["name"] for one in checked_in["data"]["members"]] == [name]
        assert checked_in in fire.timeline()
