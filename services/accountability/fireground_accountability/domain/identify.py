"""Who is meant, when it matters too much to guess."""

from collections.abc import Sequence
from typing import NamedTuple

from fireground_contracts.names import agency_of, bare, qualify
from fireground_contracts.resolving import meanings, same_words

from .incident import Incident, Origin, Person


class Identity(NamedTuple):
    unit: str | None
    member: str | None
    name: str | None
    candidates: list[str]
    """Units that could be meant."""
    namesakes: list[str]
    """Members who could be."""


def units_called(incident: Incident, unit: str, origin: Origin) -> list[str]:
    """Unlike elsewhere, the caller's own unit is not preferred: on the radio, two Engine 1s sound the same."""
    present = [crew.id for crew in incident.on_scene() if bare(crew.id) == unit]
    return present or meanings(unit, origin.agency, incident.crews)


def members_called(incident: Incident, member: str, units: Sequence[str], origin: Origin) -> list[str]:
    on_them = [p.id for p in incident.people.values() if p.unit in units and member in (p.id, bare(p.id))]
    agency = agency_of(units[0]) if len(units) == 1 else origin.agency
    # A guest's crew that was given by count has members that the incident has never heard of.
    return on_them or (
        [qualify(member, agency)] if agency != origin.agency else meanings(member, agency, incident.people)
    )


def identify(
    incident: Incident, units: Sequence[str], member: str | None, name: str | None, origin: Origin
) -> Identity:
    if member:
        members = members_called(incident, member, units, origin)
        named = [one for one in members if one in incident.people and same_words(incident.people[one].name, name)]
        members = named or members
    else:
        members = [person.id for person in _named(incident, units, name)]
    people = [incident.people.get(one) or _rostered(one, origin) for one in members]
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


def _rostered(member: str, origin: Origin) -> Person:
    roster = origin.rosters.get(agency_of(member))
    listed = roster.carrying(None, qualify(member, origin.agency)) if roster else []
    return Person(member, name=listed[0][1].name if listed else None)
