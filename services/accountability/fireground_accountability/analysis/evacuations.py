"""Each evacuation: who was inside at the order, and how long they took to come out."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from fireground_contracts.events import Event
from fireground_contracts.subjects.evacuation import EvacuationEnded, EvacuationOrdered

from .figures import seconds
from .model import CrewTime, Evacuation, PersonTime, Withdrawal
from .movements import INSIDE


def evacuations(happened: Iterable[Event], crews: list[CrewTime], people: list[PersonTime]) -> list[Evacuation]:
    found: list[Evacuation] = []
    for event in happened:
        fact, at = event.fact, event.occurred_at
        is_under_way = bool(found) and found[-1].ended_at is None
        if isinstance(fact, EvacuationOrdered) and not is_under_way:
            found.append(Evacuation(ordered_at=at, text=fact.text, ended_at=None, inside=_inside(at, crews, people)))
        elif isinstance(fact, EvacuationEnded) and is_under_way:
            found[-1].ended_at = at
    return found


def _inside(ordered_at: datetime, crews: list[CrewTime], people: list[PersonTime]) -> list[Withdrawal]:
    out_at: dict[str, list[datetime | None]] = {}
    for unit, at in _exits(ordered_at, crews, people):
        out_at.setdefault(unit, []).append(at)
    return [
        Withdrawal(unit=unit, seconds_to_out=None if None in times else seconds(ordered_at, max(filter(None, times))))
        for unit, times in out_at.items()
    ]


def _exits(
    ordered_at: datetime, crews: list[CrewTime], people: list[PersonTime]
) -> Iterator[tuple[str, datetime | None]]:
    """Yield the unit of each crew and person inside at the order, and when they came out, if they did."""
    records = [
        (crew.never_reported_out, [(crew.unit, one.start, one.end) for one in crew.stints if one.posture in INSIDE])
        for crew in crews
    ]
    records += [
        (
            person.never_reported_out,
            [(one.unit or person.member, one.start, one.end) for one in person.places if one.inside],
        )
        for person in people
    ]
    for never_out, stays in records:
        # Follow the stays from the order on, for as long as each starts where the one before it ended.
        unit, until = None, ordered_at
        for index, (with_unit, start, end) in enumerate(stays):
            is_open_ended = never_out and index == len(stays) - 1
            if start <= until and (until < end or is_open_ended):
                unit, until = unit or with_unit, end
                if is_open_ended:
                    yield unit, None
        if unit:
            yield unit, until
