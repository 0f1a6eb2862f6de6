"""The record: what is looked back on afterwards, and its corrections. Nothing on the fireground is decided from it."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.facts import CorrectionMade
from fireground_contracts.names import Mode, Owner

TaskKey = tuple[Owner, int]
Subject = tuple[Literal["mayday", "task", "par", "review", "everything"], object]
EVERYTHING: Subject = ("everything", None)


class Logged(NamedTuple):
    """All that is kept of a routine event: enough to correct it."""

    id: str
    type: str
    source: str
    seq: int
    at: datetime
    caused_by: str | None
    actor: str


@dataclass
class RollCall:
    started: Event
    answers: list[str] = field(default_factory=list)
    completed: Event | None = None


@dataclass
class Review:
    required: Event
    completed: Event | None = None


@dataclass
class Record:
    logged: dict[str, Logged] = field(default_factory=dict)
    corrections: dict[str, CorrectionMade] = field(default_factory=dict)
    """By the corrected event, the latest."""

    maydays: dict[int, list[Event]] = field(default_factory=dict)
    """Each one's declaration, then whatever was about it."""
    tasks: dict[TaskKey, list[Event]] = field(default_factory=dict)
    """Each one's opening, then its end."""
    pars: dict[int, RollCall] = field(default_factory=dict)
    reviews: dict[Mode, Review] = field(default_factory=dict)

    check_ins: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    deployments: dict[str, Event] = field(default_factory=dict)
    """By unit, the latest."""
    endings: list[Event] = field(default_factory=list)
    """Of operations, the drill and the incident: what makes tasks lapse."""
    awaited: dict[str, set[str]] = field(default_factory=dict)
    """By event type, the names of the tasks that it could fulfil."""
    fulfilments: defaultdict[str, list[Event]] = field(default_factory=lambda: defaultdict(list))
    """By task name. One of them stands in if the event that completed a task was entered in error."""
    touched: dict[str, list[Subject]] = field(default_factory=dict)
    """By event, whose figures it may have changed. A routine event has no entry."""

    def time_of(self, event: str) -> datetime:
        """As corrected. What followed at once within a service moves with its cause, but for alerts and timers."""
        logged = self.logged[event]
        if not self.corrections:
            return logged.at
        if (correction := self.corrections.get(event)) and correction.time:
            return correction.time
        cause = self.logged.get(logged.caused_by or "")
        followed_at_once = cause and cause.source == logged.source and cause.at == logged.at
        moves_with_it = followed_at_once and not logged.type.startswith(("alert.", "timer."))
        return self.time_of(cause.id) if cause and moves_with_it else logged.at

    def in_error(self, event: str | None) -> bool:
        correction = self.corrections.get(event or "")
        return bool(correction and correction.in_error)
