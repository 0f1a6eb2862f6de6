"""An incident, as accountability knows it: who is where, and who is in trouble."""

from bisect import bisect_right, insort
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import Literal, NamedTuple

from fireground_contracts.chain import LONG_AGO
from fireground_contracts.events import Event
from fireground_contracts.facts import MaydayHeard, ParCompleted, Pin
from fireground_contracts.names import Injury, Mode, Outcome
from fireground_contracts.region import Roster
from fireground_sop.buttons import Activation
from fireground_sop.scene import Ledger, Scene

from .record import Record


class Origin(NamedTuple):
    """Whose report this is, when it happened, and what the region knows that the incident does not."""

    agency: str
    at: datetime
    pin: Pin | None = None
    """The host's profile today, in case the report opens the incident."""
    rosters: Mapping[str, Roster] = {}
    zone: tzinfo | None = None
    """Of a time in the report's data that has no offset."""


@dataclass
class Person:
    id: str
    name: str | None = None
    role: str | None = None
    radio: str | None = None
    unit: str | None = None
    """The crew that they are on, or were last on."""
    alone: bool = False
    """On scene with no unit."""
    left: bool = False
    moved_at: datetime = LONG_AGO
    air_psi: int | None = None
    air_percent: float = 100
    air_at: datetime = LONG_AGO


@dataclass
class Rescue:
    deployed_at: datetime
    heard_at: datetime
    maydays: list[int]
    """Empty while it is deployed with no mayday."""
    status: str | None = None


@dataclass
class Crew:
    """Each `_at` is the time of the report that last set something, so that a late one cannot overwrite it."""

    id: str
    kind: str | None = None
    members: list[str] = field(default_factory=list)
    unnamed: int = 0
    listed_at: datetime = LONG_AGO
    status: Literal["responding", "on_scene", "left"] = "responding"
    status_at: datetime = LONG_AGO
    arrived_at: datetime | None = None
    not_checked_in: bool = False
    elsewhere: bool = False
    channel: str | None = None
    channel_at: datetime = LONG_AGO
    assignment: str | None = None
    division: str | None = None
    location: str | None = None
    depth_ft: float | None = None
    assigned_at: datetime = LONG_AGO
    outside_at: datetime = LONG_AGO
    entries: list[datetime] = field(default_factory=list)
    """The times of its hazard zone assignments since it was last outside."""
    rescue: Rescue | None = None
    missed_calls: int = 0
    """In this PAR."""
    silence: tuple[int, int | None] = (0, None)
    """The most calls missed in one PAR since it last answered, and that PAR."""
    discrepancy: tuple[str, int | None] | None = None
    answered_at: datetime = LONG_AGO
    heard_at: datetime = LONG_AGO
    """Its last PAR answer or mayday."""
    gone: set[str] = field(default_factory=set)
    """The names of those who were never listed, and have checked out."""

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
    def stands_by(self) -> bool:
        return self.assignment == "rit" and self.on_scene and not self.not_checked_in

    def go(self, inside: bool, at: datetime) -> None:
        if inside and at >= self.outside_at:
            insort(self.entries, at)
        elif not inside:
            self.outside_at = max(self.outside_at, at)
            del self.entries[: bisect_right(self.entries, at)]


@dataclass
class Mayday:
    known: MaydayHeard
    """Everything heard so far."""
    mode: Mode
    declared_at: datetime
    heard_at: datetime
    acknowledged_at: datetime | None = None
    rit_at: datetime | None = None
    ended_at: datetime | None = None
    outcome: Outcome | None = None
    injury: Injury | None = None
    wrong_channel: str | None = None

    @property
    def number(self) -> int:
        return self.known.mayday

    @property
    def units(self) -> list[str]:
        return [self.known.unit] if self.known.unit else self.known.candidates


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
class Par:
    number: int
    started_at: datetime
    heard_at: datetime
    units: list[str]
    members: list[str]
    reported: set[str] = field(default_factory=set)
    members_reported: set[str] = field(default_factory=set)
    declared_mayday: set[str] = field(default_factory=set)


@dataclass
class Incident(Scene):
    crews: dict[str, Crew] = field(default_factory=dict)
    people: dict[str, Person] = field(default_factory=dict)
    breathing: dict[str, Person] = field(default_factory=dict)
    """Those with an air reading that is not spent."""
    roles: dict[str, str] = field(default_factory=dict)
    roles_at: dict[str, datetime] = field(default_factory=dict)
    roles_at_mayday: dict[str, str] = field(default_factory=dict)
    first_entry_at: datetime | None = None
    evacuation_at: datetime | None = None
    evacuation_changed_at: datetime = LONG_AGO

    par: Par | None = None
    last_par: tuple[ParCompleted, datetime] | None = None
    pars_started: int = 0
    last_par_at: datetime | None = None
    par_occasions: dict[str, datetime] = field(default_factory=dict)
    """What has happened since the last PAR that may call for one."""
    par_is_due: bool = False
    """Once it is, it stays due until one starts, even if everyone has come out."""

    maydays: dict[int, Mayday] = field(default_factory=dict)
    open_maydays: dict[int, Mayday] = field(default_factory=dict)
    operations: int = 0
    missing: dict[Someone, datetime] = field(default_factory=dict)

    rit_without_mayday: set[Mode] = field(default_factory=set)
    reviews_required: set[Mode] = field(default_factory=set)
    cisd_priority: str | None = None
    record: Record = field(default_factory=Record)

    dispatch: Ledger = field(default_factory=Ledger)
    activations: dict[int, Activation] = field(default_factory=dict)
    dispatched: list[Event] = field(default_factory=list)
    """Dispatch's channels, alarms, resources and broadcasts."""

    def mayday_channels(self) -> list[str]:
        return list(dict.fromkeys(m.known.mayday_channel for m in self.open_maydays.values() if m.known.mayday_channel))

    def on_scene(self) -> list[Crew]:
        return [crew for crew in self.crews.values() if crew.on_scene]

    def alone(self) -> list[Person]:
        return [person for person in self.people.values() if person.alone]

    def crew_of(self, person: Person) -> Crew | None:
        crew = self.crews.get(person.unit or "")
        return crew if crew and crew.on_scene and person.id in crew.members else None

    def in_mayday(self, someone: Someone) -> bool:
        return any(someone.is_same(subject_of(mayday.known)) for mayday in self.open_maydays.values())

    def silent_in_mayday(self, unit: str) -> bool:
        return any(m.known.trigger == "par" and m.known.unit == unit for m in self.open_maydays.values())

    def counted_in(self, someone: Someone) -> Crew | None:
        """The crew on scene whose head count includes this person."""
        person = self.people.get(someone.member or "")
        if person and person.moved_at > LONG_AGO:
            return self.crew_of(person)
        crew = self.crews.get(someone.unit or "")
        return crew if crew and crew.on_scene and (crew.unnamed or not someone.member) else None

    def held(self) -> Iterator[Someone]:
        """Those in trouble whom no head count includes: a check-out does not take them off the board."""
        seen: list[Someone] = []
        in_trouble = [*(subject_of(mayday.known) for mayday in self.open_maydays.values()), *self.missing]
        for someone in sorted(in_trouble, key=lambda one: one.member is None):
            person = self.people.get(someone.member or "")
            if any(someone.is_same(other) for other in seen) or self.counted_in(someone) or (person and person.alone):
                continue
            seen.append(someone)
            could_be_unnamed = not (person and person.left) and any(crew.unnamed for crew in self.on_scene())
            if someone.unit or (someone.member and not could_be_unnamed):
                yield someone

    @property
    def personnel(self) -> int:
        held = list(self.held())
        # Where only the unit is known, any of its crew may be the one.
        whole = {one.unit for one in held if one.unit in self.crews and not (one.member or one.name)}
        return (
            sum(crew.count for crew in self.crews.values() if crew.on_scene or crew.id in whole)
            + sum(one.unit not in whole for one in held)
            + len(self.alone())
        )


def subject_of(heard: MaydayHeard) -> Someone:
    return Someone(heard.member, heard.unit, heard.name, heard.mayday)
