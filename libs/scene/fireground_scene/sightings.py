"""Lists who is at an incident, and finds the person or the unit that a call for help names."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from functools import lru_cache
from itertools import chain

from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import agency_of, closest
from fireground_contracts.subjects.region import Roster
from fireground_contracts.whereabouts import Inside, Sighting, Standing

from .people import Crew
from .scene import Scene


def sightings_of(scene: Scene, host: str) -> list[Sighting]:
    """List every unit and person that the incident knows, each with how closely they are tied to it."""
    return with_inside(attendance(scene, host), inside_of(scene))


def attendance(scene: Scene, host: str) -> list[Sighting]:
    """List every unit and person that the incident knows, as if nobody were in the hazard zone."""
    sightings = []
    in_trouble = [*scene.down.values(), *scene.missing]
    called_units, called_members = {one.unit for one in in_trouble}, {one.member for one in in_trouble}
    listed = set()
    for crew in scene.crews.values():
        standing = _standing(crew, crew.id in called_units)
        own_word = agency_of(crew.id) in {agency or host for agency in crew.listed_by or [None]}
        since = _seconds(crew.status_at if crew.on_scene else crew.listed_at)
        sightings.append(Sighting(standing, own_word, since, crew.id))
        for member in crew.members:
            person = scene.people[member]
            theirs = min(standing, Standing.ON_SCENE) if member in called_members else standing
            if theirs == Standing.CALLED and not crew.on_scene:
                theirs = Standing.LEFT
            moved = _seconds(person.moved_at) or since
            sightings.append(Sighting(theirs, own_word, moved, crew.id, member, person.name, person.radio))
        listed.update(crew.members)
    for person in scene.people.values():
        if person.id not in listed:
            standing = Standing.ON_SCENE if person.alone or person.id in called_members else Standing.LEFT
            own_word, since = agency_of(person.id) == host, _seconds(person.moved_at)
            sightings.append(Sighting(standing, own_word, since, person.unit, person.id, person.name, person.radio))
    for one in in_trouble:
        if one.member and one.member not in scene.people:
            sightings.append(
                Sighting(Standing.CALLED, agency_of(one.member) == host, 0, one.unit, one.member, one.name)
            )
    return sightings


def inside_of(scene: Scene) -> Inside:
    held = [one.member for one, _ in scene.held_inside() if one.member]
    held += [member for doubt in scene.doubts.values() if doubt.inside_since for member in sorted(doubt.members)]
    return Inside(
        units=[unit for unit in scene.inside_by_unit() if unit and unit in scene.crews and scene.crews[unit].on_scene],
        crews={crew.id: crew.members for crew in scene.crews.values() if crew.entries},
        held=held,
        in_trouble=[
            one.member for one in (*scene.down.values(), *scene.missing) if one.member and one.member in scene.people
        ],
    )


def with_inside(sightings: Iterable[Sighting], inside: Inside) -> list[Sighting]:
    """Give the closest ties to the units and people who are in the hazard zone."""

    def is_inside(one: Sighting) -> bool:
        if one.member is None:
            return one.unit in inside.units
        return one.member in inside.crews.get(one.unit or "", ()) or one.member in inside.held

    def tie(one: Sighting) -> Standing:
        return Standing.IN_TROUBLE_INSIDE if one.member in inside.in_trouble else Standing.INSIDE

    return [one._replace(standing=tie(one)) if is_inside(one) else one for one in sightings]


def _standing(crew: Crew, has_called: bool) -> Standing:
    only_called = has_called and crew.not_checked_in and not crew.assignment
    if crew.on_scene and not only_called:
        return Standing.ON_SCENE
    if has_called:
        return Standing.CALLED
    return Standing.RESPONDING if crew.status == "responding" else Standing.LEFT


@lru_cache(maxsize=10_000)
def _seconds(moment: datetime) -> float:
    return 0 if moment == LONG_AGO else moment.timestamp()


def on_rosters(rosters: Mapping[str, Roster]) -> list[Sighting]:
    """List the units and the people of these agencies' rosters."""
    return list(chain.from_iterable(roster.sightings for roster in rosters.values()))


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
