"""The steps by which crews and people arrive, change crews, and go into and out of the hazard zone."""

from bisect import bisect_right, insort
from datetime import datetime

from fireground_contracts.subjects.crews import CrewListed, UnitDispatched

from .people import Crew, Person
from .scene import Scene


def crew_named(scene: Scene, unit: str) -> Crew:
    """Return a unit's crew. A unit that the scene has not heard of is added as responding."""
    if unit not in scene.crews:
        scene.crews[unit] = Crew(unit)
    return scene.crews[unit]


def person_named(scene: Scene, member: str) -> Person:
    if member not in scene.people:
        scene.people[member] = Person(member)
    return scene.people[member]


def mark_present(scene: Scene, unit: str, at: datetime, arrives: bool = True) -> Crew:
    """Take a unit that a report names to be on scene, checked in or not, unless it left after the report's time."""
    crew = crew_named(scene, unit)
    if not crew.on_scene and (crew.status == "responding" or at > crew.status_at):
        crew.not_checked_in = True
        if arrives or crew.status == "left":
            arrive(scene, crew, at)
    scene.placing_changed |= crew.not_checked_in
    return crew


def mark_present_unless_left(scene: Scene, unit: str, at: datetime) -> Crew:
    """Do as `mark_present`, but leave a crew that has left. One member's trouble does not bring back the others."""
    crew = crew_named(scene, unit)
    return crew if crew.status == "left" else mark_present(scene, unit, at)


def arrive(scene: Scene, crew: Crew, at: datetime) -> None:
    crew.status, crew.status_at, crew.arrived_at = "on_scene", max(crew.status_at, at), crew.arrived_at or at
    crew.channel = crew.channel or scene.working_channel(at)
    for person in [scene.people[member] for member in crew.members]:
        # Someone who has joined another crew meanwhile is counted there.
        if scene.crew_of(person) not in (None, crew):
            crew.members.remove(person.id)
        else:
            move_person(scene, person, crew, max(person.moved_at, at))


def set_members(scene: Scene, crew: Crew, listed: CrewListed, at: datetime) -> None:
    """Replace a crew's members with a report's list, unless a newer list stands."""
    is_newest = at >= crew.listed_at
    crew.kind = (listed.kind or crew.kind) if is_newest else (crew.kind or listed.kind)
    if not is_newest or (not listed.count and isinstance(listed, UnitDispatched)):
        return
    before, count_before, doubt = crew.members, crew.count, scene.doubts.get(crew.id)
    # A list takes nobody off who joined later, or who is in doubt.
    staying = [one for one in before if scene.people[one].moved_at > at or (doubt and one in doubt.members)]
    crew.members, crew.unnamed, crew.listed_at = staying, listed.count - len(listed.members), at
    scene.also_listed = {member: unit for member, unit in scene.also_listed.items() if unit != crew.id}
    for member in listed.members:
        person = person_named(scene, member.id)
        describe(person, member.name, member.radio, at, member.role)
        if not crew.on_scene:
            crew.members += [] if person.id in crew.members else [person.id]
            person.unit = person.unit or (None if person.alone else crew.id)
        elif person.id not in before and _must_stay_where_they_are(scene, person, crew):
            scene.also_listed[person.id] = crew.id
        elif at >= person.moved_at:
            move_person(scene, person, crew, at)
    for dropped in [scene.people[one] for one in before if one not in crew.members]:
        if dropped.unit == crew.id:
            _drop_from_list(scene, dropped, at)
    if doubt:
        crew.unnamed = max(min(crew.unnamed, listed.count - len(crew.members)), count_before - len(crew.members), 0)


def describe(person: Person, name: str | None, radio: str | None, at: datetime, role: str | None = None) -> None:
    """Note what a report says of a person. A late report only fills in what is not known."""
    if at >= person.moved_at:
        person.name, person.radio, person.role = name or person.name, radio or person.radio, role or person.role
    else:
        person.name, person.radio, person.role = person.name or name, person.radio or radio, person.role or role


def _must_stay_where_they_are(scene: Scene, person: Person, listing: Crew) -> bool:
    """Whether another unit's list is too little to move someone, because they are inside or not accounted for."""
    if person.unit in (None, listing.id):
        return False
    doubt = scene.doubts.get(str(person.unit))
    return bool(scene.inside_since(person) or (doubt and person.id in doubt.members))


def _drop_from_list(scene: Scene, person: Person, at: datetime) -> None:
    """A crew no longer lists this person. If another unit does, that says which of the two they are on."""
    scene.own_clocks.pop(person.id, None)
    other = scene.crews.get(scene.also_listed.pop(person.id, ""))
    if other and other.on_scene:
        move_person(scene, person, other, at)


def move_person(
    scene: Scene, person: Person, crew: Crew | None, at: datetime, entered_at: datetime | None = None
) -> None:
    """Put a person on this crew, or on none. Their time inside goes with them, or else starts at `entered_at`."""
    before, since = scene.crews.get(person.unit or ""), scene.inside_since(person) or entered_at
    if before is not crew or person.left:
        scene.own_clocks.pop(person.id, None)
        if crew and crew.entries and since:
            scene.own_clocks[person.id] = since
    if before and before is not crew and person.id in before.members:
        before.members.remove(person.id)
    if crew and person.id not in crew.members:
        crew.members.append(person.id)
    person.unit, person.alone, person.left, person.moved_at = crew.id if crew else None, crew is None, False, at
    person.effort.note_assignment(crew.assignment if crew else None, bool(crew and crew.entries), at)


def reassign(scene: Scene, crew: Crew, assignment: str | None, inside: bool, at: datetime) -> bool:
    """Give a crew an assignment in or out of the hazard zone. Returns False if a newer assignment stands."""
    since = crew.inside_since
    if inside:
        if crew.status == "left":
            return False
        if at >= crew.outside_at:
            insort(crew.entries, at)
        scene.first_entry_at = min(scene.first_entry_at or at, at)
    else:
        crew.outside_at = max(crew.outside_at, at)
        del crew.entries[: bisect_right(crew.entries, at)]
        if since and since <= at:
            crew.last_stay = (since, at)
            for member in crew.members:
                come_out(scene, scene.people[member], at)
    scene.placing_changed |= bool(since) != bool(crew.entries)
    if at < crew.assigned_at:
        return False
    crew.assignment, crew.assigned_at, crew.rescue = assignment, at, None
    crew.effort.note_assignment(assignment, inside, at)
    for member in crew.members:
        if not scene.held_since(member):
            scene.people[member].effort.note_assignment(assignment, inside, at)
    return True


def come_out(scene: Scene, person: Person, at: datetime) -> None:
    """End a person's time inside and drop their air reading, unless they are in trouble there."""
    if person.moved_at <= at:
        scene.own_clocks.pop(person.id, None)
    if person.air and person.air.at <= at and not scene.held_since(person.id):
        scene.current_air.pop(person.id, None)


def set_channel(scene: Scene, crew: Crew, channel: str | None, at: datetime) -> None:
    if at >= crew.channel_at:
        if channel != crew.channel:
            scene.retuned.append(crew)
        crew.channel, crew.channel_at = channel, at
