"""Feeds all of a process's live streams from one reader of the journal."""

import asyncio
import resource
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fireground_chassis.health import ProcessHealth
from fireground_contracts.problems import RateLimited
from fireground_eventlog.postgres.database import Database, unavailable
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.stream import Entry

from ..domain.state import Incident
from .scanning import SCANNED_AT_A_TIME, Filter, Scanned, end_of_feed, scan

STREAMS_PER_KEY = 200
MOST_STREAMS = 10_000
MOST_WAITING = 5000
"""A stream whose client falls this many events behind is ended. The client resumes from its last id."""
POLL_SECONDS = 0.1
"""How often the reader looks for what other replicas have written. This process's own commits wake it."""


@dataclass(eq=False)
class Listener:
    wanted: Filter
    waiting: list[Scanned] = field(default_factory=list)
    arrived: asyncio.Event = field(default_factory=asyncio.Event)
    is_ended: bool = False

    def end(self) -> None:
        self.is_ended = True
        self.arrived.set()


class LiveFeed:
    def __init__(self, journal: Journal[Incident], health: ProcessHealth) -> None:
        self.wake = asyncio.Event()
        self.position = 0
        """Every event up to this position has been given to the listeners."""
        self.database = Database(journal.database.url, size=2)
        """Streams have connections of their own, so that they never take one that a mayday needs."""
        self._journal, self._health, self._generation = journal, health, 0
        self._listeners: defaultdict[str | None, set[Listener]] = defaultdict(set)
        """The listeners by the incident that they ask for. Those that ask for all are under None."""
        self._open: Counter[str] = Counter()

    def notice(self, entries: list[Entry]) -> None:
        if self._open:
            self.wake.set()

    def require_room(self, key: str) -> None:
        """Refuse a stream beyond the limits. Half of the process's files stay free for reports."""
        most = min(MOST_STREAMS, resource.getrlimit(resource.RLIMIT_NOFILE)[0] % 2**31 // 2)
        if self._open[key] >= STREAMS_PER_KEY:
            raise RateLimited(f"this key has {STREAMS_PER_KEY} live streams open; close one, or use another key")
        if self._open.total() >= most:
            raise RateLimited(f"this server has {most:,} live streams open, which is its limit; poll /v1/feed instead")

    @contextmanager
    def listening(self, key: str, wanted: Filter, end: int) -> Iterator[Listener]:
        """Add a listener for the events after `position`. `end` is the end of the feed, as it was just now."""
        if not self._open:
            self.position = end
        listener = Listener(wanted)
        self._listeners[wanted.incident].add(listener)
        self._open[key] += 1
        try:
            yield listener
        finally:
            self._open -= Counter([key])
            self._listeners[wanted.incident].discard(listener)
            if not self._listeners[wanted.incident]:
                del self._listeners[wanted.incident]

    async def read(self) -> bool:
        """Give the next events to the listeners that want them. Returns whether there are more."""
        if self._health.stopping:
            self._end_all()
        if not self._open:
            return False
        start, generation = self.position, self._journal.database.generation + self.database.generation
        try:
            found, reached = await scan(self.database, self._journal, Filter(), start)
            if generation != self._generation and await end_of_feed(self.database) < start:
                raise unavailable()  # A failover has lost the end of the journal, so every cursor is wrong.
        except Exception:
            self._end_all()
            raise
        self._generation = generation
        if self.position != start:  # The last listener left meanwhile, and another has begun afresh.
            return True
        self.position = reached
        self._give(found)
        return reached - start >= SCANNED_AT_A_TIME

    def _give(self, found: list[Scanned]) -> None:
        by_incident: defaultdict[str, list[Scanned]] = defaultdict(list)
        for event in found:
            by_incident[event.incident].append(event)
        passing: dict[Filter, list[Scanned]] = {}
        # An incident's own listeners come first. Listeners with the same filter share the work of filtering.
        for incident, events in (*by_incident.items(), (None, found)) if found else ():
            for listener in self._listeners.get(incident, ()):
                if (wanted := listener.wanted) not in passing:
                    passing[wanted] = [event for event in events if event.passes(listener.wanted)]
                if len(listener.waiting) > MOST_WAITING:
                    listener.end()
                elif passing[wanted]:
                    listener.waiting += passing[wanted]
                    listener.arrived.set()

    def _end_all(self) -> None:
        for listeners in self._listeners.values():
            for listener in listeners:
                listener.end()
