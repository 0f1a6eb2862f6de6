"""How people come into doubt, and how it ends. Doubt about a person ends only with a report about that person."""

from datetime import datetime

from fireground_contracts.names import same_words
from fireground_contracts.subjects.maydays import FOUND

from .moves import come_out
from .people import Crew, CrewDoubt, Someone
from .scene import Scene


def time_inside(scene: Scene, someone: Someone, at: datetime) -> datetime | None:
    """If someone who is reported in trouble is inside, or was at this time, return when they went in."""
    for other, held_since in scene.held_inside():
        if someone.is_same(other):
            return held_since
    person = scene.people.get(someone.member or "")
    crew = scene.crews.get((person.unit if person else None) or someone.unit or "")
    if person and (since := scene.inside_since(person)):
        return since
    if crew is None or (person and person.left and person.moved_at <= at):
        return None
    doubt = scene.doubts.get(crew.id)
    return crew.inside_at(at) or (doubt.inside_since if doubt else None)


def mark_missing(scene: Scene, someone: Someone, at: datetime) -> None:
    """Note that someone is missing, unless a newer report has said where they are."""
    person = scene.people.get(someone.member or "")
    if person and person.seen_at > at:
        return
    if maydays := [number for number, other in scene.down.items() if someone.is_same(other)]:
        scene.missing_in_mayday.update({one: max(at, scene.missing_in_mayday.get(one, at)) for one in maydays})
        return
    since = time_inside(scene, someone, at)
    someone = next((other for other in scene.missing if someone.is_same(other)), someone)
    scene.missing[someone] = max(scene.missing.get(someone, at), at)
    if since:
        scene.missing_inside[someone] = since


def mark_found(scene: Scene, someone: Someone, at: datetime) -> None:
    """End the doubt about someone. An older sighting does not count, and nor does a name that two people have."""
    if person := scene.people.get(someone.member or ""):
        person.seen_at = max(person.seen_at, at)
    if not scene.anyone_in_doubt:
        return
    if someone.member and sum(same_words(other.name, someone.name) for other in scene.people.values()) > 1:
        someone = someone._replace(name=None)
    found = [one for one, since in scene.missing.items() if at >= since and someone.is_same(one)]
    for one in found:
        del scene.missing[one]
        scene.missing_inside.pop(one, None)
    # Someone who was sought by name, or by a mayday, is one of those whom their crew lacked.
    was_sought = bool(found) or someone.mayday is not None
    for unit, doubt in list(scene.doubts.items()):
        is_unlisted = someone.unit == unit and not (person and person.id in doubt.members)
        if at < doubt.since or not (someone.member in doubt.members or is_unlisted):
            continue
        doubt.members.discard(someone.member or "")
        doubt.lacking -= was_sought
        if doubt.lacking <= 0 or not (doubt.members or doubt.unnamed):
            end_crew_doubt(scene, unit, at)
    if person and not scene.inside_since(person) and not person.alone:
        come_out(scene, person, at)


def doubt_crew(scene: Scene, crew: Crew, lacking: int | None, at: datetime) -> None:
    """Put a crew's people in doubt: this many of them after a short count, or all of them if the crew is silent."""
    if at < crew.agreed_at:
        return
    sought = [one for one in (*scene.down.values(), *scene.missing) if one.unit == crew.id]
    members = {member for member in crew.members if scene.people[member].seen_at <= at} - {one.member for one in sought}
    earlier = scene.doubts.get(crew.id)
    scene.doubts[crew.id] = CrewDoubt(
        why="no_answer" if lacking is None else "short_count",
        since=max(at, earlier.since) if earlier else at,
        members=members,
        unnamed=crew.unnamed if crew.count else 1,
        lacking=lacking or max(len(members) + crew.unnamed, 1),
        inside_since=crew.inside_at(at) or (earlier.inside_since if earlier else None),
    )


def end_crew_doubt(scene: Scene, unit: str, at: datetime) -> None:
    if (doubt := scene.doubts.get(unit)) and at >= doubt.since:
        del scene.doubts[unit]
        for person in (scene.people[member] for member in doubt.members):
            if not scene.inside_since(person):
                come_out(scene, person, at)


def open_mayday(scene: Scene, number: int, someone: Someone, at: datetime) -> None:
    """Note whom an open mayday is for. If that is put right later, their time inside is worked out again."""
    before = scene.down.get(number)
    is_someone_else = before and (before.unit != someone.unit or before.member not in (None, someone.member))
    if is_someone_else:
        scene.down_inside.pop(number, None)
        scene.missing_in_mayday.pop(number, None)
    declared_at = scene.declared_at.setdefault(number, at)
    if since := scene.down_inside.get(number) or time_inside(scene, someone, declared_at):
        scene.down_inside[number] = since
    scene.down[number] = someone


def end_mayday(scene: Scene, number: int, outcome: str, at: datetime) -> None:
    """End a mayday. Only an outcome that says that the person was found ends any doubt about them."""
    someone, missing_at = scene.mayday_for.get(number), scene.missing_in_mayday.pop(number, None)
    since = scene.down_inside.pop(number, None)
    scene.down.pop(number, None)
    if someone is None:
        return
    if outcome in FOUND:
        mark_found(scene, someone, at)
        doubt = scene.doubts.get(someone.unit or "")
        is_for_the_crew = number in scene.maydays_for_crews and not (someone.member or someone.name)
        if someone.unit and doubt and doubt.why == "no_answer" and is_for_the_crew:
            end_crew_doubt(scene, someone.unit, at)
    is_still_missing = missing_at and outcome != "duplicate" and (outcome not in FOUND or missing_at > at)
    if outcome == "effort_terminated" or is_still_missing:
        mark_missing(scene, someone, max(at, missing_at or at))
        if since and someone in scene.missing:
            scene.missing_inside[someone] = since
