"""One service's tasks, alerts and timers."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from fireground_contracts.catalog import facts_among
from fireground_contracts.events import Event
from fireground_contracts.facts import ByRule, Fact
from fireground_contracts.subjects.tasks import (
    AlertCleared,
    AlertFact,
    AlertRaised,
    HasSubject,
    TaskEnded,
    TaskFact,
    TaskLapsed,
    TaskOpened,
    TaskOverdue,
    TimerFact,
    TimerFired,
    TimerStarted,
)

from .alerts import Alert, AlertKey, alert_key

_ABOUT_WORK = facts_among(ByRule, TaskFact, AlertFact, TimerFact)


class Subject(NamedTuple):
    """What a task or a timer belongs to. With none of these, it belongs to the incident."""

    operation: int | None = None
    mayday: int | None = None
    activation: int | None = None
    unit: str | None = None
    member: str | None = None
    follow_up: bool = False

    @classmethod
    def of(cls, fact: HasSubject) -> "Subject":
        return cls(fact.operation, fact.mayday, fact.activation, fact.unit, fact.member, fact.follow_up)


class Task(NamedTuple):
    opened: TaskOpened
    at: datetime


class EndedTask(NamedTuple):
    opened: TaskOpened
    at: datetime
    ended_at: datetime
    has_lapsed: bool
    was_ticked: bool
    """A person ticked or declined it."""


class Timer(NamedTuple):
    started: TimerStarted
    due_at: datetime
    rounds: int = 0


@dataclass
class OpenWork:
    tasks: dict[int, Task] = field(default_factory=dict)
    tasks_opened: int = 0
    overdue: set[int] = field(default_factory=set)
    ended_tasks: dict[int, EndedTask] = field(default_factory=dict)
    """These are kept because a tick can still come for one, with its true time."""
    alerts: dict[AlertKey, Alert] = field(default_factory=dict)
    timers: dict[tuple[str, Subject], Timer] = field(default_factory=dict)
    done: set[tuple[str, str]] = field(default_factory=set)
    """Each rule that has acted, with what it acted on, such as `operation 1`."""

    def apply(self, event: Event) -> None:
        fact = event.fact
        if type(fact) not in _ABOUT_WORK:
            return
        if isinstance(fact, ByRule) and fact.rule and fact.once_for:
            self.done.add((fact.rule, fact.once_for))
        if isinstance(fact, TaskOpened):
            self.tasks[fact.number] = Task(fact, event.occurred_at)
            self.tasks_opened = max(self.tasks_opened, fact.number)
        elif isinstance(fact, TaskOverdue):
            self.overdue.add(fact.number)
        elif isinstance(fact, TaskEnded):
            if task := self.tasks.pop(fact.number, None) or self.ended_tasks.get(fact.number):
                self.ended_tasks[fact.number] = EndedTask(
                    task.opened, task.at, event.occurred_at, isinstance(fact, TaskLapsed), event.caused_by is None
                )
        elif isinstance(fact, AlertRaised):
            self.alerts[alert_key(fact)] = Alert(fact, event.occurred_at)
        elif isinstance(fact, AlertCleared):
            self.alerts.pop(alert_key(fact), None)
        elif isinstance(fact, TimerFact):
            key = (fact.rule, Subject.of(fact))
            running = self.timers.pop(key, None)
            if isinstance(fact, TimerStarted):
                self.timers[key] = Timer(fact, fact.due_at)
            elif isinstance(fact, TimerFired) and fact.next_at and running:
                self.timers[key] = Timer(running.started, fact.next_at, running.rounds + 1)

    def opened_at(self, fact: Fact) -> datetime | None:
        """If this fact ends a task or an alert, return when that began."""
        if isinstance(fact, TaskEnded) and (task := self.tasks.get(fact.number) or self.ended_tasks.get(fact.number)):
            return task.at
        if isinstance(fact, AlertCleared) and (alert := self.alerts.get(alert_key(fact))):
            return alert.at
        return None
