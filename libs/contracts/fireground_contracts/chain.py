"""One service's view of one incident: its hash chain, its state, and the order in which deciding code runs.

There is no I/O and no clock here, so serving, replaying and testing all run this same code.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Generic, NamedTuple, TypeVar

from .events import Event, event_id, seal
from .facts import Fact
from .names import Mode
from .problems import IdReused

S = TypeVar("S")
LONG_AGO = datetime.min.replace(tzinfo=UTC)
SETTLING_ROUNDS = 20


class Receipt(NamedTuple):
    """What makes a retry safe: the report's id within its agency, and a digest of its content."""

    id: str
    digest: str


@dataclass(slots=True)
class Entry:
    """An event, with what a restore needs beyond it."""

    event: Event
    seen: dict[str, int]
    """How much of each other source its writer had consumed."""
    receipt: Receipt | None = None


class Decider(Generic[S]):
    """A service's deciding code. By default nothing follows from anything."""

    def evolve(self, state: S, event: Event) -> None:
        """Fold one event into the state."""

    def keeps(self, state: S, event: Event) -> bool:
        """Whether another service's event matters here."""
        return True

    def mode(self, state: S, fact: Fact) -> Mode:
        return "live"

    def not_before(self, state: S, fact: Fact) -> datetime | None:
        """The earliest time that a fact can have: nothing ends before it began."""
        return None

    def follow(self, state: S, event: Event, at: datetime) -> Iterable[Fact]:
        """What follows from an event. Each fact is folded before the next is asked for."""
        return ()

    def is_call_open(self, state: S, seqs: range) -> bool:
        """Whether the mayday or button press that this service recorded under these `seq`s is still open."""
        return False

    def watch(self, state: S, at: datetime, now: datetime) -> tuple[list[Fact], datetime | None]:
        """The alerts and timers that are due at `at`, and when the next one is."""
        return [], None


class Chain(Generic[S]):
    def __init__(self, stream: str, source: str, decider: Decider[S], state: S) -> None:
        self.stream, self.source, self.decider, self.state = stream, source, decider, state
        self.version = 0
        self.heads: dict[str, int] = {}
        self.receipts: dict[str, dict[str, tuple[int, int]]] = {}
        """By report id and digest, the first and last `seq` of its events."""
        self.unsaved: list[Entry] = []
        self.on_fault: Callable[[Exception], None] | None = None
        """When set, a fault in what follows from an event is passed here, and costs nothing else."""
        self._previous: str | None = None
        self._due: datetime | None = None
        self._due_is_known = True
        self._receipt: Receipt | None = None

    def absorb(self, entry: Entry) -> None:
        """Fold what is already stored, with no effects."""
        event = entry.event
        self.version += 1
        self.heads[event.source] = max(event.seq, self.heads.get(event.source, 0))
        self._due_is_known = False
        if event.source == self.source:
            self._previous = event.hash
            if entry.receipt:
                spans = self.receipts.setdefault(entry.receipt.id, {})
                first, last = spans.get(entry.receipt.digest, (event.seq, event.seq))
                spans[entry.receipt.digest] = (first if last == event.seq - 1 else event.seq, event.seq)
        try:
            self.decider.evolve(self.state, event)
        except Exception as fault:
            self._survive(fault)

    def store(self, entry: Entry) -> None:
        """Take in an event without acting on it. Another service's is kept only if it matters here."""
        event = entry.event
        if event.source == self.source or self.decider.keeps(self.state, event):
            self._keep(entry)
        else:
            self.heads[event.source] = event.seq

    def consume(self, entry: Entry, now: datetime) -> None:
        """Take in another service's event, and act on it."""
        event = entry.event
        if not self.decider.keeps(self.state, event):
            self.heads[event.source] = event.seq
            return
        at = max(now, event.occurred_at)
        self.tick(now)
        self._keep(entry)
        self._follow(event, at, now)
        self._settle(event.id, at, now)

    def record(
        self,
        facts: Iterable[Fact],
        at: datetime,
        now: datetime,
        actor: str,
        receipt: Receipt | None = None,
        caused_by: str | None = None,
    ) -> list[Event]:
        """Write a report's facts and all that follows. `facts` may refuse, but only before it yields."""
        self.tick(now, until=at)
        start, last = len(self.unsaved), None
        self._receipt = receipt
        try:
            for fact in facts:
                last = self._write(fact, at, now, actor, caused_by)
            if last:
                self._settle(last.id, last.occurred_at, now)
        finally:
            self._receipt = None
        return [entry.event for entry in self.unsaved[start:]]

    def answered(self, receipt: Receipt | None, never_refused: bool, is_dated: bool) -> tuple[int, int] | None:
        """For a retry, the first and last `seq` of the events that it was answered with."""
        earlier = self.receipts.get(receipt.id) if receipt else None
        if receipt and earlier and receipt.digest not in earlier and not never_refused:
            raise IdReused(f"the id {receipt.id.partition('/')[2]} was used for another report; give each its own")
        span = earlier.get(receipt.digest) if receipt and earlier else None
        # A gateway whose counter restarts repeats an id and a body, so an undated call that is over is not retried.
        if span and never_refused and not is_dated:
            return span if self.decider.is_call_open(self.state, range(span[0], span[1] + 1)) else None
        return span

    def tick(self, now: datetime, until: datetime | None = None) -> None:
        """Fire what has fallen due, each at its own time."""
        while (due := self.due_at) and due <= (until or now):
            self._settle(None, due, now)
            if self._due and self._due <= due:
                return

    @property
    def due_at(self) -> datetime | None:
        if not self._due_is_known:
            self._due, self._due_is_known = None, True
            try:
                self._due = self.decider.watch(self.state, LONG_AGO, LONG_AGO)[1]
            except Exception as fault:
                self._survive(fault)
        return self._due

    def _keep(self, entry: Entry) -> None:
        self.absorb(entry)
        self.unsaved.append(entry)

    def _write(self, fact: Fact, at: datetime, now: datetime, actor: str, caused_by: str | None) -> Event:
        at = max(at, self.decider.not_before(self.state, fact) or at)
        seq = self.heads.get(self.source, 0) + 1
        name = event_id(now, f"{self.stream} {self.source} {seq} {self._previous} {now.microsecond}")
        mode = self.decider.mode(self.state, fact)
        digest, body = seal(
            {
                "id": name,
                "incident": self.stream,
                "source": self.source,
                "seq": seq,
                "type": fact.named,
                "occurred_at": at,
                "recorded_at": now,
                "actor": actor,
                "mode": mode,
                "caused_by": caused_by,
                "data": fact.model_dump(),
                "previous": self._previous,
            }
        )
        event = Event(
            name, self.stream, self.source, seq, fact.named, at, now, actor, mode, caused_by, fact, digest, body
        )
        seen = self.heads.copy()
        seen.pop(self.source, None)
        self._keep(Entry(event, seen, self._receipt))
        self._follow(event, at, now)
        return event

    def _follow(self, cause: Event, at: datetime, now: datetime) -> None:
        try:
            for fact in self.decider.follow(self.state, cause, at):
                self._write(fact, at, now, self.source, cause.id)
        except Exception as fault:
            self._survive(fault)

    def _settle(self, cause: str | None, at: datetime, now: datetime) -> None:
        due = None
        try:
            for _ in range(SETTLING_ROUNDS):
                facts, due = self.decider.watch(self.state, at, now)
                if not facts:
                    break
                for fact in facts:
                    self._write(fact, at, now, self.source, cause)
        except Exception as fault:
            self._survive(fault)
        self._due, self._due_is_known = due, True

    def _survive(self, fault: Exception) -> None:
        if self.on_fault is None:
            raise fault
        self.on_fault(fault)
