"""Works out whom a mayday, a PAR answer or a report of a missing member is about. It never guesses."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from fireground_contracts.context import ReportContext
from fireground_contracts.names import agency_of, bare, closest, meanings, qualify, same_words, spelled_like
from fireground_scene.people import Person
from fireground_scene.sightings import carrier_of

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
    present = closest(unit, [], [one for one in spelled_like(unit, incident.crews) if incident.crews[one].on_scene])
    present = (
        [] if qualify(unit, context.agency) in incident.crews and bare(unit) not in map(bare, present) else present
    )
    return present or meanings(unit, context.agency, incident.crews)


def members_called(incident: Incident, member: str, units: Sequence[str], context: ReportContext) -> list[str]:
    """List the members that an ID could mean, preferring those on these units."""
    alike = spelled_like(member, incident.people)
    is_exact = any(member in (one, bare(one)) for one in alike)
    on_them = [
        one for one in alike if incident.people[one].unit in units and (not is_exact or member in (one, bare(one)))
    ]
    # A crew that was given by count has members that the incident has never heard of. They are of its agency.
    name = qualify(member, agency_of(units[0])) if len(units) == 1 else member
    return on_them or members_meant(incident, name, context)


def members_meant(incident: Incident, member: str, context: ReportContext) -> list[str]:
    """List the members that an ID could mean: those whom the incident knows, or else someone on the roster."""
    own = qualify(member, context.agency)
    if own in incident.people:
        return [own]
    roster = context.rosters.get(agency_of(own))
    rostered: Collection[str] = roster.people if roster else ()
    found = meanings(member, context.agency, incident.people)
    if own in rostered and found[0] in rostered:  # The roster has both spellings, so they are two people.
        return [own]
    listed = closest(own, [], rostered)
    is_anothers = agency_of(found[0]) != agency_of(own)
    return listed if listed and (is_anothers or found[0] not in incident.people) else found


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
    listed = carrier_of(None, member, [], roster.sightings) if roster else None
    return Person(member, name=listed.name if listed else None)


def is_known(incident: Incident, member: str, context: ReportContext) -> bool:
    """Whether an ID is that of a real person, and not perhaps a placeholder such as `UNKNOWN`."""
    roster = context.rosters.get(agency_of(member))
    return member in incident.people or bool(roster and carrier_of(None, member, [], roster.sightings))
