"""Fold the events that say who is where."""

from datetime import datetime

from fireground_contracts import facts
from fireground_contracts.chain import LONG_AGO
from fireground_contracts.resolving import same_words

from .incident import Crew, Incident, Person, Rescue, Someone


def named(incident: Incident, unit: str, at: datetime, arrives: bool = True) -> Crew:
    """A report names a unit: unless it left after that, it is here, checked in or not."""
    crew = _crew(incident, unit)
    if not crew.on_scene and (crew.status == "responding" or at > crew.status_at):
        crew.not_checked_in = True
        if arrives or crew.status == "left":
            _arrive(incident, crew, at)
    return crew


def heard_of(incident: Incident, unit: str, at: datetime) -> Crew:
    """As `named`, but one member's trouble does not bring back a crew that has left: `Incident.held` keeps them."""
    crew = _crew(incident, unit)
    return crew if crew.status == "left" else named(incident, unit, at)


def dispatched(incident: Incident, fact: facts.UnitDispatched, at: datetime) -> None:
    crew = _crew(incident, fact.unit)
    if crew.status == "left" and at >= crew.status_at:
        crew.status, crew.status_at = "responding", at
        crew.assignment = crew.division = crew.location = None
    # What a CAD believes is on the way says nothing of a crew that has been counted on scene.
    if not (crew.on_scene and crew.count and not crew.not_checked_in):
        _list(incident, crew, fact, at)


def checked_in(incident: Incident, fact: facts.UnitCheckedIn, at: datetime) -> None:
    crew = _crew(incident, fact.unit)
    crew.arrived_at = min(crew.arrived_at or at, at)
    if crew.status != "left" or at >= crew.status_at:
        if crew.status == "left":
            crew.assignment = crew.division = crew.location = None
        crew.not_checked_in = False
        _tune(incident, crew, fact.channel, at)
        was_on_scene, crew.status, crew.status_at = crew.on_scene, "on_scene", max(crew.status_at, at)
        _list(incident, crew, fact, at)
        if not was_on_scene:
            _arrive(incident, crew, at)


def assigned(incident: Incident, fact: facts.UnitAssigned, at: datetime) -> None:
    waits = fact.assignment in ("rit", "staging") and not fact.hazard_zone
    is_responding = fact.unit in incident.crews and incident.crews[fact.unit].status == "responding"
    crew = named(incident, fact.unit, at, arrives=not (waits and is_responding))
    if _take_assignment(incident, crew, fact.hazard_zone, at):
        crew.assignment, crew.division, crew.location = fact.assignment, fact.division, fact.location
        crew.depth_ft = fact.depth_ft


def rit_deployed(incident: Incident, fact: facts.RitDeployed, at: datetime) -> None:
    crew = named(incident, fact.unit, at)
    served = crew.rescue.maydays if crew.rescue and fact.maydays else []
    if _take_assignment(incident, crew, True, at):
        crew.assignment, crew.division, crew.location, crew.depth_ft = "rescue", None, fact.entry, None
        crew.rescue = Rescue(at, at, list(dict.fromkeys(served + fact.maydays)))
    for mayday in filter(None, map(incident.maydays.get, fact.maydays)):
        mayday.rit_at = min(mayday.rit_at or at, at)
    if not fact.maydays:
        incident.rit_without_mayday.add(incident.mode)


def rit_reported(incident: Incident, fact: facts.RitReported, at: datetime) -> None:
    for crew in [named(incident, fact.unit, at)] if fact.unit else incident.crews.values():
        if crew.rescue and at >= crew.rescue.heard_at:
            crew.rescue.heard_at, crew.rescue.status = at, fact.status or crew.rescue.status


def checked_out(incident: Incident, fact: facts.UnitCheckedOut, at: datetime) -> None:
    crew = _crew(incident, fact.unit)
    if at >= max(crew.status_at, crew.assigned_at, crew.heard_at):
        _take_assignment(incident, crew, False, at)
        crew.status, crew.status_at, crew.not_checked_in, crew.elsewhere = "left", at, False, False
        crew.depth_ft = None
        for member in crew.members:
            incident.breathing.pop(member, None)


def elsewhere(incident: Incident, fact: facts.UnitElsewhere, at: datetime) -> None:
    _crew(incident, fact.unit).elsewhere = fact.elsewhere


def member_checked_in(incident: Incident, fact: facts.MemberCheckedIn, at: datetime) -> None:
    person = _person(incident, fact.member)
    person.name, person.radio = fact.name or person.name, fact.radio or person.radio
    crew = named(incident, fact.unit, at) if fact.unit else None
    if at >= person.moved_at:
        _move(incident, person, crew, at)
    found(incident, Someone(fact.member, fact.unit, fact.name), at)


def member_checked_out(incident: Incident, fact: facts.MemberCheckedOut, at: datetime) -> None:
    someone = Someone(fact.member, fact.unit, fact.name)
    person = _person(incident, fact.member) if fact.member else Person("")
    if at >= person.moved_at:
        crew = incident.counted_in(someone)
        called = (fact.member or fact.name or "").casefold()
        is_one_of_the_unnamed = crew and crew.unnamed and person.id not in crew.members and called not in crew.gone
        if crew and is_one_of_the_unnamed and not incident.in_mayday(someone):
            crew.unnamed -= 1
            crew.gone.add(called)
        last_unit = person.unit
        _move(incident, person, None, at)
        person.alone, person.left, person.unit = False, True, last_unit
        incident.breathing.pop(person.id, None)
    found(incident, someone, at)


def member_missing(incident: Incident, fact: facts.MemberMissing, at: datetime) -> None:
    someone = Someone(fact.member, fact.unit, fact.name)
    if fact.unit:
        heard_of(incident, fact.unit, at)
    if not incident.in_mayday(someone):
        lost(incident, someone, at)


def lost(incident: Incident, someone: Someone, at: datetime) -> None:
    earlier = next((other for other in incident.missing if someone.is_same(other)), someone)
    incident.missing[earlier] = max(incident.missing.get(earlier, at), at)


def found(incident: Incident, someone: Someone, at: datetime) -> None:
    """A sighting from before they went missing finds nobody, and nor does a name that two people have."""
    if sum(same_words(person.name, someone.name) for person in incident.people.values() if incident.missing) > 1:
        someone = someone._replace(name=None) if someone.member else someone
    incident.missing = {one: since for one, since in incident.missing.items() if at < since or not someone.is_same(one)}


def role_assigned(incident: Incident, fact: facts.RoleAssigned, at: datetime) -> None:
    named(incident, fact.unit, at)
    if at >= incident.roles_at.get(fact.role, LONG_AGO):
        incident.roles[fact.role], incident.roles_at[fact.role] = fact.unit, at


def air_reported(incident: Incident, fact: facts.AirReported, at: datetime) -> None:
    person = _person(incident, fact.member)
    crew = incident.crews.get(person.unit or "")
    spent = (crew is not None and at < crew.outside_at) or (person.left and at < person.moved_at)
    if at >= person.air_at and not spent:
        person.air_psi, person.air_percent, person.air_at = fact.psi, 100 * fact.psi / fact.capacity_psi, at
        incident.breathing[person.id] = person


def channel_moved(incident: Incident, fact: facts.ChannelMoved, at: datetime) -> None:
    for unit in fact.units:
        _tune(incident, named(incident, unit, at), fact.to, at)


def _tune(incident: Incident, crew: Crew, channel: str | None, at: datetime) -> None:
    if at < crew.channel_at:
        return
    for mayday in incident.open_maydays.values():
        if crew.id in mayday.units and channel not in (crew.channel, mayday.known.mayday_channel):
            mayday.wrong_channel = mayday.wrong_channel or f"has had its unit moved to {channel}"
    crew.channel, crew.channel_at = channel, at


def _crew(incident: Incident, unit: str) -> Crew:
    return incident.crews.get(unit) or incident.crews.setdefault(unit, Crew(unit))


def _person(incident: Incident, member: str) -> Person:
    return incident.people.get(member) or incident.people.setdefault(member, Person(member))


def _arrive(incident: Incident, crew: Crew, at: datetime) -> None:
    crew.status, crew.status_at, crew.arrived_at = "on_scene", max(crew.status_at, at), crew.arrived_at or at
    crew.channel = crew.channel or incident.channel
    # Whoever has joined another crew meanwhile is counted there.
    for person in [incident.people[member] for member in crew.members]:
        if incident.crew_of(person) not in (None, crew):
            crew.members.remove(person.id)
        else:
            _move(incident, person, crew, max(person.moved_at, at))


def _list(incident: Incident, crew: Crew, fact: facts.CrewListed, at: datetime) -> None:
    crew.kind = fact.kind or crew.kind
    if at < crew.listed_at or (not fact.count and isinstance(fact, facts.UnitDispatched)):
        return
    moved_since = [member for member in crew.members if incident.people[member].moved_at > at]
    crew.members, crew.unnamed, crew.listed_at = moved_since, fact.count - len(fact.members), at
    for member in fact.members:
        person = _person(incident, member.id)
        person.name, person.role = member.name or person.name, member.role or person.role
        person.radio = member.radio or person.radio
        if crew.on_scene and at >= person.moved_at:
            _move(incident, person, crew, at)
        elif not crew.on_scene and person.id not in crew.members:
            crew.members.append(person.id)
            person.unit = person.unit or (None if person.alone else crew.id)


def _move(incident: Incident, person: Person, crew: Crew | None, at: datetime) -> None:
    before = incident.crews.get(person.unit or "")
    if before and before is not crew and person.id in before.members:
        before.members.remove(person.id)
    if crew and person.id not in crew.members:
        crew.members.append(person.id)
    person.unit, person.alone, person.left, person.moved_at = crew.id if crew else None, crew is None, False, at


def _take_assignment(incident: Incident, crew: Crew, inside: bool, at: datetime) -> bool:
    """False if a newer one stands."""
    if crew.status == "left" and inside:
        return False
    was_inside = bool(crew.entries)
    crew.go(inside, at)
    if inside:
        incident.first_entry_at = min(incident.first_entry_at or at, at)
    elif was_inside:
        for member in crew.members:
            if incident.people[member].air_at <= at:
                incident.breathing.pop(member, None)
    if at < crew.assigned_at:
        return False
    crew.assigned_at, crew.rescue = at, None
    return True
