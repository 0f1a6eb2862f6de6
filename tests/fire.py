"""A working fire on the virtual clock, for tests that read like a drill."""

from datetime import UTC, datetime, timedelta

import pytest

from fireground.scenarios.simulation import Simulation
from fireground_contracts.problems import Refusal
from fireground_files.yaml_source import Source
from fireground_sop import library
from fireground_sop.language.durations import read_duration
from tests.harness import CREW

START = datetime(2026, 3, 14, 2, 10, tzinfo=UTC)


def written(text):
    return library.resolve(Source("test.yaml", text.encode()), "test", library.shipped)


class Fire(Simulation):
    def __init__(self, profile="allegany-county", channels=("TAC2", "TAC3"), **opening):
        super().__init__("metro:1", library.find(profile) if isinstance(profile, str) else profile, channels, START)
        self.tell("incident.opened", **{"channel": "TAC1"} | opening)

    def tell(self, type, /, ago="0s", **data):
        self.report({"type": type, "occurred_at": self.now - read_duration(ago), "data": data})
        return self

    def refusal(self, type, /, **data):
        before = len(self.timeline)
        with pytest.raises(Refusal) as refused:
            self.tell(type, **data)
        assert len(self.timeline) == before
        return refused.value

    def wait(self, length):
        self.run_until(self.now + read_duration(length))
        return self

    def mayday(self, **data):
        return self.tell("mayday.declared", **data)

    def end(self, outcome="rescued", **data):
        return self.tell("mayday.terminated", outcome=outcome, **data)

    def assign(self, unit, assignment, **data):
        return self.tell("unit.assigned", unit=unit, assignment=assignment, **data)

    def start_par(self):
        return self.tell("par.started")

    def answer(self, unit, **data):
        return self.tell("par.reported", unit=unit, **data)

    def no_answer(self, unit):
        return self.tell("par.unanswered", unit=unit)

    def events(self, type, /, **data):
        found = (event for event in self.timeline if event.type == type)
        return [event for event in found if all(getattr(event.fact, name) == value for name, value in data.items())]

    def all(self, type, /, **data):
        return [event.fact for event in self.events(type, **data)]

    def last(self, type, /, **data):
        return self.all(type, **data)[-1]

    def times(self, type, /, **data):
        return [(event.occurred_at - START) / timedelta(minutes=1) for event in self.events(type, **data)]

    @property
    def alerts(self):
        return sorted(alert.kind for alert in self.board.alerts)

    @property
    def tasks(self):
        return [task.task for task in self.board.tasks]

    def unit(self, unit):
        return next(crew for crew in self.board.units if crew.unit == f"metro:{unit}")


def working_fire(profile="allegany-county", **opening):
    """Ten minutes in, with 15 people: E1 and L1 inside, E2 staged, R1 as RIT and BC1 in command."""
    fire = Fire(profile, **opening).wait("5m")
    fire.tell("unit.checked_in", unit="E1", members=CREW)
    fire.tell("unit.checked_in", unit="BC1", count=1).tell("role.assigned", role="command", unit="BC1")
    fire.tell("unit.checked_in", unit="L1", members=[{"id": 201, "name": "Dogwood"}, {"id": 202}, {"id": 203}])
    fire.tell("unit.checked_in", unit="E2", count=4).tell("unit.checked_in", unit="R1", count=4)
    fire.assign("E1", "fire_attack", division="1").assign("L1", "search", division="2")
    return fire.assign("E2", "staging").assign("R1", "rit").wait("5m")
