"""The part of an incident's state that a profile's rules work on. Accountability and dispatch each keep one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.facts import ByRule, Fact, Mode
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.buttons import ButtonPressed
from fireground_contracts.subjects.channels import ChannelAssigned
from fireground_contracts.subjects.dispatch import AlarmUpgraded
from fireground_contracts.subjects.incidents import DrillEnded, IncidentClosed, IncidentOpened, IncidentReopened, Pin
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayHeard, MaydayUpdated, OperationEnded
from fireground_contracts.subjects.tasks import (
    AlertCleared,
    AlertRaised,
    TaskEnded,
    TaskOpened,
    TimerFact,
    TimerFired,
    TimerStarted,
)
from fireground_scene.audience import agencies_let_in

from ..language.profile import Profile
from .alerts import Alert, AlertKey, alert_key

ProfileLookup = Callable[[Pin], Profile]
TimerKey = tuple[str, int | None, int | None]


class Task(NamedTuple):
    opened: TaskOpened
    at: datetime


class Timer(NamedTuple):
    started: TimerStarted
    due_at: datetime


@dataclass
class OpenWork:
    """One service's open tasks, alerts and timers."""

    tasks: dict[int, Task] = field(default_factory=dict)
    tasks_opened: int = 0
    alerts: dict[AlertKey, Alert] = field(default_factory=dict)
    timers: dict[TimerKey, Timer] = field(default_factory=dict)
    done: set[tuple[str, str]] = field(default_factory=set)
    """Each rule that has acted, with what it acted on, such as `operation 1`."""

    def apply(self, event: Event) -> None:
        fact = event.fact
        if isinstance(fact, ByRule) and fact.rule and fact.once_for:
            self.done.add((fact.rule, fact.once_for))
        if isinstance(fact, TaskOpened):
            self.tasks[fact.number] = Task(fact, event.occurred_at)
            self.tasks_opened = max(self.tasks_opened, fact.number)
        elif isinstance(fact, TaskEnded):
            self.tasks.pop(fact.number, None)
        elif isinstance(fact, AlertRaised):
            self.alerts[alert_key(fact)] = Alert(fact, event.occurred_at)
        elif isinstance(fact, AlertCleared):
            self.alerts.pop(alert_key(fact), None)
        elif isinstance(fact, TimerFact):
            key = (fact.rule, fact.mayday, fact.activation)
            running = self.timers.pop(key, None)
            if isinstance(fact, TimerStarted):
                self.timers[key] = Timer(fact, fact.due_at)
            elif isinstance(fact, TimerFired) and fact.next_at and running:
                self.timers[key] = Timer(running.started, fact.next_at)

    def opened_at(self, fact: Fact) -> datetime | None:
        """If this fact ends a task or an alert, return when that began."""
        if isinstance(fact, TaskEnded) and (task := self.tasks.get(fact.number)):
            return task.at
        if isinstance(fact, AlertCleared) and (alert := self.alerts.get(alert_key(fact))):
            return alert.at
        return None


@dataclass
class SopState:
    id: str
    profiles: ProfileLookup = field(compare=False, repr=False)
    pin: Pin | None = None
    opening: IncidentOpened | None = None
    opened_at: datetime | None = None
    closed_at: datetime | None = None
    mode: Mode = "live"
    alarm: int = 1
    operation: int | None = None
    """The number of the mayday operation that is under way."""
    assigned_channel: str | None = None
    guests: set[str] = field(default_factory=set)
    """The agencies that may see the incident besides its host."""
    open_work: OpenWork = field(default_factory=OpenWork)

    @cached_property
    def profile(self) -> Profile:
        assert self.pin, f"{self.id} has not been opened"
        return self.profiles(self.pin)

    @cached_property
    def host(self) -> str:
        return agency_of(self.id)

    @property
    def agencies(self) -> set[str]:
        return self.guests | {self.host}

    @property
    def channel(self) -> str | None:
        return self.opening.channel if self.opening else None

    @property
    def timers_run(self) -> bool:
        return self.closed_at is None and self.mode != "history"

    def mayday_channels(self) -> list[str]:
        """List the channels that the open maydays are on."""
        raise NotImplementedError

    def new_channel(self) -> str | None:
        """Return the channel that dispatch assigned last, unless a mayday is on it."""
        return None if self.assigned_channel in self.mayday_channels() else self.assigned_channel

    def circumstances(self, event: Event) -> dict[str, Any]:
        """Return what a rule's `if` may ask about, beyond the event's own fields."""
        return {"mayday_open": self.operation is not None, "alarm": self.alarm}

    def apply_shared(self, event: Event) -> None:
        """Update the state with the part of an event that both services need."""
        fact = event.fact
        self.guests |= agencies_let_in(fact)
        if apply := _APPLY.get(type(fact)):
            apply(self, fact, event)


def _opened(state: SopState, fact: IncidentOpened, event: Event) -> None:
    state.opening, state.alarm = fact, max(state.alarm, fact.alarm)
    state.opened_at = min(state.opened_at or event.occurred_at, event.occurred_at)
    if state.pin is None:
        state.pin, state.mode = fact.profile, fact.mode


def _pressed(state: SopState, fact: ButtonPressed, event: Event) -> None:
    if fact.opens and state.pin is None:
        state.pin, state.opened_at = fact.opens, event.occurred_at


def _closed(state: SopState, fact: IncidentClosed, event: Event) -> None:
    state.closed_at = event.occurred_at


def _reopened(state: SopState, fact: IncidentReopened, event: Event) -> None:
    state.closed_at = None


def _drill_ended(state: SopState, fact: DrillEnded, event: Event) -> None:
    # The drill's alarms and channels were never really sent, so the rules must act afresh.
    state.mode, state.operation, state.assigned_channel = "live", None, None
    state.alarm = state.opening.alarm if state.opening else 1
    state.open_work.done.clear()


def _mayday(state: SopState, fact: MaydayHeard, event: Event) -> None:
    if fact.opens_a_mayday():
        state.operation = fact.operation


def _operation_ended(state: SopState, fact: OperationEnded, event: Event) -> None:
    state.operation = None


def _alarm(state: SopState, fact: AlarmUpgraded, event: Event) -> None:
    if event.mode == state.mode:
        state.alarm = max(state.alarm, fact.level)


def _channel(state: SopState, fact: ChannelAssigned, event: Event) -> None:
    if event.mode == state.mode:
        state.assigned_channel = fact.channel


_APPLY: dict[type[Fact], Callable[[SopState, Any, Event], None]] = {
    IncidentOpened: _opened,
    ButtonPressed: _pressed,
    IncidentClosed: _closed,
    IncidentReopened: _reopened,
    DrillEnded: _drill_ended,
    MaydayDeclared: _mayday,
    MaydayUpdated: _mayday,
    OperationEnded: _operation_ended,
    AlarmUpgraded: _alarm,
    ChannelAssigned: _channel,
}
