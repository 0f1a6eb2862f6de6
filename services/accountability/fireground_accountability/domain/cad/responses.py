"""Finds what a snapshot says of its units that the CAD has not said before.

A response is one trip of one unit, from its dispatch until it clears. A CAD gives responses no ids, so an entry is
matched to a known response by its times.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from fireground_contracts.context import ReportContext
from fireground_contracts.names import spelled_like
from fireground_contracts.subjects.cad import CadResponse, CadUnit

from ..cad_record import began_at
from ..crew_lists import own_unit_meant
from ..state import Incident
from .times import times_of

SAME_DISPATCH = timedelta(minutes=2)
"""Two times of dispatch that are this close, with no clearing between them, are one that was corrected."""
Times = dict[str, datetime]


class Change(NamedTuple):
    before: CadResponse | None
    after: CadResponse

    def is_new(self, step: str) -> bool:
        return step in self.after.times and not (self.before and step in self.before.times)

    @property
    def returns(self) -> bool:
        """Whether the CAD had cleared the unit, and now says that it has not."""
        return bool(self.before and "cleared_at" in self.before.times and "cleared_at" not in self.after.times)


def changed_responses(
    incident: Incident, entries: Iterable[CadUnit], as_of: datetime | None, context: ReportContext
) -> list[Change]:
    known: dict[str, dict[int, CadResponse]] = {}
    for entry in entries:
        unit = own_unit_meant(incident, entry.unit, context)
        if unit not in known:
            # Two spellings of a unit that is new in this snapshot are one unit too.
            unit = next(iter(spelled_like(unit, [one for one in known if one not in incident.crews])), unit)
        responses = known.setdefault(unit, dict(incident.cad.responses.get(unit, {})))
        known_times = {time for response in responses.values() for time in response.times.values()}
        for times in _trips(times_of(entry, context.zone, context.at, known_times)):
            response = _matching(times, list(responses.values()))
            if response is None:
                response = CadResponse(unit=unit, number=len(responses) + 1, as_of=as_of or context.at, times={})
            responses[response.number] = _merged(response, entry, times, as_of)

    changes = []
    for unit, responses in known.items():
        last_began_at = max(map(began_at, responses.values()))
        for number, after in responses.items():
            change = Change(incident.cad.responses.get(unit, {}).get(number), after)
            if change.before is not after:
                if change.is_new("cleared_at") and began_at(after) == last_began_at:
                    crew = incident.crews.get(unit)
                    was_inside = crew is not None and crew.inside_at(after.times["cleared_at"]) is not None
                    after.cleared_inside = was_inside or must_stay(incident, unit)
                changes.append(change)
    return changes


def must_stay(incident: Incident, unit: str) -> bool:
    """Whether a unit has someone who is inside, in doubt or calling for help."""
    pressed = [one.press.unit for one in incident.activations.values() if one.result is None]
    in_trouble = [someone.unit for someone in (*incident.down.values(), *incident.missing)]
    return unit in (*incident.inside_by_unit(), *incident.doubts, *in_trouble, *pressed)


def _trips(times: Times) -> Iterator[Times]:
    """Split an entry in which the unit was sent again, and still has the time at which it cleared before."""
    cleared_at = times.get("cleared_at")
    later = {step: time for step, time in times.items() if cleared_at and time > cleared_at}
    yield {step: time for step, time in times.items() if step not in later}
    if later:
        yield later


def _matching(times: Times, responses: list[CadResponse]) -> CadResponse | None:
    if not times:
        return max(responses, key=began_at, default=None)
    # A CAD may keep the first time of dispatch when it sends a unit again, so the latest time that fits decides.
    for step, time in sorted(times.items(), key=lambda item: item[1], reverse=True):
        for response in responses:
            if response.times.get(step) == time and not _is_over_before(response.times, times):
                return response
    return next((one for one in responses if _overlap(one.times, times)), None)


def _is_over_before(known: Times, times: Times) -> bool:
    """Whether a known response had cleared before this entry's unit set off or arrived."""
    cleared_at = known.get("cleared_at")
    return cleared_at is not None and any(time > cleared_at for step, time in times.items() if step != "cleared_at")


def _overlap(one: Times, other: Times) -> bool:
    if not one:
        return True
    if _is_over_before(one, other) or _is_over_before(other, one):
        return False
    if "dispatched_at" in one and "dispatched_at" in other:
        return abs(one["dispatched_at"] - other["dispatched_at"]) <= SAME_DISPATCH
    return True


def _merged(known: CadResponse, entry: CadUnit, times: Times, as_of: datetime | None) -> CadResponse:
    """Add an entry to a response, and return the same object if that changes nothing. The first time given stands."""
    is_newer, is_older = as_of is not None and as_of > known.as_of, as_of is not None and as_of < known.as_of
    merged = times | known.times
    if is_newer and times and "cleared_at" not in times:
        merged.pop("cleared_at", None)
    elif is_older and known.times and "cleared_at" not in known.times and _same_start(known.times, times):
        merged.pop("cleared_at", None)  # A newer snapshot has said that the unit is still out on this response.

    members = dict(known.members)
    for member in entry.members or ():
        given, said = [member.name, member.role, member.radio], members.get(member.id, [None] * 3)
        first, second = (said, given) if is_older else (given, said)
        members[member.id] = [one or other for one, other in zip(first, second, strict=True)]
    kind = (known.kind or entry.kind) if is_older else (entry.kind or known.kind)
    count = max(known.count, entry.count or 0)
    if (merged, members, kind, count) == (known.times, known.members, known.kind, known.count):
        return known
    return CadResponse(
        unit=known.unit,
        number=known.number,
        as_of=max(known.as_of, as_of or known.as_of),
        times=merged,
        kind=kind,
        count=count,
        members=members,
        cleared_inside=known.cleared_inside and "cleared_at" in merged,
    )


def _same_start(one: Times, other: Times) -> bool:
    return min(one.values()) == min(other.values(), default=None)
