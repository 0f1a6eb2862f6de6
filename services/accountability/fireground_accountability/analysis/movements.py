"""Who was where, and for how long: the corrected timeline, folded again by the board's own rules."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import groupby, pairwise
from typing import NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare
from fireground_contracts.subjects.crews import AboutPerson, CrewListed
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayHeard
from fireground_scene.people import Crew

from ..domain.decider import apply_event
from ..domain.state import Incident
from .corrected import blank_state
from .figures import seconds
from .model import CrewTime, Position, Posture, Stint
from .people import People

Span = tuple[datetime, datetime]
INSIDE = ("inside", "rescue")
_MOVE_NOBODY = ("air.", "alert.", "task.", "timer.", "notification.", "note.")
_MAY_ADD_PEOPLE = (CrewListed, AboutPerson, MaydayHeard)


class Snapshot(NamedTuple):
    personnel: int
    positions: list[Position]
    alone: list[str]


class Movements:
    def __init__(self, incident: Incident, happened: Iterable[Event]) -> None:
        self.scene = blank_state(incident)
        self.people = People(self.scene)
        self.at_mayday: dict[int, Snapshot] = {}
        self.most_personnel = 0
        self._changes: dict[str, list[tuple[datetime, Posture | None]]] = {}
        """For each unit, when its posture changed and to what. None means that it left the scene."""
        self._follow(happened)

    def _follow(self, events: Iterable[Event]) -> None:
        for event in events:
            fact, at = event.fact, event.occurred_at
            apply_event(self.scene, event)
            if event.type.startswith(_MOVE_NOBODY):
                continue
            self.people.follow(fact, at, _units_named(fact))
            if isinstance(fact, _MAY_ADD_PEOPLE):
                self.most_personnel = max(self.most_personnel, self.scene.personnel)
            if isinstance(fact, MaydayDeclared):
                self.at_mayday[fact.mayday] = self._snapshot(at)
            for crew in filter(None, map(self.scene.crews.get, _units_named(fact))):
                changes, posture = self._changes.setdefault(crew.id, []), _posture(crew)
                if posture != (changes[-1][1] if changes else None):
                    changes.append((at, posture))

    def crews(self, end: datetime) -> Iterator[CrewTime]:
        for unit, changes in sorted((one for one in self._changes.items() if one[1]), key=lambda one: one[1][0][0]):
            crew, (last_at, last) = self.scene.crews[unit], changes[-1]
            stints = [
                Stint(posture=posture, start=start, end=max(until, start))
                for (start, posture), (until, _) in pairwise([*changes, (end, None)])
                if posture
            ]
            stays = [
                list(run)
                for inside, run in groupby(_with_gaps(stints), lambda one: one and one.posture in INSIDE)
                if inside
            ]
            lengths = [sum(seconds(one.start, one.end) or 0 for one in stay if one) for stay in stays]
            yield CrewTime(
                unit=unit,
                kind=crew.kind,
                count=crew.count,
                arrived_at=changes[0][0],
                left_at=None if last else last_at,
                entries=len(stays),
                seconds_inside=round(sum(lengths), 3),
                longest_seconds_inside=round(max(lengths, default=0), 3),
                never_reported_out=last in INSIDE,
                stints=stints,
            )

    def _snapshot(self, at: datetime) -> Snapshot:
        scene = self.scene
        positions = [
            Position(
                **vars(crew) | {"members": [scene.people[one].name or bare(one) for one in crew.members]},
                unit=crew.id,
                count=crew.count,
                roles=[role for role, unit in scene.roles.items() if unit == crew.id],
                seconds_inside=crew.inside_since and seconds(crew.inside_since, at),
            )
            for crew in scene.on_scene()
        ]
        return Snapshot(scene.personnel, positions, [person.name or bare(person.id) for person in scene.alone()])


def occupied(crews: Iterable[CrewTime]) -> list[Span]:
    """List the spans of time in which anyone was in the hazard zone."""
    spans: list[Span] = []
    for start, end in sorted((one.start, one.end) for crew in crews for one in crew.stints if one.posture in INSIDE):
        if spans and start <= spans[-1][1]:
            spans[-1] = (spans[-1][0], max(spans[-1][1], end))
        else:
            spans.append((start, end))
    return spans


def _with_gaps(stints: list[Stint]) -> Iterator[Stint | None]:
    """Yield the stints, with None for each time that the crew was away from the scene."""
    for before, stint in zip([None, *stints], stints, strict=False):
        if before and before.end < stint.start:
            yield None
        yield stint


def _posture(crew: Crew) -> Posture | None:
    if not crew.on_scene:
        return None
    if crew.inside_since:
        return "rescue" if crew.rescue else "inside"
    return "standing_by" if crew.assignment == "rit" else "outside"


def _units_named(fact: Fact) -> list[str]:
    fields = vars(fact)
    named = [fields.get("unit"), fields.get("reporting_unit"), *fields.get("units", ()), *fields.get("answers_for", ())]
    return [unit for unit in named if unit]
