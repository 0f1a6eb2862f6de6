"""An incident, as accountability knows it."""

from dataclasses import dataclass, field
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Mode
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import resolve
from fireground_contracts.problems import MaydayOpen
from fireground_contracts.subjects.maydays import Injury, MaydayHeard, Outcome
from fireground_contracts.subjects.par import ParCompleted
from fireground_scene.scene import Scene
from fireground_sop.engine.state import SopState
from fireground_sop.engine.work import OpenWork

from .history import History


@dataclass
class Mayday:
    known: MaydayHeard
    """Everything that has been heard of it so far."""
    mode: Mode
    declared_at: datetime
    heard_at: datetime
    acknowledged_at: datetime | None = None
    rit_at: datetime | None = None
    ended_at: datetime | None = None
    outcome: Outcome | None = None
    injury: Injury | None = None
    wrong_channel: str | None = None
    """Why its unit may not be on its channel, as the end of an alert's sentence."""

    @property
    def number(self) -> int:
        return self.known.mayday

    @property
    def units(self) -> list[str]:
        """The unit in trouble, or else every unit that could be meant."""
        return [self.known.unit] if self.known.unit else self.known.candidates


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


@dataclass
class Incident(SopState, Scene):
    """`Scene` holds who is where, and `SopState` holds the profile with its open tasks, alerts and timers."""

    evacuation_at: datetime | None = None
    evacuation_changed_at: datetime = LONG_AGO

    par: Par | None = None
    par_answers: dict[str, ParAnswers] = field(default_factory=dict)
    last_par: tuple[ParCompleted, datetime] | None = None
    pars_started: int = 0
    last_par_at: datetime | None = None
    par_occasions: dict[str, datetime] = field(default_factory=dict)
    """What has happened since the last PAR that may call for another."""
    par_is_due: bool = False
    """A PAR that has fallen due stays due until one starts, even if everyone has come out."""

    maydays: dict[int, Mayday] = field(default_factory=dict)
    open_maydays: dict[int, Mayday] = field(default_factory=dict)
    operations: int = 0

    rit_without_mayday: set[Mode] = field(default_factory=set)
    reviews_required: set[Mode] = field(default_factory=set)
    cisd_priority: str | None = None
    history: History = field(default_factory=History)

    dispatch_work: OpenWork = field(default_factory=OpenWork)
    dispatched: list[Event] = field(default_factory=list)
    """Dispatch's channels, alarms, resources and broadcasts."""

    def mayday_channels(self) -> list[str]:
        return list(dict.fromkeys(m.known.mayday_channel for m in self.open_maydays.values() if m.known.mayday_channel))

    def has_mayday_for_silence(self, unit: str) -> bool:
        return any(m.known.trigger == "par" and m.known.unit == unit for m in self.open_maydays.values())

    def unit_meant(self, unit: str, context: ReportContext) -> str:
        """Return the full name of the unit that a report means, or refuse the report as ambiguous."""
        return resolve(unit, context.agency, self.crews)

    def require_no_open_mayday(self, action: str) -> None:
        if self.open_maydays:
            numbers = " and ".join(map(str, self.open_maydays))
            raise MaydayOpen(f"mayday {numbers} is open; terminate it before you {action}")
