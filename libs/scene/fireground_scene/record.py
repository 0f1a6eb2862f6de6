"""Works out which of an incident's events still count, once some have been taken back."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from fireground_contracts.events import Event
from fireground_contracts.subjects.buttons import ButtonPressed
from fireground_contracts.subjects.maydays import MaydayHeard
from fireground_contracts.subjects.tasks import AlertFact, TaskCompleted
from fireground_contracts.subjects.withdrawals import ReportWithdrawn, RequestWithdrawn, Withdrawal

ALWAYS_COUNT = (MaydayHeard, ButtonPressed)
"""A call for help stands, with all that followed from it, even if the report that set it off is taken back."""


@dataclass
class Record:
    """The events of one incident that a service has taken in, in that order."""

    events: list[Event] = field(default_factory=list)
    withdrawn: set[str] = field(default_factory=set)
    """The ids of the events that were taken back, and of those that followed from them."""

    def add(self, event: Event) -> bool:
        """Keep an event. Returns True if it takes an earlier one back, so that the state must be made again."""
        self.events.append(event)
        if isinstance(event.fact, Withdrawal):
            before, self.withdrawn = self.withdrawn, self.following(self._named_by_withdrawals())
            return self.withdrawn != before
        if event.caused_by in self.withdrawn and not isinstance(event.fact, ALWAYS_COUNT):
            self.withdrawn.add(event.id)
        return False

    def counts(self, event: Event) -> bool:
        """Whether an event still counts. Alerts always do: one that is no longer true is cleared like any other."""
        return event.id not in self.withdrawn or isinstance(event.fact, AlertFact)

    def standing(self) -> Iterator[Event]:
        return filter(self.counts, self.events)

    def following(self, causes: Iterable[str]) -> set[str]:
        """Return these ids, with those of all the events that followed from them."""
        found = set(causes)
        for event in self.events:
            if event.caused_by in found and not isinstance(event.fact, (*ALWAYS_COUNT, RequestWithdrawn)):
                found.add(event.id)
        return found

    def _named_by_withdrawals(self) -> set[str]:
        named: set[str] = set()
        for event in reversed(self.events):
            if isinstance(event.fact, Withdrawal) and event.id not in named:
                named |= {event.fact.event, *event.fact.followed}
        # A withdrawal completes a task again if other evidence stands. The next one may take back that evidence.
        earlier = {event.id for event in self.events if isinstance(event.fact, ReportWithdrawn)}
        earlier -= {next((one.id for one in reversed(self.events) if one.id in earlier), "")}
        return named | {
            one.id for one in self.events if one.caused_by in earlier and isinstance(one.fact, TaskCompleted)
        }


def still_standing(events: Iterable[Event]) -> list[Event]:
    """Return the events that have not been taken back. Each must come after its cause."""
    record = Record()
    for event in events:
        record.add(event)
    return list(record.standing())
