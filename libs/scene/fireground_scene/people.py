"""A person, a crew, and what the scene keeps about each."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from fireground_contracts.fields import LONG_AGO


@dataclass
class Effort:
    """The cylinders that a person or a crew has used, and their time in rehab."""

    cylinders: int = 0
    cylinders_since_rehab: int = 0
    has_fresh_cylinder: bool = True
    """The next entry into the hazard zone starts a new cylinder."""
    rehab_since: datetime | None = None
    last_rehab: timedelta | None = None
    """The length of the rehab that came just before the current cylinder."""
    rehab_before: timedelta = timedelta()
    """The length of all the stays in rehab that are over."""

    def start_cylinder(self) -> None:
        self.cylinders += 1
        self.cylinders_since_rehab += 1
        self.has_fresh_cylinder = False

    def note_assignment(self, assignment: str | None, inside: bool, at: datetime) -> None:
        rests = assignment == "rehab" and not inside
        if self.rehab_since and not rests:
            self.last_rehab = max(at - self.rehab_since, timedelta())
            self.rehab_before += self.last_rehab
            self.rehab_since, self.cylinders_since_rehab = None, 0
        if rests:
            self.rehab_since = self.rehab_since or at
        if inside and self.has_fresh_cylinder:
            self.start_cylinder()
        elif not inside and assignment in ("rehab", "recycle"):
            self.has_fresh_cylinder, self.last_rehab = True, None


class Reading(NamedTuple):
    at: datetime
    psi: int
    capacity_psi: int
    percent: float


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
    seen_at: datetime = LONG_AGO
    """The time of the last report about this very person that says where they are."""
    air: Reading | None = None
    earlier_air: Reading | None = None
    """The first reading of the same cylinder in this stay inside. The rate of use follows from the two."""
    effort: Effort = field(default_factory=Effort)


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
    listed_by: set[str | None] = field(default_factory=set)
    """The agencies that have said that the unit is here or on its way. None stands for the host."""
    status: Literal["responding", "on_scene", "left"] = "responding"
    status_at: datetime = LONG_AGO
    arrived_at: datetime | None = None
    sent_at: datetime = LONG_AGO
    """When the unit was last dispatched or set off."""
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
    last_stay: tuple[datetime, datetime] | None = None
    """When the crew last went in and came out again."""
    rescue: Rescue | None = None
    heard_at: datetime = LONG_AGO
    """When the crew last answered a PAR or called a mayday."""
    agreed_at: datetime = LONG_AGO
    """When the crew last gave a PAR answer that agreed with the board."""
    effort: Effort = field(default_factory=Effort)
    """This stands for the crew's people who are only counted."""

    @property
    def count(self) -> int:
        return len(self.members) + self.unnamed

    @property
    def on_scene(self) -> bool:
        return self.status == "on_scene"

    @property
    def checked_in(self) -> bool:
        return self.on_scene and not self.not_checked_in

    @property
    def inside_since(self) -> datetime | None:
        return self.entries[0] if self.entries else None

    def inside_at(self, moment: datetime) -> datetime | None:
        """If the crew is inside, or was at this moment, return since when."""
        if self.last_stay and self.last_stay[0] <= moment < self.last_stay[1]:
            return self.last_stay[0]
        return self.inside_since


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


@dataclass
class CrewDoubt:
    """A crew counted short or did not answer, and nobody has said which of its people are concerned."""

    why: Literal["short_count", "no_answer"]
    since: datetime
    members: set[str]
    """The listed members who could be concerned. Each is taken off by a report about them."""
    unnamed: int
    """How many of those who could be concerned are only counted."""
    lacking: int
    """How many of them nobody has accounted for."""
    inside_since: datetime | None
