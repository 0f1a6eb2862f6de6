"""A stream is one service's events of one incident: their hash chain, and the state that they add up to.

The stream also fixes the order in which deciding code runs. It does no I/O and reads no clock, so serving, replaying
and testing all run this same code.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, NamedTuple, TypeVar

from fireground_contracts.events import Event, event_id, hash_event
from fireground_contracts.facts import Dated, Fact, Mode
from fireground_contracts.fields import LONG_AGO

S = TypeVar("S")
MAX_ALERT_ROUNDS = 20
"""An alert can set off a rule that raises another alert. This bounds how often that can repeat."""
RULES, TIMERS = "rules", "timers"


class Receipt(NamedTuple):
    """Recognises a report that is sent again. It holds the report's id within its agency, and a digest of its body."""

    id: str
    digest: str


@dataclass(slots=True)
class Entry:
    """An event as a journal stores it."""

    event: Event
    seen: dict[str, int]
    """For each other service, the last `seq` that the event's writer had received."""
    receipt: Receipt | None = None


class Decider(Generic[S]):
    """A service's deciding code. This base class keeps every event and does nothing about any."""

    def apply(self, state: S, event: Event) -> None:
        """Update the state with one event."""

    def keeps(self, state: S, event: Event) -> bool:
        """Whether another service's event should be stored in this service's journal."""
        return True

    def mode(self, state: S, fact: Fact) -> Mode:
        """Say whether a new event is live, part of a drill, or imported history."""
        return "live"

    def earliest_time(self, state: S, fact: Fact) -> datetime | None:
        """Return the earliest time that a new event can have, so that nothing ends before it began."""
        return None

    def follow(self, state: S, event: Event, at: datetime) -> Iterable[Fact]:
        """Yield what follows from an event. Each fact is applied to the state before the next is asked for."""
        return ()

    def is_call_open(self, state: S, seqs: range) -> bool:
        """Whether the call for help that this service recorded under these `seq`s is still open."""
        return False

    def due(self, state: S, at: datetime, now: datetime) -> tuple[list[Fact], datetime | None]:
        """Return the alerts and timers that are due at the time `at`, and the time at which the next one is."""
        return [], None


class Stream(Generic[S]):
    def __init__(self, name: str, source: str, decider: Decider[S], state: S) -> None:
        self.name, self.source, self.decider, self.state = name, source, decider, state
        self.version = 0
        """The number of events that are kept, from all services."""
        self.heads: dict[str, int] = {}
        """For each service, the last `seq` that was taken in, whether or not the event was kept."""
        self.receipts: dict[str, dict[str, range]] = {}
        """By a report's id and digest, the `seq`s of the events that it was last answered with."""
        self.unsaved: list[Entry] = []
        self.on_fault: Callable[[Exception], None] | None = None
        """If this is set, an error in the decider is passed to it, and the event is still recorded."""
        self.faults: set[str] = set()
        """The parts of the decider that have failed since the stream was last saved: `RULES`, `TIMERS` or both."""
        self.last_hash: str | None = None
        """The hash of this service's own last event."""
        self._due: datetime | None = None
        self._due_is_known = True
        self._receipt: Receipt | None = None

    def append(
        self,
        facts: Iterable[Fact | Dated],
        at: datetime,
        now: datetime,
        actor: str,
        receipt: Receipt | None = None,
        caused_by: str | None = None,
    ) -> list[Event]:
        """Write a report's facts and all that follows from them. `facts` may raise a refusal before it yields any."""
        self.fire_timers(now, until=at)
        start, last = len(self.unsaved), None
        self._receipt = receipt
        try:
            for fact in facts:
                plain, happened_at = fact if isinstance(fact, Dated) else (fact, at)
                last = self._write(plain, happened_at, now, actor, caused_by)
            if last:
                self._write_what_is_due(last.id, max(last.occurred_at, at), now)
        finally:
            self._receipt = None
        return [entry.event for entry in self.unsaved[start:]]

    def receive(self, entry: Entry, now: datetime) -> None:
        """Take in another service's event, and act on it."""
        event = entry.event
        if not self.decider.keeps(self.state, event):
            self.heads[event.source] = event.seq
            return
        at = max(now, event.occurred_at)
        self.fire_timers(now)
        self._keep(entry)
        self._write_what_follows(event, at, now)
        self._write_what_is_due(event.id, at, now)

    def restore(self, entry: Entry) -> None:
        """Take in an event that the journal has lost, without acting on it."""
        event = entry.event
        if event.source == self.source or self.decider.keeps(self.state, event):
            self._keep(entry)
        else:
            self.heads[event.source] = event.seq

    def replay(self, entry: Entry) -> None:
        """Apply an event that is already stored, without acting on it."""
        event = entry.event
        self.version += 1
        self.heads[event.source] = max(event.seq, self.heads.get(event.source, 0))
        self._due_is_known = False
        if event.source == self.source:
            self.last_hash = event.hash
            if entry.receipt:
                answers = self.receipts.setdefault(entry.receipt.id, {})
                seqs = answers.get(entry.receipt.digest)
                first = seqs.start if seqs and seqs.stop == event.seq else event.seq
                answers[entry.receipt.digest] = range(first, event.seq + 1)
        try:
            self.decider.apply(self.state, event)
        except Exception as fault:
            self.survive(fault)

    def fire_timers(self, now: datetime, until: datetime | None = None) -> None:
        """Write the alerts and timers that have fallen due, each with its own time."""
        while (due := self.due_at) and due <= (until or now):
            self._write_what_is_due(None, due, now)
            if self._due and self._due <= due:
                return

    def retry_timers(self, now: datetime) -> None:
        """Work out the alerts and timers again, after an error in doing so left the stream with no next timer."""
        self._due_is_known = False
        self.fire_timers(now)

    def survive(self, fault: Exception, part: str = RULES) -> None:
        """Note an error in deciding code, so that the board can show it. Without `on_fault`, it is raised."""
        if self.on_fault is None:
            raise fault
        self.faults.add(part)
        self.on_fault(fault)

    @property
    def due_at(self) -> datetime | None:
        """When the next alert or timer falls due."""
        if not self._due_is_known:
            self._due, self._due_is_known = None, True
            try:
                self._due = self.decider.due(self.state, LONG_AGO, LONG_AGO)[1]
            except Exception as fault:
                self.survive(fault, TIMERS)
        return self._due

    def _keep(self, entry: Entry) -> None:
        self.replay(entry)
        self.unsaved.append(entry)

    def _write(self, fact: Fact, at: datetime, now: datetime, actor: str, caused_by: str | None) -> Event:
        at = max(at, self.decider.earliest_time(self.state, fact) or at)
        seq = self.heads.get(self.source, 0) + 1
        name, source, mode = self.name, self.source, self.decider.mode(self.state, fact)
        made_id = event_id(now, f"{name} {source} {seq} {self.last_hash} {now.microsecond}")
        digest, body = hash_event(
            {
                "id": made_id,
                "incident": name,
                "source": source,
                "seq": seq,
                "type": fact.event_type,
                "occurred_at": at,
                "recorded_at": now,
                "actor": actor,
                "mode": mode,
                "caused_by": caused_by,
                "data": fact.__pydantic_serializer__.to_python(fact),
                "previous": self.last_hash,
            }
        )
        event = Event(made_id, name, source, seq, fact.event_type, at, now, actor, mode, caused_by, fact, digest, body)
        seen = self.heads.copy()
        seen.pop(self.source, None)
        self._keep(Entry(event, seen, self._receipt))
        self._write_what_follows(event, at, now)
        return event

    def _write_what_follows(self, cause: Event, at: datetime, now: datetime) -> None:
        try:
            for fact in self.decider.follow(self.state, cause, at):
                self._write(fact, at, now, self.source, cause.id)
        except Exception as fault:
            self.survive(fault)

    def _write_what_is_due(self, cause: str | None, at: datetime, now: datetime) -> None:
        due = None
        try:
            for _ in range(MAX_ALERT_ROUNDS):
                facts, due = self.decider.due(self.state, at, now)
                if not facts:
                    break
                for fact in facts:
                    self._write(fact, at, now, self.source, cause)
        except Exception as fault:
            self.survive(fault, TIMERS)
        self._due, self._due_is_known = due, True


def in_causal_order(entries: Iterable[Entry], heads: Mapping[str, int], sources: Iterable[str]) -> list[Entry]:
    """Put one incident's entries in an order in which each comes after everything that its writer had seen.

    Only entries of `sources` that continue `heads` with no gap are returned.
    """
    reached = {source: heads.get(source, 0) for source in sources}
    waiting = {(entry.event.source, entry.event.seq): entry for entry in entries}
    ordered: list[Entry] = []
    while True:
        first = None
        for source, head in reached.items():
            entry = waiting.get((source, head + 1))
            if entry and _is_ready(entry, reached) and (not first or entry.event.recorded_at < first.event.recorded_at):
                first = entry
        if first is None:
            return ordered
        reached[first.event.source] += 1
        ordered.append(first)


def _is_ready(entry: Entry, reached: Mapping[str, int]) -> bool:
    return not entry.seen or all(head <= reached.get(source, head) for source, head in entry.seen.items())
