"""What holds for people, and for placing their calls, at any fire."""

import os
import random
from contextlib import suppress

import pytest

from fireground_accountability.incidents.projections import HAZARD_ZONE, WHEREABOUTS
from fireground_chassis.whereabouts import parse_sightings
from fireground_contracts.problems import Refusal
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.maydays import DeclareMayday
from fireground_contracts.whereabouts import Whereabouts
from fireground_scene.placing import call_of, keys_of_call, keys_of_incident, place
from fireground_scene.sightings import sightings_of
from fireground_sop import library
from tests.fire import Fire

SEEDS = range(int(os.environ.get("PROPERTY_SEEDS", 30)))
CREWS = {f"E{unit}": [unit * 100 + seat for seat in (1, 2, 3)] for unit in (1, 2, 3)}


def check_in(fire, unit, ago="0s"):
    return fire.tell(
        "unit.checked_in", ago, unit=unit, members=[{"id": one, "radio": 7000 + one} for one in CREWS[unit]]
    )


def arrived(profile):
    fire = Fire(profile).tell("unit.checked_in", unit="BC1", count=1).tell("role.assigned", role="command", unit="BC1")
    for unit in CREWS:
        check_in(fire, unit)
    return fire


def random_report(rng):
    unit = rng.choice(list(CREWS))
    member = rng.choice(CREWS[unit])
    return rng.choice(
        [
            *[("unit.assigned", {"unit": unit, "assignment": rng.choice(["search", "rehab", "rit"])})] * 2,
            ("unit.checked_out", {"unit": unit}),
            ("unit.checked_in", {"unit": unit, "members": [{"id": one} for one in CREWS[unit]]}),
            (rng.choice(["member.checked_in", "member.checked_out", "member.missing"]), {"member": member}),
            ("air.reported", {"member": member, "psi": rng.choice([900, 3000])}),
            ("par.started", {}),
            *[("par.reported", {"unit": unit})] * 4,
            ("par.reported", {"unit": unit, "count": 1}),
            ("par.unanswered", {"unit": unit}),
            (rng.choice(["evacuation.ordered", "evacuation.ended"]), {}),
            (rng.choice(["zone.closed", "zone.opened"]), {"division": "D"}),
            ("role.assigned", {"role": "command", "unit": unit}),
        ]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_no_par_is_all_accounted_while_anyone_is_in_doubt(seed):
    """Doubt is tracked here by the contract's words alone, with none of the product's code."""
    rng, fire = random.Random(seed), arrived("three-ws")
    by_name, by_crew = set(), set()
    for _ in range(80):
        type, data = random_report(rng)
        listed = {
            int(one.id[6:]) for crew in fire.board.units if crew.unit[6:] == data.get("unit") for one in crew.members
        }
        completed = len(fire.all("par.completed"))
        fire.wait("10s").tell(type, **data)
        if type == "member.missing":
            by_name.add(data["member"])
        elif type.startswith("member."):
            by_name.discard(data["member"]), by_crew.discard(data["member"])
        elif type == "par.unanswered" or (type == "par.reported" and data.get("count", 9) < len(listed)):
            by_crew |= listed - by_name
        elif type == "par.reported" and not fire.last("par.reported").discrepancies:
            by_crew -= set(CREWS[data["unit"]])
        # Someone who is sought by name and found may be the very one whom their crew lacked.
        if type.startswith("member.") and not any(
            doubt.unit[6:] == f"E{data['member'] // 100}" for doubt in fire.board.doubts
        ):
            was_sought = fire.all("member.missing", member=f"metro:{data['member']}")
            by_crew -= set(CREWS[f"E{data['member'] // 100}"]) if was_sought else set()
        if any(result.all_accounted for result in fire.all("par.completed")[completed:] if not result.superseded):
            assert not by_name | by_crew


def what_command_sees(fire):
    """The board without what tells of the correction itself: numbers that were used up, and when alerts were raised."""
    board = fire.board.model_dump(exclude={"dispatched", "tasks", "alerts"})
    for par in filter(None, (board["par"], board["last_par"])):
        par.pop("par"), par.pop("completed_at", None)
    alerts = sorted((alert.kind, alert.unit or "", alert.member or "") for alert in fire.board.alerts)
    return board | {"alerts": alerts, "tasks": sorted(fire.tasks)}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_report_and_its_taking_back_leave_the_board_as_it_was_without_them(seed):
    rng, fire, twin = random.Random(seed), arrived("three-ws"), arrived("three-ws")
    before, mistake, after = [random_report(rng) for _ in range(25)], random_report(rng), rng.randrange(8)
    for type, data in before:
        fire.wait("40s").tell(type, **data), twin.wait("40s").tell(type, **data)
    events = fire.wait("1s").report({"type": mistake[0], "data": mistake[1]})
    twin.wait("1s")
    for type, data in [random_report(rng) for _ in range(after)]:
        fire.wait("40s").tell(type, **data), twin.wait("40s").tell(type, **data)

    wrong = next(event for event in events if event.type == mistake[0])
    fire.tell("correction.made", author="Command", reason="A wrong tap", event=wrong.id, in_error=True)

    assert what_command_sees(fire) == what_command_sees(twin)
    assert what_command_sees(fire.wait("30m")) == what_command_sees(twin.wait("30m"))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_well_run_fire_raises_no_alert(seed):
    rng = random.Random(seed)
    fire = arrived(rng.choice(library.shipped_names()))
    fire.tell("unit.checked_in", unit="R1", count=rng.randint(2, 5)).assign("R1", rng.choice(["RIT", "ric", "fast"]))
    for _ in range(rng.randint(2, 6)):
        inside = rng.sample(list(CREWS), rng.randint(1, 3))
        fire.start_par()
        for unit in fire.board.par.awaited if fire.board.par else ():
            fire.wait("5s").answer(unit, **rng.choice([{}, {"count": fire.unit(unit[6:]).count}]))
        for unit in inside:
            fire.assign(unit, rng.choice(["search", "fire attack"]), division=rng.randint(1, 3))
        for psi in (4400, 3600, 2800):
            fire.wait(f"{rng.randint(1, 3)}m").tell("air.reported", member=CREWS[inside[0]][0], psi=psi)
        for unit in inside:
            fire.assign(unit, rng.choice(["rehab", "recycle", "on deck", "staging"]))
        fire.wait(f"{rng.randint(1, 15)}m")

    fire.tell("incident.closed")

    assert fire.all("alert.raised") == []


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mayday_and_a_button_land_on_the_incident_whose_board_has_the_person_inside(seed):
    rng, fires = random.Random(seed), [Fire().wait("1h") for _ in range(3)]

    def respelled(name):
        prefix, digits = str(name).rstrip("0123456789"), str(name).lstrip("E")
        gap = rng.choice(["", " ", "-"]) if prefix else ""
        return rng.choice([prefix, prefix.lower()]) + gap + rng.choice(["", "0"]) + digits

    steps = []
    for unit, members in CREWS.items():
        seats = [{"id": one, "radio": 7000 + one} for one in members]
        *earlier, current = rng.sample(fires, rng.randint(1, 3))
        for fire in earlier:
            steps.append(
                (fire, "unit.checked_in", f"{rng.randint(1, 50)}m", {"unit": respelled(unit), "members": seats})
            )
        for fire, began, job in ((current, 30, "search"), *((one, 55, "search") for one in earlier)):
            steps.append((fire, "unit.assigned", f"{began}m", {"unit": respelled(unit), "assignment": job}))
        steps.append((current, "unit.checked_in", "31m", {"unit": respelled(unit), "members": seats}))
        steps += [(fire, "unit.assigned", "52m", {"unit": respelled(unit), "assignment": "rehab"}) for fire in earlier]
    for fire, type, ago, data in rng.sample(steps, len(steps)):
        fire.tell(type, ago, **data)
    incidents = [
        Whereabouts(str(number), "live", False, [], sightings_of(fire.accountability.state, "metro"))
        for number, fire in enumerate(fires)
    ]

    for unit, members in CREWS.items():
        member = rng.choice(members)
        people = [[one for crew in fire.board.units for one in crew.members] for fire in fires]
        (inside,) = [
            str(n)
            for n, there in enumerate(people)
            for one in there
            if one.id == f"metro:{member}" and one.inside_since
        ]
        for clue in ({"member": respelled(member)}, {"radio": respelled(7000 + member)}, {"unit": respelled(unit)}):
            for report in (DeclareMayday(**clue), PressButton(**clue)):
                call = call_of(report, ["metro"], {})
                found = [one for one in incidents if set(keys_of_call(call)) & set(keys_of_incident(one))]
                assert place(call, found) == inside


def report_of_an_untidy_fire(rng):
    """Besides the usual reports, some name a unit that never checks in, or a member whom nobody has listed."""
    untidy = [
        ("unit.dispatched", {"unit": "E9", "members": [{"id": 901, "radio": 7901}]}),
        *[("unit.assigned", {"unit": "E9", "assignment": rng.choice(["staging", "search", "rehab"])})] * 2,
        (rng.choice(["unit.checked_out", "par.reported", "par.unanswered"]), {"unit": "E9"}),
        ("par.reported", {"unit": "E1", "missing": [rng.choice([101, 999])]}),
        ("mayday.declared", {"unit": rng.choice(["E1", "E9"]), "member": rng.choice([102, 901, 999])}),
        ("mayday.terminated", {"outcome": rng.choice(["rescued", "effort_terminated"])}),
    ]
    return rng.choice(untidy) if rng.random() < 0.4 else random_report(rng)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tables_that_place_a_call_keep_up_with_every_report(seed):
    rng, fire = random.Random(seed), arrived("three-ws")
    incident, rows, projected = fire.accountability.state, {}, 0
    for _ in range(80):
        type, data = report_of_an_untidy_fire(rng)
        with suppress(Refusal):
            fire.wait("10s").tell(type, rng.choice(["0s", "0s", "25s"]), **data)
        events, projected = incident.record.events[projected:], len(incident.record.events)
        for table in (WHEREABOUTS, HAZARD_ZONE):
            for row in table.rows(incident, events):
                rows |= row

        published = parse_sightings(rows["sightings"], rows["inside"])
        assert published == sightings_of(incident, "metro"), (type, data)
        assert set(keys_of_incident(Whereabouts("", "live", False, [], published))) <= set(rows["keys"].split())


def test_a_mistyped_number_in_one_mayday_does_not_draw_the_call_of_the_person_who_has_it():
    mistyped = arrived("three-ws").assign("E1", "search").mayday(unit="E1", member=999)
    theirs = Fire().wait("1m").tell("unit.checked_in", unit="L9", members=[999]).assign("L9", "search")
    incidents = [
        Whereabouts(name, "live", False, [], sightings_of(fire.accountability.state, "metro"))
        for name, fire in {"mistyped": mistyped, "theirs": theirs}.items()
    ]

    assert place(call_of(DeclareMayday(member=999), ["metro"], {}), incidents) == "theirs"


def test_a_silent_crew_that_is_checked_out_is_still_found_by_its_members():
    fire = arrived("three-ws").assign("E1", "search").start_par().no_answer("E1").tell("unit.checked_out", unit="E1")
    incident = fire.accountability.state

    (row,) = WHEREABOUTS.rows(incident, incident.record.events)

    assert set(keys_of_call(call_of(PressButton(radio=7101), ["metro"], {}))) <= set(row["keys"].split())
