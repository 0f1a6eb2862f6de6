"""The crews and people at one incident. `apply.py` keeps this up to date from events."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

from fireground_contracts.fields import LONG_AGO


@dataclass
class Person:
    id: str
    name: str | None = None
    role: str | None = None
    radio: str | None = None
    unit: str | None = None
    """The crew that the person is on, or was last on."""
    alone: bool = False
    """The person is on scene, and on no crew."""
    left: bool = False
    moved_at: datetime = LONG_AGO
    air_psi: int | None = None
    air_percent: float = 100
    air_at: datetime = LONG_AGO


@dataclass
class Rescue:
    """A crew's deployment as RIT."""

    heard_at: datetime
    maydays: list[int]
    """The maydays that the crew serves. It is empty if the crew went in with no mayday declared."""
    status: str | None = None


@dataclass
class Crew:
    """Each field that ends in `_at` is the time of the last report of its kind, so a late report overwrites nothing."""

    id: str
    kind: str | None = None
    members: list[str] = field(default_factory=list)
    unnamed: int = 0
    """How many more people were counted than were listed."""
    unnamed_who_left: set[str] = field(default_factory=set)
    """The names of people who were never listed, and have checked out."""
    listed_at: datetime = LONG_AGO
    status: Literal["responding", "on_scene", "left"] = "responding"
    status_at: datetime = LONG_AGO
    arrived_at: datetime | None = None
    not_checked_in: bool = False
    elsewhere: bool = False
    """The unit is checked in at another incident too."""
    channel: str | None = None
    channel_at: datetime = LONG_AGO
    assignment: str | None = None
    division: str | None = None
    location: str | None = None
    depth_ft: float | None = None
    assigned_at: datetime = LONG_AGO
    outside_at: datetime = LONG_AGO
    entries: list[datetime] = field(default_factory=list)
    """The times of the crew's assignments in the hazard zone since it was last outside, in order."""
    rescue: Rescue | None = None
    heard_at: datetime = LONG_AGO
    """When the crew last answered a PAR or called a mayday."""

    @property
    def count(self) -> int:
        return len(self.members) + self.unnamed

    @property
    def on_scene(self) -> bool:
        return self.status == "on_scene"

    @property
    def inside_since(self) -> datetime | None:
        return self.entries[0] if self.entries else None

    @property
    def stands_by_as_rit(self) -> bool:
        return self.assignment == "rit" and self.on_scene and not self.not_checked_in


class Someone(NamedTuple):
    """As much as is known of a person who is missing or in a mayday."""

    member: str | None
    unit: str | None
    name: str | None
    mayday: int | None = None

    def is_same(self, other: "Someone") -> bool:
        if self.member and other.member:
            return self.member == other.member
        if self.name and other.name:
            return self.unit == other.unit and self.name.casefold() == other.name.casefold()
        return self.mayday is not None and self.mayday == other.mayday


@dataclass(kw_only=True)
class Scene:
    default_channel: str | None = None
    """The channel that the incident opened with."""
    crews: dict[str, Crew] = field(default_factory=dict)
    people: dict[str, Person] = field(default_factory=dict)
    current_air: dict[str, Person] = field(default_factory=dict)
    """Members with a current air reading. A reading is dropped when they leave the hazard zone."""
    roles: dict[str, str] = field(default_factory=dict)
    """The unit that holds each role, such as `command`."""
    roles_at: dict[str, datetime] = field(default_factory=dict)
    first_entry_at: datetime | None = None
    missing: dict[Someone, datetime] = field(default_factory=dict)
    """Who is missing, and since when."""
    mayday_for: dict[int, Someone] = field(default_factory=dict)
    """Whom each mayday is for, including the maydays that have ended."""
    down: dict[int, Someone] = field(default_factory=dict)
    """Whom each open mayday is for."""
    retuned: list[Crew] = field(default_factory=list)
    """The crews that the latest event moved to another channel."""

    def on_scene(self) -> list[Crew]:
        return [crew for crew in self.crews.values() if crew.on_scene]

    def alone(self) -> list[Person]:
        return [person for person in self.people.values() if person.alone]

    def crew_of(self, person: Person | None) -> Crew | None:
        """Return the crew on scene that lists this person."""
        crew = self.crews.get(person.unit or "") if person else None
        return crew if crew and person and crew.on_scene and person.id in crew.members else None

    def in_mayday(self, someone: Someone) -> bool:
        return any(someone.is_same(other) for other in self.down.values())

    def counted_in(self, someone: Someone) -> Crew | None:
        """Return the crew on scene whose head count includes this person, by name or not."""
        person = self.people.get(someone.member or "")
        if person and person.moved_at > LONG_AGO:
            return self.crew_of(person)
        crew = self.crews.get(someone.unit or "")
        return crew if crew and crew.on_scene and (crew.unnamed or not someone.member) else None

    def uncounted_in_trouble(self) -> Iterator[Someone]:
        """Yield the people in trouble whom no head count includes. A check-out does not take them off the board."""
        seen: list[Someone] = []
        for someone in sorted([*self.down.values(), *self.missing], key=lambda one: one.member is None):
            person = self.people.get(someone.member or "")
            if any(someone.is_same(other) for other in seen) or self.counted_in(someone) or (person and person.alone):
                continue
            seen.append(someone)
            could_be_unnamed = not (person and person.left) and any(crew.unnamed for crew in self.on_scene())
            if someone.unit or (someone.member and not could_be_unnamed):
                yield someone

    @property
    def personnel(self) -> int:
        """The number of people on scene, including anyone who is missing or in a mayday."""
        uncounted = list(self.uncounted_in_trouble())
        # Where only the unit is known, any of its crew may be the one in trouble, so the whole crew counts.
        whole_crews = {one.unit for one in uncounted if one.unit in self.crews and not (one.member or one.name)}
        return (
            sum(crew.count for crew in self.crews.values() if crew.on_scene or crew.id in whole_crews)
            + sum(one.unit not in whole_crews for one in uncounted)
            + len(self.alone())
        )
