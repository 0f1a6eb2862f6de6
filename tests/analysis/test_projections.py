"""Rows written report by report must be those of a rebuild, which sees all events at once."""

import random
from contextlib import suppress

import pytest

from fireground_accountability.analytics.projections import FIGURES
from fireground_accountability.domain.decider import new_stream
from fireground_contracts.problems import Refusal
from tests.analysis.fires import Fire

UNITS = ["E1", "L1", "R1"]


def any_report(dice, fire, at):
    unit, mayday = dice.choice(UNITS), dice.randint(1, 3)
    reported = [event for event in fire.simulation.timeline if not event.caused_by]
    signed = {"author": "Hazel", "reason": "the recording", "event": dice.choice(reported).id}
    return dice.choice(
        [
            ("unit.checked_in", {"unit": unit}),
            ("unit.checked_out", {"unit": unit}),
            ("unit.assigned", {"unit": unit, "assignment": dice.choice(["rit", "search"])}),
            ("mayday.declared", {"unit": dice.choice([unit, None]), "real": dice.random() < 0.2}),
            ("mayday.updated", {"mayday": mayday, "unit": unit, "cause": "lost", "real": dice.random() < 0.2}),
            ("mayday.acknowledged", {"mayday": mayday}),
            ("mayday.terminated", {"mayday": mayday, "outcome": dice.choice(["rescued", "duplicate"])}),
            ("rit.deployed", {"unit": unit}),
            ("rit.reported", {"status": "located"}),
            ("par.started", {}),
            ("par.reported", {"unit": unit}),
            ("channel.moved", {"to": "TAC2"}),
            ("task.completed", {"number": dice.randint(1, 9), "owner": dice.choice(["command", "dispatch"])}),
            ("incident.closed", {"confirmed": True}),
            ("review.completed", {"author": "Hazel", "findings": "None.", "actions": []}),
            *[("correction.made", signed | {"in_error": True})] * 2,
            ("correction.made", signed | {"time": fire.time(dice.randint(0, at))}),
        ]
    )


def upsert(tables, state, events):
    for projection in FIGURES:
        for row in projection.rows(state, events):
            tables[projection.table, *(row[name] for name in projection.key)] = row
    return tables


@pytest.mark.parametrize("seed", range(25))
def test_a_rebuild_gives_the_same_rows_and_the_analysis_agrees(seed):
    dice, fire = random.Random(seed), Fire(drill=seed % 3 == 0)
    for at in range(100, 2500, 40):
        named, data = any_report(dice, fire, at)
        fire.simulation.run_until(fire.time(at))
        with suppress(Refusal):
            fire.simulation.report(
                {"type": named, "data": data, "occurred_at": fire.time(at - dice.choice([0, 0, 90]))}
            )
    stream, live, events = new_stream("metro:1", lambda pin: fire.setting.profile), {}, []

    for entry in fire.simulation.accountability.unsaved:
        stream.replay(entry)
        events.append(entry.event)
        upsert(live, stream.state, [entry.event])
        if not entry.event.caused_by:
            assert live == upsert({}, stream.state, events)

    assert live == upsert({}, stream.state, events)
    analysis = fire.analysis()
    for one in analysis.obligations:
        assert live["obligations", "metro:1", one.owner, one.number]["result"] == one.result
    assert f"{len(events)} events".encode() in fire.as_("html")


def test_routine_reports_write_no_row():
    fire = Fire()
    fire.report(1, "mayday.declared", unit="E1")

    routine = [
        fire.report(2, "unit.checked_in", unit="L1", members=[{"id": 1}]),
        fire.report(3, "unit.assigned", unit="L1", assignment="search"),
        fire.report(4, "air.reported", member=1, psi=4000),
    ]

    assert upsert({}, fire.simulation.accountability.state, routine) == {}
