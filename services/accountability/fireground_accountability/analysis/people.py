"""Follows each listed person and each officer through the corrected timeline."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from fireground_contracts.facts import Fact
from fireground_contracts.subjects.crews import RoleAssigned, UnitCheckedOut
from fireground_scene.people import Person
from fireground_scene.scene import Scene

from .figures import seconds
from .model import Officer, PersonTime, Place


class Whereabouts(NamedTuple):
    unit: str | None
    assignment: str | None
    division: str | None
    location: str | None
    inside: bool


@dataclass
class People:
    scene: Scene
    officers: list[Officer] = field(default_factory=list)
    _changes: dict[str, list[tuple[datetime, Whereabouts | None]]] = field(default_factory=dict)
    _ever_on: defaultdict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))
    """For each unit, the members that it has had."""
    _held_inside: set[str] = field(default_factory=set)

    def follow(self, fact: Fact, at: datetime, units: Iterable[str]) -> None:
        """Note where the people are whom a fact may have moved. The scene has been updated with it already."""
        scene = self.scene
        members: dict[str, None] = dict.fromkeys([vars(fact).get("member") or "", *sorted(self._held_inside)])
        for crew in filter(None, map(scene.crews.get, units)):
            self._ever_on[crew.id] |= dict.fromkeys(crew.members)
            members |= self._ever_on[crew.id]
        for person in filter(None, map(scene.people.get, members)):
            changes = self._changes.setdefault(person.id, [])
            before = changes[-1][1] if changes else None
            if (now := self._whereabouts(person, before)) != before:
                changes.append((at, now))
            if scene.held_since(person.id):
                self._held_inside.add(person.id)
            else:
                self._held_inside.discard(person.id)
        self._follow_roles(fact, at)

    def times(self, end: datetime) -> Iterator[PersonTime]:
        for member, changes in ((member, changes) for member, changes in self._changes.items() if changes):
            person, (last_at, last) = self.scene.people[member], changes[-1]
            places = [
                Place(start=start, end=max(until, start), **where._asdict())
                for (start, where), (until, _) in pairwise([*changes, (end, None)])
                if where
            ]
            is_inside = [bool(where and where.inside) for _, where in changes]
            yield PersonTime(
                member=member,
                name=person.name,
                role=person.role,
                arrived_at=changes[0][0],
                left_at=None if last else last_at,
                entries=sum(now and not before for before, now in pairwise([False, *is_inside])),
                seconds_inside=round(sum(seconds(one.start, one.end) or 0 for one in places if one.inside), 3),
                never_reported_out=is_inside[-1],
                places=places,
            )

    def _whereabouts(self, person: Person, before: Whereabouts | None) -> Whereabouts | None:
        crew, is_inside = self.scene.crew_of(person), self.scene.inside_since(person) is not None
        if is_inside and before and before.inside and self.scene.held_since(person.id):
            return before  # Someone in trouble stays where they were, wherever their crew goes.
        if crew:
            return Whereabouts(crew.id, crew.assignment, crew.division, crew.location, is_inside)
        return Whereabouts(None, None, None, None, is_inside) if person.alone or is_inside else None

    def _follow_roles(self, fact: Fact, at: datetime) -> None:
        if not isinstance(fact, RoleAssigned | UnitCheckedOut):
            return
        serving = [officer for officer in self.officers if officer.end is None]
        if isinstance(fact, UnitCheckedOut):
            relieved = [officer for officer in serving if officer.unit == fact.unit]
        elif any((officer.role, officer.unit) == (fact.role, fact.unit) for officer in serving):
            return
        else:
            relieved = [officer for officer in serving if officer.role == fact.role]
            names = [self.scene.people[member].name for member in self.scene.crews[fact.unit].members]
            self.officers.append(
                Officer(role=fact.role, unit=fact.unit, names=list(filter(None, names)), start=at, end=None)
            )
        for officer in relieved:
            officer.end = at
