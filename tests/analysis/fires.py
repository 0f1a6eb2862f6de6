"""Fires to analyse."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from fireground.scenarios.file import profile_of, read_scenario
from fireground.scenarios.simulation import Simulation, play
from fireground_accountability.analysis.analyse import Setting, analyse
from fireground_accountability.analysis.rendering import render
from fireground_sop import library

WORKED = Path(__file__).with_name("worked.yaml")
START = datetime(2026, 4, 1, 2, tzinfo=UTC)


def played(path):
    scenario, source = read_scenario(path)
    return play(scenario, profile_of(scenario, source))


class Fire:
    """With no database. `at` is in seconds from the start."""

    def __init__(self, start=START, zone="America/New_York", profile=None, **opening):
        self.setting = Setting(profile or library.shipped("allegany-county"), zone, "Metro Fire")
        self.simulation = Simulation("metro:1", self.setting.profile, ["TAC2"], start)
        self.report(0, "incident.opened", channel="TAC1", **opening)

    def time(self, at):
        return self.simulation.start + timedelta(seconds=at)

    def report(self, at, named, /, **data):
        self.simulation.run_until(self.time(at))
        return self.simulation.report({"type": named, "data": data})[0]

    def correct(self, event, to=None):
        change = {"in_error": True} if to is None else {"time": self.time(to)}
        return self.report(9000, "correction.made", author="Hazel", reason="the recording", event=event.id, **change)

    def analysis(self):
        return analyse(self.simulation.timeline, self.setting)

    def result(self, task):
        return next(one for one in self.analysis().obligations if one.task == task).result

    def as_(self, format):
        return render(self.simulation.timeline, self.setting, format)


def sixty_units_and_six_maydays():
    fire = Fire(type="structure_fire", address="400 Canal Street")
    units = [f"{'county:' * (n % 5 == 4)}{'ELRM'[n % 4]}{n + 1}" for n in range(60)]
    steps = [(70, "role.assigned", {"role": "command", "unit": units[0]})]
    for n, unit in enumerate(units):
        crew = [{"id": 100 * (n + 1) + k, "name": name} for k, name in enumerate(["Alder", "Birch", "Cedar", "Elm"])]
        steps.append((60 + 40 * n, "unit.checked_in", {"unit": unit, "members": crew}))
        job = ("command", "fire_attack", "search", "rit", "staging")[n and 1 + (n - 1) % 4]
        steps.append((80 + 40 * n, "unit.assigned", {"unit": unit, "assignment": job, "division": 1 + n % 3}))
        if n:
            steps.append((3400 + 30 * n, "unit.assigned", {"unit": unit, "assignment": "rehab"}))
        steps.append((6000 + 20 * n, "unit.checked_out", {"unit": unit}))
        steps += [(start + 2 * n + 1, "par.reported", {"unit": unit}) for start in (2500, 2900) if n != 7]
    for n, at in enumerate((2700, 2705, 2760, 2820, 3000, 3100), 1):
        steps += [
            (at, "mayday.declared", {"unit": units[4 * n + 1], "name": "Birch", "cause": "collapse"}),
            (at + 4 * n, "mayday.acknowledged", {"mayday": n}),
            (at + 40, "rit.deployed", {"unit": units[4 * n - 1], "mayday": n}),
            (at + 150, "rit.reported", {"unit": units[4 * n - 1], "status": "located"}),
            (at + 290, "mayday.terminated", {"mayday": n, "outcome": "rescued", "injury": "injured"}),
        ]
    steps += [(2500, "par.started", {}), (2900, "par.started", {}), (2790, "channel.moved", {})]
    for at, named, data in sorted([*steps, (7300, "incident.closed", {})], key=lambda step: step[0]):
        fire.report(at, named, **data)
    return fire
