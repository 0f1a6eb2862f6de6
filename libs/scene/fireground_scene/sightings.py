"""Lists who is at an incident, and finds the person or the unit that a call for help names."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime

from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import agency_of, closest
from fireground_contracts.whereabouts import Sighting, Standing

from .people import Crew
from .scene import Scene


def sightings_of(scene: Scene, host: str) -> list[Sighting]:
    """List every unit and person that the incident knows, each with how closely they are tied to it."""
    sightings, inside = [], scene.inside_by_unit()
    in_trouble = [*scene.down.values(), *scene.missing]
    called_units, called_members = {one.unit for one in in_trouble}, {one.member for one in in_trouble}
    listed = set()
    for crew in scene.crews.values():
        standing = _standing(crew, crew.id in called_units)
        own_word = agency_of(crew.id) in {agency or host for agency in crew.listed_by or [None]}
        since = _seconds(crew.status_at if crew.on_scene else crew.listed_at)
        sightings.append(
            Sighting(Standing.INSIDE if crew.id in inside and crew.on_scene else standing, own_word, since, crew.id)
        )
        for member in crew.members:
            person = scene.people[member]
            theirs = min(standing, Standing.ON_SCENE) if member in called_members else standing
            if crew.entries or scene.held_since(member):
                theirs = Standing.IN_TROUBLE_INSIDE if member in called_members else Standing.INSIDE
            elif theirs == Standing.CALLED and not crew.on_scene:
                theirs = Standing.LEFT
            moved = _seconds(person.moved_at) or since
            sightings.append(Sighting(theirs, own_word, moved, crew.id, member, person.name, person.radio))
            listed.add(member)
    for person in scene.people.values():
        if person.id not in listed:
            here = Standing.ON_SCENE if person.alone or person.id in called_members else Standing.LEFT
            standing, since = (
                Standing.IN_TROUBLE_INSIDE if scene.held_since(person.id) else here,
                _seconds(person.moved_at),
            )
            own_word = agency_of(person.id) == host
            sightings.append(Sighting(standing, own_word, since, person.unit, person.id, person.name, person.radio))
    for one in in_trouble:
        if one.member and one.member not in scene.people:
            standing = Standing.INSIDE if scene.held_since(one.member) else Standing.CALLED
            sightings.append(Sighting(standing, agency_of(one.member) == host, 0, one.unit, one.member, one.name))
    return sightings


def _standing(crew: Crew, has_called: bool) -> Standing:
    only_called = has_called and crew.not_checked_in and not crew.assignment
    if crew.on_scene and not only_called:
        return Standing.ON_SCENE
    if has_called:
        return Standing.CALLED
    return Standing.RESPONDING if crew.status == "responding" else Standing.LEFT


def _seconds(moment: datetime) -> float:
    return 0 if moment == LONG_AGO else moment.timestamp()


def name_in(sighting: Sighting, kind: str) -> str | None:
    """Return the `unit`, `member` or `radio` that a sighting is of, with its agency."""
    if kind == "radio":
        # A radio's ID may hold a colon, which would be taken for the end of an agency's name.
        return (
            sighting.radio and f"{agency_of(sighting.member or sighting.unit or '')}:{sighting.radio.replace(':', ';')}"
        )
    if kind == "unit":
        return None if sighting.member or sighting.radio else sighting.unit
    return sighting.member


def sightings_called(kind: str, name: str, agencies: Collection[str], among: Iterable[Sighting]) -> list[Sighting]:
    """List the sightings of the unit, member or radio that a name means. Those of the given agencies come first."""
    by_name: defaultdict[str, list[Sighting]] = defaultdict(list)
    for sighting in among:
        if known := name_in(sighting, kind):
            by_name[known].append(sighting)
    meant = closest(name.replace(":", ";") if kind == "radio" else name, agencies, by_name)
    return [sighting for known in meant for sighting in by_name[known]]


def carrier_of(
    radio: str | None, member: str | None, agencies: Collection[str], *sources: Iterable[Sighting]
) -> Sighting | None:
    """Find the person with this ID or, if none is given, this radio, in the first of the sources that knows them.

    A radio belongs to whoever was given it last. If several people of one crew share it, it names only their unit.
    """
    kind, name = ("member", member) if member else ("radio", radio)
    matches = [sightings_called(kind, name, agencies, among) for among in sources] if name else []
    # The sender's own member on its roster comes before another agency's with the same number at the incident.
    own = [found for found in matches if found and agency_of(name_in(found[0], kind) or "") in agencies]
    found = next(filter(None, own or matches), [])
    return _latest(found) if len({name_in(one, kind) for one in found}) == 1 else None


def _latest(found: list[Sighting]) -> Sighting | None:
    def recency(one: Sighting) -> tuple[bool, float]:
        return one.standing < Standing.RESPONDING, one.since

    best = max(found, key=recency)
    equals = [one for one in found if recency(one) == recency(best)]
    if all(one.member == best.member for one in equals):
        # A roster does not say which unit a member who cross-staffs several is riding.
        return best if all(one.unit == best.unit for one in equals) else best._replace(unit=None)
    return best._replace(member=None, name=None) if all(one.unit == best.unit for one in equals) else None
