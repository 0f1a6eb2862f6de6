"""Works out whom a mayday, a PAR answer or a report of a missing member is about. It never guesses."""

from collections.abc import Sequence
from typing import NamedTuple

from fireground_contracts.context import ReportContext
from fireground_contracts.names import agency_of, bare, meanings, qualify, same_words
from fireground_scene.scene import Person

from .state import Incident


class Identity(NamedTuple):
    unit: str | None
    member: str | None
    name: str | None
    candidates: list[str]
    """The units that could be meant, if the unit is not certain."""
    namesakes: list[str]
    """The members who could be meant, if the member is not certain."""


def units_called(incident: Incident, unit: str, context: ReportContext) -> list[str]:
    """List the units that a name could mean. The caller's own is not preferred: two Engine 1s sound the same."""
    present = [crew.id for crew in incident.on_scene() if bare(crew.id) == unit]
    return present or meanings(unit, context.agency, incident.crews)


def members_called(incident: Incident, member: str, units: Sequence[str], context: ReportContext) -> list[str]:
    """List the members that an ID could mean, preferring those on these units."""
    on_them = [p.id for p in incident.people.values() if p.unit in units and member in (p.id, bare(p.id))]
    agency = agency_of(units[0]) if len(units) == 1 else context.agency
    # A guest's crew that was given by count has members that the incident has never heard of.
    return on_them or (
        [qualify(member, agency)] if agency != context.agency else meanings(member, agency, incident.people)
    )


def identify(
    incident: Incident, units: Sequence[str], member: str | None, name: str | None, context: ReportContext
) -> Identity:
    if member:
        members = members_called(incident, member, units, context)
        named = [one for one in members if one in incident.people and same_words(incident.people[one].name, name)]
        members = named or members
    else:
        members = [person.id for person in _named(incident, units, name)]
    people = [incident.people.get(one) or _rostered(one, context) for one in members]
    if len(people) == 1:
        units = [people[0].unit] if people[0].unit else units
        member, name = people[0].id, people[0].name or name
    else:
        member = None
    if len(units) == 1:
        return Identity(units[0], member, name, [], [] if member else members)
    theirs = list(dict.fromkeys(person.unit for person in people if person.unit))
    return Identity(None, member, name, list(units) or theirs, [] if member else members)


def _named(incident: Incident, units: Sequence[str], name: str | None) -> list[Person]:
    named = [p for p in incident.people.values() if (p.unit in units or not units) and same_words(p.name, name)]
    return [person for person in named if person.alone or incident.crew_of(person)] or named


def _rostered(member: str, context: ReportContext) -> Person:
    roster = context.rosters.get(agency_of(member))
    listed = roster.find(None, qualify(member, context.agency)) if roster else []
    return Person(member, name=listed[0][1].name if listed else None)
