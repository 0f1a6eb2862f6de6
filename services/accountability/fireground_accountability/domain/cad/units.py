"""Turns what is new about a CAD's units into dispatches, check-ins, crew lists and check-outs."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Dated, Fact
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.cad import STEPS, Step
from fireground_contracts.subjects.crews import (
    CrewChanged,
    CrewMember,
    Member,
    UnitCheckedIn,
    UnitCheckedOut,
    UnitDispatched,
    UnitEnRoute,
    UnitWithCrew,
)
from fireground_scene.people import Person

from ..cad_record import began_at
from ..crew_lists import crew_fields, member_meant
from ..state import Incident
from .responses import Change, must_stay


def unit_facts(incident: Incident, changes: list[Change], as_of: datetime, context: ReportContext) -> Iterator[Dated]:
    """Yield the new steps in the order of their times, and then the crews that have changed without a step."""
    steps = [
        (change.after.times[step], began_at(change.after), order, index)
        for index, change in enumerate(changes)
        for order, step in enumerate(STEPS)
        if change.is_new(step)
    ]
    for time, _, order, index in sorted(steps):
        at = min(time, context.at)
        if fact := _step(incident, changes[index], STEPS[order], context._replace(at=at)):
            yield Dated(fact, at)

    for change in changes:
        unit, crew = change.after.unit, incident.crews.get(change.after.unit)
        if incident.cad.latest_response(unit).number != change.after.number:
            continue
        if change.returns and crew and crew.status == "left":
            step: Step = "on_scene_at" if "on_scene_at" in change.after.times else "dispatched_at"
            if as_of >= crew.status_at and (fact := _step(incident, change, step, context._replace(at=as_of))):
                yield Dated(fact, as_of)
        elif not _command_knows_better(incident, change, as_of):
            at = max(as_of, crew.listed_at) if crew else as_of
            listed = CrewChanged(**_crew(incident, change, context._replace(at=at)))
            if _differs(incident, listed):
                yield Dated(listed, at)


def is_untouched(incident: Incident, unit: str) -> bool:
    """Whether the board knows a unit only from snapshots."""
    crew = incident.crews.get(unit)
    was_worked_with = crew and max(crew.assigned_at, crew.heard_at) > LONG_AGO
    return not (was_worked_with or unit in incident.cad.listed_by_others or must_stay(incident, unit))


def _step(incident: Incident, change: Change, step: Step, context: ReportContext) -> Fact | None:
    unit = change.after.unit
    if step == "dispatched_at":
        return UnitDispatched(**_crew(incident, change, context))
    if step == "en_route_at":
        return UnitEnRoute(unit=unit)
    if step == "on_scene_at":
        return UnitCheckedIn(**_crew(incident, change, context), channel=_channel(incident, unit, context.at))
    stays = change.after.cleared_inside or (must_stay(incident, unit) and _would_leave(incident, unit, context.at))
    return None if stays else UnitCheckedOut(unit=unit)


def _would_leave(incident: Incident, unit: str, at: datetime) -> bool:
    crew = incident.crews.get(unit)
    return crew is not None and at >= crew.status_at


def _channel(incident: Incident, unit: str, at: datetime) -> str | None:
    """A unit stays on its channel. A new one takes the CAD's, unless command has moved operations off that."""
    crew = incident.crews.get(unit)
    if crew and crew.status != "left" and crew.channel:
        return crew.channel
    command_has_moved = incident.working_channels and incident.working_channels[-1][1] != incident.channel
    return incident.working_channel(at) if command_has_moved else incident.channel


def _command_knows_better(incident: Incident, change: Change, as_of: datetime) -> bool:
    """Whether someone has listed the crew since a snapshot which is the CAD's first word on it, or a late one."""
    unit, before = change.after.unit, change.before
    is_listed_since = unit in incident.cad.listed_by_others and incident.crews[unit].listed_at > as_of
    return is_listed_since and (before is None or change.after.as_of > as_of)


def _crew(incident: Incident, change: Change, context: ReportContext) -> dict[str, Any]:
    """Work out a unit's crew: those whom the board has on it, with those whom the CAD newly lists.

    Nobody is taken off, and nobody whom command has taken off is put back. Only a crew that was a guess from the
    roster, or that of an earlier response, gives way to the CAD's.
    """
    before, after = change
    unit, crew = after.unit, incident.crews.get(after.unit)
    said = before.members if before else {}
    listed = [
        CrewMember.model_construct(id=member, name=name, role=role, radio=radio)
        for member, (name, role, radio) in after.members.items()
    ]
    is_guess = not said and len(incident.cad.responses[unit]) == 1 and is_untouched(incident, unit)
    starts_afresh = before is None and crew is not None and crew.status == "left" and bool(listed)
    if crew is None or is_guess or starts_afresh or not crew.count:
        members, count = listed or _rostered(unit, after.count, context), after.count
    else:
        people = {one: _as_listed(incident.people[one]) for one in crew.members}
        for member in listed:
            name = member_meant(incident, member, unit, context)
            is_news = after.members[member.id] != said.get(member.id)
            if is_news and (name in people or (member.id not in said and not _is_placed(incident, name, context))):
                people[name] = member.model_copy(update={"id": name})
        has_risen = after.count > (before.count if before else 0)
        members, count = list(people.values()), max(crew.count, after.count if has_risen else 0)
    report = UnitWithCrew.model_construct(unit=unit, kind=after.kind, members=members, count=count)
    return crew_fields(incident, report, context) | {"from_snapshot": True}


def _is_placed(incident: Incident, member: str, context: ReportContext) -> bool:
    """Whether a report has put this person somewhere since the time that is being decided."""
    return member in incident.people and incident.people[member].moved_at > context.at


def _rostered(unit: str, count: int, context: ReportContext) -> list[CrewMember]:
    """List today's crew, unless fewer came than it has and nobody has said who."""
    roster = context.rosters.get(agency_of(unit))
    crew = roster.crews.get(unit) if roster else None
    return [_as_listed(one) for one in crew.members] if crew and not 0 < count < len(crew.members) else []


def _as_listed(person: Person | Member) -> CrewMember:
    return CrewMember.model_construct(id=person.id, name=person.name, role=person.role, radio=person.radio)


def _differs(incident: Incident, listed: CrewChanged) -> bool:
    crew = incident.crews.get(listed.unit)
    if crew is None or (listed.kind, listed.count) != (crew.kind, crew.count):
        return True
    known = {one: vars(incident.people[one]) for one in crew.members}
    return any(
        member.id not in known or any(value and known[member.id][field] != value for field, value in member)
        for member in listed.members
    )
