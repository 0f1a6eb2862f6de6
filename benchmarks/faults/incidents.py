"""Whole incidents, as the reports that a CAD system and its tablets would send."""

from collections.abc import Iterator
from random import Random
from typing import Any, NamedTuple

PAST_THE_TIMER = 11.0


class Step(NamedTuple):
    type: str
    data: dict[str, Any]
    pause: float = 0
    """Seconds to wait first."""
    unplaced: bool = False
    """It names no incident, which must be found from its member or radio."""


def step(type: str, /, **data: Any) -> Step:
    return Step(type, data)


def incident(number: int, chance: Random, leave_buttons: bool) -> Iterator[Step]:
    """Units, members and radios bear the incident's number, so that a call can be placed by them."""
    engine, ladder, rit = units = [f"{kind}{number}" for kind in "ELR"]
    crew = [f"{number}-{seat}" for seat in (1, 2, 3)]
    yield step("incident.opened", type="structure_fire", address=f"{number} Elm St", channel="TAC1")
    yield step("unit.checked_in", unit=engine, count=4)
    yield step("unit.checked_in", unit=ladder, members=[{"id": one, "radio": f"7{one}"} for one in crew])
    yield step("unit.checked_in", unit=rit, count=4)
    yield step("unit.assigned", unit=ladder, assignment="search", division="2")
    yield step("unit.assigned", unit=rit, assignment="rit")
    if chance.random() < 0.4:
        yield Step("emergency_button.pressed", {"radio": f"7{crew[2]}"}, unplaced=chance.random() < 0.5)
        if not (leave_buttons and chance.random() < 0.25):
            yield step("contact.attempted", target="unit", reached=True, result="accidental")
    if number % 7 == 0:
        # Nothing is reported after this, so only the timer can raise the alert.
        yield step("mayday.declared", member=crew[0], cause="lost")
        return
    declared = 0
    for operation in range(chance.choice((1, 1, 2))):
        calling = crew[: chance.choice((1, 1, 2))]
        for member in calling:
            yield Step("mayday.declared", {"member": member, "cause": "trapped"}, unplaced=chance.random() < 0.3)
        maydays, declared = range(declared + 1, declared + len(calling) + 1), declared + len(calling)
        for mayday in maydays:
            is_slow = number % 7 == 3 and mayday == 1
            yield Step("mayday.acknowledged", {"mayday": mayday}, pause=PAST_THE_TIMER if is_slow else 0)
        yield step("rit.deployed", unit=rit)
        yield from (step("mayday.terminated", mayday=mayday, outcome="rescued") for mayday in maydays)
        yield step("unit.assigned", unit=rit, assignment="rit", location=f"side {operation + 1}")
        yield step("par.started")
        yield from (step("par.reported", unit=unit) for unit in units)
    yield step("incident.closed", confirmed=True)
    if number % 3 == 0:
        yield step("review.completed", author="Safety officer", findings="The RIT was ready.", actions=[])
        mistake = {"type": "unit.assigned", "nth": 1, "in_error": True}
        yield step("correction.made", author="Safety officer", reason="Keyed for the wrong unit.", **mistake)
