"""What holds for any sequence of reports, in every profile."""

import json
import os
import random
from collections import Counter
from contextlib import suppress

import pytest

from fireground_accountability.domain import decider as accountability
from fireground_accountability.domain.board import board_of
from fireground_contracts.events import parse_event
from fireground_contracts.problems import Refusal
from fireground_dispatch.domain import decider as dispatch
from fireground_eventlog.stream import Entry
from fireground_sop import library
from tests.fire import Fire
from tests.harness import ROOT
from tests.timelines import broken_chains

PROFILES = [*library.shipped_names(), str(ROOT / "examples/profiles/river-valley.yaml")]
UNITS = ["E1", "E2", "L1", "county:E1", "county:T5", "city:T5", "T5"]
MEMBERS = [101, 102, 103, 201, "county:101", "county:7", "city:7", 7]
JUNK = [None, "", "\x00", "\ud800", -1, 1e400, 10**25, [], {"a": [{}]}, True, "x" * 600]


def random_report(rng):
    def some(**fields):
        return {name: value for name, value in fields.items() if rng.random() < 0.5}

    pick = rng.choice
    unit, member, name, number = pick(UNITS), pick(MEMBERS), pick(["Alder", "Birch"]), rng.randint(1, 4)
    crew = [{"id": one, "name": pick(["Alder", "Birch"]), "radio": pick([1, 2, 3])} for one in rng.sample(MEMBERS, 2)]
    call = some(unit=unit, member=member, name=name, cause="collapse", channel=pick(["TAC1", "TAC7"]))
    call |= pick([{}, {}, {"members": rng.sample(MEMBERS, 2)}, {"mayday": number}, {"reporting_unit": pick(UNITS)}])
    call |= {"real": True} if rng.random() < 0.1 else {}
    outcome = pick(["rescued", "rescued", "cancelled", "duplicate", "effort_terminated"])
    return pick(
        [
            ("unit.dispatched", {"unit": unit} | some(members=crew, count=3)),
            *[("unit.checked_in", {"unit": unit} | some(members=crew, count=number))] * 3,
            *[("unit.assigned", {"unit": unit, "assignment": pick(["search", "rit", "rehab"]), "division": 1})] * 2,
            ("unit.checked_out", {"unit": unit}),
            ("member.checked_in", {"member": member} | some(unit=unit, name=name)),
            (pick(["member.checked_out", "member.missing"]), pick([{"member": member}, {"unit": unit, "name": name}])),
            ("role.assigned", {"role": pick(["command", "operations", "rescue_group"]), "unit": unit}),
            ("air.reported", {"member": member, "psi": pick([900, 3000])}),
            (pick(["par.started", "evacuation.ordered", "evacuation.ended", "channel.moved", "rit.reported"]), {}),
            (
                "par.reported",
                pick([{"unit": unit}, {"member": member}, {"division": 1}]) | some(count=1, missing=[member]),
            ),
            *[("par.unanswered", {"unit": unit})] * 2,
            ("mayday.declared", call),
            ("mayday.declared", call | {pick(["unit", "member", "members", "name", "air_psi", "x"]): pick(JUNK)}),
            ("mayday.updated", call),
            ("mayday.acknowledged", some(mayday=number)),
            *[("mayday.terminated", {"outcome": outcome} | some(mayday=rng.randint(1, 9)))] * 6,
            ("rit.deployed", {"unit": unit} | some(mayday=number)),
            ("dispatch.requested", {"need": pick(["channel", "alarm", "tone", "all_clear"])}),
            ("channel.moved", {"to": "TAC4"} | some(units=[unit])),
            ("task.completed", {"number": number} | some(owner="dispatch")),
            ("emergency_button.pressed", some(radio=pick([1, 2, pick(JUNK)]), member=member, unit=unit)),
            ("contact.attempted", {"target": pick(["unit", "command"]), "reached": False} | some(result="mayday")),
            ("incident.closed", {"confirmed": True}),
            ("mayday.declared", {"unit": unit, "count": 2} | some(radio=1, mayday=number)),
            ("mayday.moved", {"incident": "2"} | some(mayday=number)),
            ("par.reported", {"unit": unit, "out": True} | some(count=1)),
            *[("correction.made", {"author": "A", "reason": "B", "seq": rng.randint(2, 80), "in_error": True})] * 4,
        ]
    )


def play(profile, seed):
    rng = random.Random(seed)
    fire = Fire(profile, drill=seed % 4 == 0).wait("10m")
    for _ in range(60):
        type, data = random_report(rng)
        ago = rng.choice(["0s"] * 6 + ["20s", "7m"])
        fire.wait(rng.choice(["0s", "5s", "40s", "6m"]))
        was_open, written = set(fire.accountability.state.open_maydays), len(fire.accountability.unsaved)
        if type in ("mayday.declared", "emergency_button.pressed"):
            fire.tell(type, ago, **data)
            assert {entry.event.type for entry in fire.accountability.unsaved[written:]} & {type, "mayday.repeated"}
        else:
            with suppress(Refusal):
                fire.tell(type, ago, **data)
        ended = was_open - set(fire.accountability.state.open_maydays)
        assert not ended or data.get("real") or (type in ("mayday.terminated", "mayday.moved") and len(ended) == 1)
        nobody_is_counted_twice(fire.board)
    return fire


def nobody_is_counted_twice(board):
    listed = [member.id for unit in board.units for member in unit.members] + [member.id for member in board.members]
    assert [name for name, times in Counter(filter(None, listed)).items() if times > 1] == []
    assert board.personnel >= sum(unit.count for unit in board.units)
    for mayday in board.maydays:
        is_placed = mayday.member in listed or any(unit.count > len(unit.members) for unit in board.units)
        assert mayday.status == "terminated" or mayday.member is None or is_placed


def automatic_dispatch_comes_once_per_operation(fire):
    operation, seen = None, Counter()
    for event in (entry.event for entry in fire.dispatch.unsaved):
        if "mayday.declared" in event.heard_as:
            operation = event.fact.operation
        elif event.type in ("alarm.upgraded", "resources.requested", "channel.assigned"):
            on = fire.profile.rules[event.fact.rule].when
            seen[operation, event.fact.rule] += on[0].startswith(("mayday.", "rit."))
    assert max(seen.values(), default=0) <= 1


def folding_again_gives_the_same_state(fire):
    again = (
        accountability.new_stream("metro:1", lambda pin: fire.profile),
        dispatch.new_stream("metro:1", lambda pin: fire.profile, fire.pool),
    )
    for live, refolded in zip((fire.accountability, fire.dispatch), again, strict=True):
        for entry in live.unsaved:
            refolded.replay(Entry(parse_event(entry.event.body), entry.seen))
        assert (refolded.state, refolded.due_at) == (live.state, live.due_at)


@pytest.mark.parametrize("profile", PROFILES, ids=lambda name: name.rpartition("/")[2])
def test_any_sequence_of_reports_keeps_the_promises(profile):
    for seed in range(int(os.environ.get("PROPERTY_SEEDS", 10))):
        fire = play(library.find(profile), seed)

        automatic_dispatch_comes_once_per_operation(fire)
        folding_again_gives_the_same_state(fire)
        assert broken_chains([json.loads(event.body) for event in fire.timeline]) == []
        for moment in random.Random(seed).sample([event.occurred_at for event in fire.timeline], 2):
            past = accountability.new_stream("metro:1", lambda pin, fire=fire: fire.profile)
            for entry in fire.accountability.unsaved:
                if entry.event.occurred_at <= moment:
                    past.replay(entry)
            nobody_is_counted_twice(board_of(past.state))
