"""What accountability and dispatch both know of an incident, and what each owes under its profile."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from fireground_contracts import facts
from fireground_contracts.audience import agencies_let_in
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact, Pin
from fireground_contracts.names import Mode, agency_of

from .alerts import Alert, Subject, subject
from .profile import Profile

Profiles = Callable[[Pin], Profile]
TimerKey = tuple[str, int | None, int | None]


class Task(NamedTuple):
    opened: facts.TaskOpened
    at: datetime


class Timer(NamedTuple):
    started: facts.TimerStarted
    due_at: datetime


@dataclass
class Ledger:
    """One service's open tasks, alerts and timers."""

    tasks: dict[int, Task] = field(default_factory=dict)
    tasks_opened: int = 0
    alerts: dict[Subject, Alert] = field(default_factory=dict)
    timers: dict[TimerKey, Timer] = field(default_factory=dict)
    done: set[tuple[str, str]] = field(default_factory=set)
    """Rules, with what each has already acted on."""

    def evolve(self, event: Event) -> None:
        fact = event.fact
        if isinstance(fact, facts.ByRule) and fact.rule and fact.once_for:
            self.done.add((fact.rule, fact.once_for))
        if isinstance(fact, facts.TaskOpened):
            self.tasks[fact.number] = Task(fact, event.occurred_at)
            self.tasks_opened = max(self.tasks_opened, fact.number)
        elif isinstance(fact, facts.TaskEnded):
            self.tasks.pop(fact.number, None)
        elif isinstance(fact, facts.AlertRaised):
            self.alerts[subject(fact)] = Alert(fact, event.occurred_at)
        elif isinstance(fact, facts.AlertCleared):
            self.alerts.pop(subject(fact), None)
        elif isinstance(fact, facts.TimerFact):
            key = (fact.rule, fact.mayday, fact.activation)
            running = self.timers.pop(key, None)
            if isinstance(fact, facts.TimerStarted):
                self.timers[key] = Timer(fact, fact.due_at)
            elif isinstance(fact, facts.TimerFired) and fact.next_at and running:
                self.timers[key] = Timer(running.started, fact.next_at)

    def began(self, fact: Fact) -> datetime | None:
        """When the task or alert that this fact ends was opened."""
        if isinstance(fact, facts.TaskEnded) and (task := self.tasks.get(fact.number)):
            return task.at
        if isinstance(fact, facts.AlertCleared) and (alert := self.alerts.get(subject(fact))):
            return alert.at
        return None


@dataclass
class Scene:
    id: str
    profiles: Profiles = field(compare=False, repr=False)
    pin: Pin | None = None
    opening: facts.IncidentOpened | None = None
    opened_at: datetime | None = None
    closed_at: datetime | None = None
    mode: Mode = "live"
    alarm: int = 1
    operation: int | None = None
    """The mayday operation under way."""
    assigned_channel: str | None = None
    guests: set[str] = field(default_factory=set)
    ledger: Ledger = field(default_factory=Ledger)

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
        raise NotImplementedError

    def new_channel(self) -> str | None:
        """The channel last assigned, unless a mayday is on it."""
        return None if self.assigned_channel in self.mayday_channels() else self.assigned_channel

    def circumstances(self, event: Event) -> dict[str, Any]:
        """What an `if` may ask, beyond the event's own fields."""
        return {"mayday_open": self.operation is not None, "alarm": self.alarm}

    def note(self, event: Event) -> None:
        """Fold the part of an event that both services need."""
        fact = event.fact
        self.guests |= agencies_let_in(fact)
        if note := _NOTES.get(type(fact)):
            note(self, fact, event)


def _opened(scene: Scene, fact: facts.IncidentOpened, event: Event) -> None:
    scene.opening, scene.alarm = fact, max(scene.alarm, fact.alarm)
    scene.opened_at = min(scene.opened_at or event.occurred_at, event.occurred_at)
    if scene.pin is None:
        scene.pin, scene.mode = fact.profile, fact.mode


def _pressed(scene: Scene, fact: facts.ButtonPressed, event: Event) -> None:
    if fact.opens and scene.pin is None:
        scene.pin, scene.opened_at = fact.opens, event.occurred_at


def _closed(scene: Scene, fact: facts.IncidentClosed, event: Event) -> None:
    scene.closed_at = event.occurred_at


def _reopened(scene: Scene, fact: facts.IncidentReopened, event: Event) -> None:
    scene.closed_at = None


def _drill_ended(scene: Scene, fact: facts.DrillEnded, event: Event) -> None:
    # Nothing that was pretended has really been sent.
    scene.mode, scene.operation, scene.assigned_channel = "live", None, None
    scene.alarm = scene.opening.alarm if scene.opening else 1
    scene.ledger.done.clear()


def _mayday(scene: Scene, fact: facts.MaydayHeard, event: Event) -> None:
    if "mayday.declared" in event.heard_as:
        scene.operation = fact.operation


def _operation_ended(scene: Scene, fact: facts.OperationEnded, event: Event) -> None:
    scene.operation = None


def _alarm(scene: Scene, fact: facts.AlarmUpgraded, event: Event) -> None:
    if event.mode == scene.mode:
        scene.alarm = max(scene.alarm, fact.level)


def _channel(scene: Scene, fact: facts.ChannelAssigned, event: Event) -> None:
    if event.mode == scene.mode:
        scene.assigned_channel = fact.channel


_NOTES: dict[type[Fact], Callable[[Scene, Any, Event], None]] = {
    facts.IncidentOpened: _opened,
    facts.ButtonPressed: _pressed,
    facts.IncidentClosed: _closed,
    facts.IncidentReopened: _reopened,
    facts.DrillEnded: _drill_ended,
    facts.MaydayDeclared: _mayday,
    facts.MaydayUpdated: _mayday,
    facts.OperationEnded: _operation_ended,
    facts.AlarmUpgraded: _alarm,
    facts.ChannelAssigned: _channel,
}
