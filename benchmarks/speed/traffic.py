"""What is sent: working fires of eight crews of four, each report with an id of its own."""

import itertools
import random
from typing import Any

CREWS = 8
Report = dict[str, Any]
_ids = itertools.count()


def report(type: str, /, **data: Any) -> Report:
    return {"id": f"r{next(_ids)}", "type": type, "data": data}


def arrival(fire: int) -> list[Report]:
    return [report("incident.opened", type="structure_fire", channel=f"TAC{fire}")] + [
        _check_in(fire, crew) for crew in range(CREWS)
    ]


def routine(fire: int, chance: random.Random) -> Report:
    """Half assignments, three tenths air, and a tenth each of PAR answers and check-ins."""
    crew, kind = chance.randrange(CREWS), chance.random()
    if kind < 0.5:
        assignment = chance.choice(("fire_attack", "search", "ventilation", "rehab"))
        return report("unit.assigned", unit=unit(fire, crew), assignment=assignment, division=str(crew % 3 + 1))
    if kind < 0.8:
        return report("air.reported", member=f"{fire}-{crew}-{chance.randrange(4)}", psi=chance.randrange(1600, 4500))
    return report("par.reported", unit=unit(fire, crew), count=4) if kind < 0.9 else _check_in(fire, crew)


def mayday(fire: int) -> Report:
    return report("mayday.declared", unit=unit(fire, 0), name="Member 1", location="basement", cause="lost")


def ending(fire: int) -> list[Report]:
    return [
        report("mayday.acknowledged"),
        report("rit.deployed", unit=unit(fire, 1)),
        report("mayday.terminated", outcome="rescued"),
    ]


def whole_fire(fire: int, chance: random.Random) -> list[Report]:
    """About 200 reports. One fire in five has a mayday."""
    trouble = [mayday(fire), *ending(fire)] if fire % 5 == 0 else []
    par = [report("par.started"), *(report("par.reported", unit=unit(fire, crew)) for crew in range(CREWS))]
    work = [routine(fire, chance) for _ in range(180)]
    return [*arrival(fire), *work, *trouble, *par, report("incident.closed", confirmed=True)]


def unit(fire: int, crew: int) -> str:
    return f"E{fire}-{crew}"


def path(fire: int) -> str:
    return f"/v1/incidents/bench:{fire}"


def _check_in(fire: int, crew: int) -> Report:
    members = [{"id": f"{fire}-{crew}-{n}", "name": f"Member {n}", "radio": f"{fire}{crew}{n}"} for n in range(4)]
    return report("unit.checked_in", unit=unit(fire, crew), kind="engine", members=members)
