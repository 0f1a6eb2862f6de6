"""An incident, as accountability knows it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Mode
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import agency_of, channel_meant, resolve
from fireground_contracts.problems import Forbidden, MaydayOpen
from fireground_contracts.subjects.calls import CallElsewhere
from fireground_contracts.subjects.maydays import Ending, Injury, MaydayHeard
from fireground_contracts.subjects.par import ParCompleted
from fireground_contracts.subjects.radio import RadioHeard
from fireground_sop.engine.withdrawing import RecordedState
from fireground_sop.engine.work import OpenWork

from .cad_record import CadRecord
from .history import History


@dataclass
class Mayday:
    known: MaydayHeard
    """Everything that has been heard of it so far."""
    mode: Mode
    declared_at: datetime
    heard_at: datetime
    acknowledged_at: datetime | None = None
    last_call_at: datetime = LONG_AGO
    """When another call for this mayday last came."""
    called_again_at: datetime | None = None
    """When the person called again after the acknowledgement, until command acknowledges that call too."""
    rit_at: datetime | None = None
    ended_at: datetime | None = None
    outcome: Ending | None = None
    injury: Injury | None = None
    injury_at: datetime = LONG_AGO
    wrong_channel: str | None = None
    """Why its unit may not be on its channel, as the end of an alert's sentence."""

    @property
    def number(self) -> int:
        return self.known.mayday

    @property
    def units(self) -> list[str]:
        """The unit in trouble, or else every unit that could be meant."""
        return [self.known.unit] if self.known.unit else self.known.candidates


class ClosedZone(NamedTuple):
    division: str
    text: str | None
    closed_at: datetime


@dataclass
class Par:
    """The roll call that is under way."""

    number: int
    started_at: datetime
    heard_at: datetime
    units: list[str]
    members: list[str]
    """The members on no crew, who answer for themselves."""
    units_answered: set[str] = field(default_factory=set)
    members_answered: set[str] = field(default_factory=set)
    silent_in_mayday: set[str] = field(default_factory=set)
    """Units whose silence has become a mayday, so that the PAR no longer waits for them."""


@dataclass
class ParAnswers:
    """How one unit has answered roll calls."""

    answered_at: datetime = LONG_AGO
    missed_calls: int = 0
    """The calls that it has missed in the current PAR."""
    longest_silence: int = 0
    """The most calls that it has missed in one PAR since it last answered."""
    silent_in_par: int | None = None
    discrepancy: str | None = None
    """Why its last answer did not agree with the board."""
    discrepancy_in_par: int | None = None


class Sending(NamedTuple):
    """A unit that was not at the incident was dispatched, or turned up."""

    unit: str
    at: datetime
    asked_so_far: int
    """How many of `Incident.dispatched` were known by then."""


class Transmission(NamedTuple):
    heard: RadioHeard
    at: datetime
    off_channel: bool
    """The person was inside, and their unit was on another channel."""


@dataclass
class Incident(RecordedState):
    """The base classes hold who is where, the profile with its open tasks, alerts and timers, and the events."""

    evacuation_at: datetime | None = None
    evacuation_changed_at: datetime = LONG_AGO

    defensive_at: datetime | None = None
    strategy_changed_at: datetime = LONG_AGO
    closed_zones: dict[str, ClosedZone] = field(default_factory=dict)
    zones_changed_at: dict[str, datetime] = field(default_factory=dict)
    priority_traffic: dict[str | None, list[tuple[datetime, str | None]]] = field(default_factory=dict)
    """By unit, the time and the words of each call of priority traffic that command has not acknowledged."""
    due_outs: dict[tuple[str | None, str | None], tuple[datetime, datetime | None]] = field(default_factory=dict)
    """By unit or member, when command last set a time to be out, and that time."""
    reopened_at: datetime = LONG_AGO
    shared_with: set[str] = field(default_factory=set)
    """The agencies that the host itself has let in."""

    par: Par | None = None
    par_answers: dict[str, ParAnswers] = field(default_factory=dict)
    last_par: tuple[ParCompleted, datetime] | None = None
    pars_started: int = 0
    last_par_at: datetime | None = None
    par_occasions: list[tuple[datetime, str]] = field(default_factory=list)
    """What has happened since the last PAR that may call for another."""
    par_is_due: bool = False
    """A routine PAR that has fallen due stays due until one starts, even if everyone has come out."""

    maydays: dict[int, Mayday] = field(default_factory=dict)
    open_maydays: dict[int, Mayday] = field(default_factory=dict)
    calls_elsewhere: dict[tuple[str, str, int], CallElsewhere] = field(default_factory=dict)
    """The open calls at other incidents for people who are here, by incident, kind and number."""
    moved_here: set[str] = field(default_factory=set)
    """The `moved_from` of every mayday that was moved to this incident."""
    operations: int = 0

    rit_without_mayday: set[Mode] = field(default_factory=set)
    reviews_required: set[Mode] = field(default_factory=set)
    cisd_priority: str | None = None
    history: History = field(default_factory=History)

    dispatch_work: OpenWork = field(default_factory=OpenWork)
    dispatched: list[Event] = field(default_factory=list)
    """Dispatch's channels, alarms, resources and broadcasts."""
    transmitted_at: dict[str, datetime] = field(default_factory=dict)
    """When the dispatcher transmitted each broadcast, by the id of its event."""

    sendings: list[Sending] = field(default_factory=list)
    under_way: dict[str, Sending] = field(default_factory=dict)
    """By unit, the sendings of the units that have not left since."""
    arrived: set[Sending] = field(default_factory=set)
    cad: CadRecord = field(default_factory=CadRecord)
    last_heard: dict[str, Transmission] = field(default_factory=dict)
    """The latest transmission of each member, and of each radio that a crew shares."""

    last_placing_change: str | None = field(default=None, compare=False)
    """The id of the latest event for which `placing_changed` held."""
    alerts_hold_until: datetime | None = field(default=None, compare=False)
    """Until this time the alerts need no new look, but for the air of `air_changed`. None means that they do."""
    air_changed: set[str] = field(default_factory=set, compare=False)

    def mayday_channels(self) -> list[str]:
        return list(dict.fromkeys(m.known.mayday_channel for m in self.open_maydays.values() if m.known.mayday_channel))

    def has_mayday_for_silence(self, unit: str) -> bool:
        return any(m.known.trigger == "par" and m.known.unit == unit for m in self.open_maydays.values())

    def unit_meant(self, unit: str, context: ReportContext) -> str:
        """Return the full name of the unit that a report means, or refuse the report as ambiguous."""
        return resolve(unit, context.agency, self.crews)

    def channels_in_use(self) -> list[str]:
        used = [self.channel, self.assigned_channel, *(crew.channel for crew in self.on_scene())]
        used += [channel for _, channel in self.working_channels[-1:]]
        return list(dict.fromkeys(filter(None, [*used, *self.mayday_channels()])))

    def channel_meant(self, channel: str | None, context: ReportContext) -> str | None:
        """Return a channel as this incident spells it, or else as the host's pool does."""
        if channel is None or channel in context.channels:
            return channel
        return channel_meant(channel_meant(channel, context.channels), self.channels_in_use())

    def require_host(self, context: ReportContext, action: str) -> None:
        if context.agency != self.host:
            raise Forbidden(f"only {self.host}, the host of {self.id}, can {action}")

    def has_people_of(self, agency: str) -> bool:
        """Whether an agency has a unit or a member on scene or in trouble here."""
        names = [crew.id for crew in self.on_scene()] + [person.id for person in self.alone()]
        in_trouble = [name for one in (*self.down.values(), *self.missing) for name in (one.member, one.unit)]
        return any(name and agency_of(name) == agency for name in (*names, *in_trouble, *self.doubts))

    def require_no_open_mayday(self, action: str) -> None:
        if self.open_maydays:
            numbers = " and ".join(map(str, self.open_maydays))
            raise MaydayOpen(f"mayday {numbers} is open; terminate it before you {action}")
