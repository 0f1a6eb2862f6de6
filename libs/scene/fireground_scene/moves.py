"""The steps by which crews and people arrive, change places, go missing and are found."""

from bisect import bisect_right, insort
from datetime import datetime

from fireground_contracts.names import same_words
from fireground_contracts.subjects.crews import CrewListed, UnitDispatched

from .scene import Crew, Person, Scene, Someone


def crew_named(scene: Scene, unit: str) -> Crew:
    """Return a unit's crew. A unit that the scene has not heard of is added as responding."""
    return scene.crews.get(unit) or scene.crews.setdefault(unit, Crew(unit))


def person_named(scene: Scene, member: str) -> Person:
    return scene.people.get(member) or scene.people.setdefault(member, Person(member))


def mark_present(scene: Scene, unit: str, at: datetime, arrives: bool = True) -> Crew:
    """Take a unit that a report names to be on scene, checked in or not, unless it left after the report's time."""
    crew = crew_named(scene, unit)
    if not crew.on_scene and (crew.status == "responding" or at > crew.status_at):
        crew.not_checked_in = True
        if arrives or crew.status == "left":
            arrive(scene, crew, at)
    return crew


def mark_present_unless_left(scene: Scene, unit: str, at: datetime) -> Crew:
    """Do as `mark_present`, but leave a crew that has left. One member's trouble does not bring back the others."""
    crew = crew_named(scene, unit)
    return crew if crew.status == "left" else mark_present(scene, unit, at)


def arrive(scene: Scene, crew: Crew, at: datetime) -> None:
    crew.status, crew.status_at, crew.arrived_at = "on_scene", max(crew.status_at, at), crew.arrived_at or at
    crew.channel = crew.channel or scene.default_channel
    for person in [scene.people[member] for member in crew.members]:
        # Someone who has joined another crew meanwhile is counted there.
        if scene.crew_of(person) not in (None, crew):
            crew.members.remove(person.id)
        else:
            move_person(scene, person, crew, max(person.moved_at, at))


def set_members(scene: Scene, crew: Crew, listed: CrewListed, at: datetime) -> None:
    """Replace a crew's members with a report's list, unless a newer list stands."""
    crew.kind = listed.kind or crew.kind
    if at < crew.listed_at or (not listed.count and isinstance(listed, UnitDispatched)):
        return
    joined_since = [member for member in crew.members if scene.people[member].moved_at > at]
    crew.members, crew.unnamed, crew.listed_at = joined_since, listed.count - len(listed.members), at
    for member in listed.members:
        person = person_named(scene, member.id)
        person.name, person.role = member.name or person.name, member.role or person.role
        person.radio = member.radio or person.radio
        if crew.on_scene and at >= person.moved_at:
            move_person(scene, person, crew, at)
        elif not crew.on_scene and person.id not in crew.members:
            crew.members.append(person.id)
            person.unit = person.unit or (None if person.alone else crew.id)


def move_person(scene: Scene, person: Person, crew: Crew | None, at: datetime) -> None:
    """Put a person on this crew, or on none."""
    before = scene.crews.get(person.unit or "")
    if before and before is not crew and person.id in before.members:
        before.members.remove(person.id)
    if crew and person.id not in crew.members:
        crew.members.append(person.id)
    person.unit, person.alone, person.left, person.moved_at = crew.id if crew else None, crew is None, False, at


def reassign(scene: Scene, crew: Crew, inside: bool, at: datetime) -> bool:
    """Move a crew into or out of the hazard zone. Returns False if a newer assignment stands."""
    if inside:
        if crew.status == "left":
            return False
        if at >= crew.outside_at:
            insort(crew.entries, at)
        scene.first_entry_at = min(scene.first_entry_at or at, at)
    else:
        for member in crew.members if crew.entries else ():
            if scene.people[member].air_at <= at:
                scene.current_air.pop(member, None)
        crew.outside_at = max(crew.outside_at, at)
        del crew.entries[: bisect_right(crew.entries, at)]
    if at < crew.assigned_at:
        return False
    crew.assigned_at, crew.rescue = at, None
    return True


def set_channel(scene: Scene, crew: Crew, channel: str | None, at: datetime) -> None:
    if at >= crew.channel_at:
        if channel != crew.channel:
            scene.retuned.append(crew)
        crew.channel, crew.channel_at = channel, at


def mark_missing(scene: Scene, someone: Someone, at: datetime) -> None:
    earlier = next((other for other in scene.missing if someone.is_same(other)), someone)
    scene.missing[earlier] = max(scene.missing.get(earlier, at), at)


def mark_found(scene: Scene, someone: Someone, at: datetime) -> None:
    """End someone's being missing. An older sighting does not count, and nor does a name that two people have."""
    if not scene.missing:
        return
    if someone.member and sum(same_words(person.name, someone.name) for person in scene.people.values()) > 1:
        someone = someone._replace(name=None)
    scene.missing = {one: since for one, since in scene.missing.items() if at < since or not someone.is_same(one)}
