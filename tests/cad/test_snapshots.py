"""A CAD's snapshots, on the pure domain."""

import random
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from fireground.scenarios.simulation import Simulation
from fireground_contracts.subjects.crews import Member
from fireground_contracts.subjects.region import Roster, RosteredCrew
from fireground_sop import library
from tests.fire import START, Fire
from tests.harness import CREW

STEPS = ("dispatched_at", "en_route_at", "on_scene_at", "cleared_at")


def minute(number):
    return START + timedelta(minutes=number)


def unit(name, *minutes, **more):
    return {
        "unit": name,
        **{step: minute(at) for step, at in zip(STEPS, minutes, strict=False) if at is not None},
        **more,
    }


class Fed(Fire):
    """An incident that only a snapshot opens."""

    def __init__(self, now="60m", profile="allegany-county", zone="UTC", start=START):
        Simulation.__init__(self, "metro:1", library.find(profile), ("TAC2", "TAC3"), start, ZoneInfo(zone))
        self.wait(now)

    def feed(self, *units, as_of=None, closed=None, agency=None, **details):
        times = {"as_of": as_of, "closed_at": closed}
        data = {name: minute(at) for name, at in times.items() if at is not None} | details
        self.written = self.report({"type": "cad.snapshot", "data": data | {"units": list(units)}}, agency)
        return self

    def members(self, name):
        return sorted(member.id.removeprefix("metro:") for member in self.unit(name).members)

    def result(self):
        """All that must not depend on the order of the snapshots."""
        board = self.board.model_dump(exclude={"units", "responding"})
        for place in ("units", "responding"):
            crews = getattr(self.board, place)
            board[place] = {one.unit: (one.kind, one.count, one.channel, {m.id for m in one.members}) for one in crews}
        steps = [(e.type, e.fact.unit, e.occurred_at) for e in self.timeline if e.type.startswith("unit.")]
        return board, sorted(step for step in steps if step[0] != "unit.crew_changed")


def inside():
    fire = Fed("10m").feed(unit("E1", 0, 1, 4, members=CREW), unit("L1", 0, 1, 5, count=4), channel="TAC1")
    return fire.assign("E1", "fire_attack").wait("2m")


def test_the_four_times_become_reports_with_the_cads_times():
    fire = Fed().feed(unit("E1", 0, 1, 4, 30, kind="Engine", count=3), address="12 Mill Lane")

    assert [fire.times(f"unit.{what}") for what in ("dispatched", "en_route", "checked_in", "checked_out")] == [
        [0], [1], [4], [30]
    ]  # fmt: skip
    assert (fire.board.opened_at, fire.board.address, fire.alerts) == (START, "12 Mill Lane", [])


def test_a_snapshot_that_changes_nothing_leaves_no_event():
    fire = Fed().feed(unit("E1", 0, 1, 4, members=CREW), address="A", alarm=2)

    assert fire.feed(unit("e-01", 0, 1, 4, members=CREW), address="A", alarm=2, as_of=50).written == []


def history(chance):
    """The snapshots of a made-up incident, with second responses, growing crews, new details and a reopening."""
    trips = []
    for name in ("E1", "E2", "L1", "M7")[: chance.randint(1, 4)]:
        at = chance.randint(0, 5)
        for _ in range(chance.choice([1, 1, 2])):
            times = [at := at + chance.randint(1, 4) for _ in STEPS]
            times[1:3] = [time if chance.random() < 0.8 else None for time in times[1:3]]
            trips.append((name, times, chance.randint(times[0], times[3])))
    lists_every_trip, end = chance.random() < 0.5, chance.randint(5, 45)
    moments = sorted({end, *(time for _, times, _ in trips for time in times if time and time < end)})
    for now in moments:
        units = {}
        for name, times, joins_at in trips:
            if times[0] <= now:
                members = [f"{name}a", f"{name}b", *([f"{name}c"] if now >= joins_at or name in units else [])]
                known = [time if time and time <= now else None for time in times]
                earlier = any(other == name and theirs[0] < times[0] for other, theirs, _ in trips)
                members = [f"{name}a", f"{name}b", f"{name}c"] if earlier else members
                units[(name, times[0]) if lists_every_trip else name] = unit(name, *known, members=members)
        details = {"address": f"{now // 9} Mill Lane", "alarm": 1 + now // 20, "type": "fire", "channel": "TAC1"}
        yield list(units.values()), details | {"as_of": now, "closed": now - now % 7 if now // 7 % 3 == 2 else None}


@pytest.mark.parametrize("seed", range(60))
def test_snapshots_in_any_order_and_repeated_give_the_same_result(seed):
    chance = random.Random(seed)
    snapshots = list(history(chance))
    in_order, shuffled = Fed(), Fed()

    for units, details in snapshots:
        in_order.feed(*units, **details)
    for units, details in chance.sample(snapshots * 2, 2 * len(snapshots)):
        shuffled.feed(*units, **details)

    assert shuffled.result() == in_order.result()


def test_a_corrected_time_is_no_second_response():
    fire = Fed().feed(unit("E1", 1)).feed(unit("E1", 0.5, 2, 5)).feed(unit("E1", 0.5, 2, 4), as_of=6)

    assert (fire.times("unit.dispatched"), fire.times("unit.checked_in")) == ([1], [5])


@pytest.mark.parametrize("again", [unit("E1", 20), unit("E1", 20, 1, 4, 10), unit("E1", 0, 20)])
def test_a_unit_that_is_sent_again_is_responding_however_the_cad_writes_it(again):
    fire = Fed().feed(unit("E1", 0, 1, 4, 10)).feed(again)

    assert ([one.unit for one in fire.board.responding], fire.feed(again).written) == (["metro:E1"], [])


def test_a_unit_that_was_cleared_by_mistake_comes_back():
    fire = Fed().feed(unit("E1", 0, 1, 4, 10, count=3)).feed(unit("E1", 0, 1, 4, count=3), as_of=11)

    assert fire.feed(unit("E1", 0, 1, 4, 10, count=3)).board.personnel == 3


def test_a_unit_with_no_time_yet_is_responding():
    fire = Fed().feed(unit("E1", count=3))

    assert [(one.unit, one.count) for one in fire.board.responding] == [("metro:E1", 3)]
    assert fire.feed(unit("E1", 2, count=3)).times("unit.dispatched") == [2]


def test_a_unit_or_member_that_is_left_out_stays():
    fire = inside().feed(unit("E1", 0, 1, 4, members=[CREW[0], {"id": 104}], count=2), as_of=12)

    assert (fire.members("E1"), fire.unit("L1").count) == (["101", "102", "103", "104"], 4)
    assert len(fire.all("unit.checked_in", unit="metro:E1")) == 1


def test_the_roster_stands_in_until_the_cad_names_the_crew():
    fire = Fed()
    crew = RosteredCrew(unit="metro:E1", members=[Member(id="metro:1", radio="71"), Member(id="metro:2")])
    fire.rosters = {"metro": Roster({"metro:E1": crew})}

    assert fire.feed(unit("E1", 0, 1, 4, members=[])).members("E1") == ["1", "2"]
    assert fire.feed(unit("E1", 0, 1, 4, members=[1, 3])).members("E1") == ["1", "3"]
    assert fire.unit("E1").members[0].radio == "71"


def test_a_unit_that_is_cleared_while_inside_stays():
    fire = inside().feed(unit("E1", 0, 1, 4, 11), unit("L1", 0, 1, 5, 11))

    assert ([one.unit for one in fire.board.units], fire.alerts) == (["metro:E1"], ["cleared_inside"])
    assert fire.assign("E1", "rehab").feed(unit("E1", 0, 1, 4, 11)).alerts == []
    assert fire.board.personnel == 3


def test_a_clearing_that_arrives_after_the_crew_came_out_does_not_cut_its_time_inside_short():
    fire = inside().assign("E1", "rehab").feed(unit("E1", 0, 1, 4, 11))

    assert (fire.all("unit.checked_out"), fire.alerts) == ([], [])


def test_an_entry_that_arrives_after_the_cad_has_cleared_the_unit_brings_it_back():
    fire = inside().feed(unit("L1", 0, 1, 5, 11)).tell("unit.assigned", ago="90s", unit="L1", assignment="search")

    assert (fire.unit("L1").inside_since, fire.alerts) == (minute(10.5), ["cleared_inside"])
    assert fire.feed(unit("L1", 0, 1, 5, 11)).written == []


@pytest.mark.parametrize(
    "danger",
    [
        lambda fire: fire.assign("L1", "search"),
        lambda fire: fire.mayday(member=102),
        lambda fire: fire.tell("member.missing", member=102),
        lambda fire: fire.start_par().answer("L1", count=3),
        lambda fire: fire.tell("emergency_button.pressed", radio=7102),
    ],
)
def test_closing_with_someone_in_danger_leaves_it_open(danger):
    fire = danger(inside().assign("E1", "rehab")).wait("1m")

    fire.feed(unit("E1", 0, 1, 4, 13), unit("L1", 0, 1, 5, 13), closed=13)

    assert (fire.board.status, len(fire.board.units)) == ("open", 1)
    assert {"closed_in_cad", "cleared_inside"} <= set(fire.alerts)


def test_a_closing_that_waited_takes_effect_once_command_has_checked_everyone_out():
    fire = inside().feed(closed=11).assign("E1", "rehab")
    assert fire.feed(closed=11).board.status == "open"

    fire.tell("unit.checked_out", unit="E1").feed(closed=11)

    assert (fire.board.status, fire.alerts) == ("closed", [])


def test_a_later_snapshot_reopens_and_an_earlier_one_does_not():
    fire = Fed().feed(unit("E1", 0, 1, 4, 10), closed=11)

    assert fire.feed(unit("E1", 0, 1, 4, 10)).board.status == "closed"
    assert fire.feed(as_of=12).board.status == "open"
    assert fire.feed(unit("E1", 0, 1, 4, 10), closed=11).board.status == "open"


def test_a_repeated_snapshot_undoes_nothing_that_command_has_entered():
    units = [unit("E1", 0, 1, 4, members=CREW), unit("L1", 0, 1, 5), unit("E2", 0, 1, 5, 8), unit("E9", 0, 1, 6)]
    fire = Fed("10m").feed(*units, address="A", closed=9).wait("1m").tell("incident.reopened")
    fire.tell("incident.updated", address="B").tell("member.checked_out", member=103)
    fire.tell("unit.checked_out", unit="L1").tell("unit.checked_in", unit="E2", count=2)
    mistake = fire.events("unit.checked_in", unit="metro:E9")[0].id
    fire.tell("correction.made", event=mistake, in_error=True, author="Chief", reason="E9 never came")
    before = fire.wait("1m").board

    fire.feed(*units, address="A", closed=9, as_of=12)

    assert (fire.written, fire.board) == ([], before)
    assert [one.unit for one in before.units] == ["metro:E1", "metro:E2"]
    assert fire.feed(unit("E1", 0, 1, 4, members=[*CREW, 104]), as_of=12).members("E1") == ["101", "102", "104"]


def test_an_incident_that_command_closed_reopens_only_for_a_new_dispatch():
    fire = Fed("10m").feed(unit("E1", 0, 1, 4)).tell("incident.closed").wait("5m")

    assert fire.feed(unit("E1", 0, 1, 4, 12), as_of=14).board.status == "closed"
    assert fire.feed(unit("E1", 0, 1, 4, 12), unit("E2", 15)).board.status == "open"


def test_a_change_with_no_new_time_counts_and_its_forerunner_does_not_return():
    fire = Fed().feed(unit("E1", 0), address="A").feed(unit("E1", 0), address="B").feed(unit("E1", 0), address="A")

    assert fire.board.address == "B"


def test_units_follow_the_cads_channel_until_command_works_with_them():
    fire = inside().feed(channel="TAC4", as_of=12)

    assert (fire.unit("E1").channel, fire.unit("L1").channel) == ("TAC1", "TAC4")


def test_a_guests_cad_adds_its_units_and_does_not_close_the_incident():
    fire = Fed().feed(unit("E1", 0, 1, 4), address="A")

    fire.feed(unit("E1", 2, 3, 9), address="B", closed=20, agency="county")

    board = fire.board
    assert ([one.unit for one in board.units], board.address, board.status) == (["metro:E1", "county:E1"], "A", "open")


def test_local_times_in_the_hour_that_repeats_are_read_once():
    start = datetime.fromisoformat("2011-11-06T06:40:00Z")
    entry = {"unit": "W1", "dispatched_at": "2011-11-06T01:39:59"}
    fire = Fed("0s", zone="America/Chicago", start=start).feed(entry).wait("70m")

    fire.feed(entry | {"cleared_at": "2011-11-06T01:05:37"})

    (sent,), (cleared,) = fire.events("unit.dispatched"), fire.events("unit.checked_out")
    assert cleared.occurred_at - sent.occurred_at == timedelta(minutes=25, seconds=38)


def test_a_snapshot_from_the_far_future_is_refused():
    assert "CAD's clock" in Fed().refusal("cad.snapshot", as_of="2062-03-14T02:10:00Z").detail


def asking():
    fire = inside().assign("E1", "rehab").feed(unit("E5", 11, kind="engine"), alarm=2)
    return fire.tell("dispatch.requested", need="resources", resources={"ladder": 1, "ambulance": 1})


def test_a_request_is_asked_sent_and_arrived():
    def progress():
        return [(one.status, one.sent, one.arrived, one.lacking) for one in fire.board.requests]

    fire = asking().wait("1m").feed(unit("E5", 11, 12, 13), unit("E6", 13, kind="engine"))
    assert progress() == [("asked", [], [], {"ladder": 1, "ambulance": 1})]
    fire.feed(unit("T2", 13, kind="truck")).wait("9m")
    assert progress() == [("sent", ["metro:T2"], [], {"ambulance": 1})]
    fire.feed(unit("T2", 13, 14, 20, 21), unit("M1", 15, 16, 21, kind="medic"))
    assert progress() == [("arrived", ["metro:T2", "metro:M1"], ["metro:T2", "metro:M1"], {})]
    assert fire.all("alert.raised", kind="unanswered_request") == []


def test_a_request_that_a_feeding_cad_does_not_answer_raises_an_alert():
    fire = asking().wait("5m")

    assert fire.times("alert.raised", kind="unanswered_request") == [15]
    assert fire.feed(unit("M1", 17, kind="ambulance")).alerts == []


def test_with_no_feeding_cad_a_request_raises_no_alert():
    fire = Fire().tell("dispatch.requested", need="alarm").wait("10m")

    assert (fire.alerts, [one.text for one in fire.board.requests]) == ([], ["alarm 2"])


def test_the_next_alarm_is_the_one_above_the_cads():
    fire = asking().tell("dispatch.requested", need="alarm")

    assert fire.last("alarm.upgraded").level == 3
