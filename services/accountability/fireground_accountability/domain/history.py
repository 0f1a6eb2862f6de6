"""What an incident keeps for its analysis, with the corrections to it. The board does not depend on any of this."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from fireground_contracts.events import Event
from fireground_contracts.facts import Mode
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.subjects.review import CorrectionMade
from fireground_contracts.subjects.tasks import Owner

TaskKey = tuple[Owner, int]
FigureKey = tuple[Literal["mayday", "task", "every task", "par", "review", "everything"], object]
EVERYTHING: FigureKey = ("everything", None)
EVERY_TASK: FigureKey = ("every task", None)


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
class History:
    logged: dict[str, Event] = field(default_factory=dict)
    """Every event, by its id."""
    corrections: dict[str, CorrectionMade] = field(default_factory=dict)
    """The latest correction of each event, by the event's id."""

    withdrawn: set[str] = field(default_factory=set)
    """The ids of the events that command took back, and of those that followed from them."""
    maydays: dict[int, list[Event]] = field(default_factory=dict)
    """For each mayday, its declaration and then every other event about it."""
    tasks: dict[TaskKey, list[Event]] = field(default_factory=dict)
    """For each task, the event that opened it, and then each that ended it or marked it overdue."""
    settlements: defaultdict[TaskKey, list[Event]] = field(default_factory=lambda: defaultdict(list))
    """For each task, what reviewers have found of it."""
    evidence: list[Event] = field(default_factory=list)
    """The events that can bear on a duty's score, in the order in which they arrived."""
    latest_at: datetime = LONG_AGO
    """The time of the latest report or timer among `evidence`."""
    out_of_order_until: datetime = LONG_AGO
    """Some report from before this time arrived after a later one."""
    pars: dict[int, RollCall] = field(default_factory=dict)
    reviews: dict[Mode, Review] = field(default_factory=dict)

    check_ins: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    deployments: dict[str, Event] = field(default_factory=dict)
    """Each unit's latest deployment as RIT."""
    closings: list[str] = field(default_factory=list)
    touched: dict[str, list[FigureKey]] = field(default_factory=dict)
    """For each event's id, the figures that it may have changed. A routine event has no entry."""

    def time_of(self, event: str) -> datetime:
        """Return an event's time, as corrected.

        An event that followed at once from another of the same service moves with it, unless it is an alert or a timer.
        """
        logged = self.logged[event]
        if not self.corrections:
            return logged.occurred_at
        if (correction := self.corrections.get(event)) and correction.time:
            return correction.time
        cause = self.logged.get(logged.caused_by or "")
        followed_at_once = cause and cause.source == logged.source and cause.occurred_at == logged.occurred_at
        moves_with_it = followed_at_once and not logged.type.startswith(("alert.", "timer."))
        return self.time_of(cause.id) if cause and moves_with_it else logged.occurred_at

    def in_error(self, event: str | None) -> bool:
        """Whether an event was entered in error, or followed from one that was taken back. An alert did sound."""
        correction = self.corrections.get(event or "")
        if correction and correction.in_error:
            return True
        return event in self.withdrawn and not self.logged[str(event)].type.startswith("alert.")
