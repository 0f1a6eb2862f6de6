"""Takes in other services' events, so that each takes effect once and after its causes.

An event can arrive in three ways, and often arrives in several: through Kafka (`take`), from a service in the same
process (`hand_over`), or from the `feed` view of its writer's journal (`follow` and `pull`).
"""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

from psycopg.errors import InvalidSchemaName, UndefinedTable

from fireground_contracts.events import SELF_TEST, Event, is_shared
from fireground_contracts.problems import Unavailable
from fireground_runtime import metrics

from .postgres.journal import Journal, Write
from .postgres.rows import ENTRY_COLUMNS, entry_of
from .postgres.transaction import Transaction
from .stream import Entry, Stream, in_causal_order

PAGE_SIZE = 2000
BATCH_GAP, MAX_BATCH_WAIT = 0.02, 0.4
"""Routine events that are handed over share a transaction. It begins after a gap with no event, or after this wait."""


class Inbox:
    def __init__(
        self,
        journal: Journal[Any],
        sources: Sequence[str],
        is_urgent: Callable[[Event], bool],
        on_event: Callable[[Any, Event, Transaction], None] | None = None,
        urgent_delay: float = 0,
    ) -> None:
        """`on_event` gets the state and each new event, and can add other effects to the transaction.

        `urgent_delay` is the seconds to wait before an urgent event that was handed over is handled, so that another
        service of the process can go first.
        """
        self.sources = sources
        self.lag = dict.fromkeys(sources, 0.0)
        """For each source, the age in seconds of its oldest event that has not been taken in."""
        self.arrived = asyncio.Event()
        self._journal, self._schema, self._database = journal, journal.schema, journal.database
        self._is_urgent, self.on_event, self._urgent_delay = is_urgent, on_event, urgent_delay
        self._handed: defaultdict[str, list[Entry]] = defaultdict(list)
        self._handed_count = 0
        self._cursors: dict[str, int] = {}
        self._cursor_saved_at: dict[str, float] = {}
        self._existing_feeds: set[str] = set()
        self._consumed = cache(partial(metrics.CONSUMED.labels, self._schema))
        self._database.on_reconnect += [self._cursors.clear, self._drop_handed]

    async def take(self, entries: Iterable[Entry]) -> None:
        """Take in events from Kafka.

        Kafka may hold events that a failover has lost, and whose `seq`s have been used again. So any event from before
        this process last reached Postgres anew is left for `follow`, which finds it if its journal still has it.
        """
        since = self._database.generation_began_at
        await self._take_entries((entry for entry in entries if entry.event.recorded_at >= since), "kafka")

    async def pull(self, stream: str) -> None:
        """Take in everything that the other services have written about one incident."""
        queries = [
            f"""SELECT {ENTRY_COLUMNS} FROM {source}.feed WHERE stream = %(stream)s AND seq > coalesce(
                (SELECT (heads->>'{source}')::int FROM {self._schema}.streams WHERE stream = %(stream)s), 0)"""
            for source in self.sources
            if await self.has_feed(source)
        ]
        if queries and (rows := await self._database.rows(" UNION ALL ".join(queries), {"stream": stream})):
            work = partial(self._receive, [entry_of(row) for row in rows], "journal", self._database.generation)
            await self._journal.write(stream, work, len(rows), urgent=True)

    async def pull_if_possible(self, stream: str) -> None:
        """Do as `pull`, unless the journal cannot be written to. A read then shows what there is."""
        if not self._journal.health.is_failing:
            with suppress(Unavailable):
                await self.pull(stream)

    async def unread(self, heads: Mapping[str, Mapping[str, int]]) -> list[Entry]:
        """Read the other services' events that come after these streams' heads, without taking them in."""
        rows = []
        for source in self.sources:
            if await self.has_feed(source):
                rows += await self._database.rows(
                    f"""SELECT {ENTRY_COLUMNS} FROM unnest(%s::text[], %s::int[]) AS known (name, head)
                        JOIN {source}.feed ON stream = name AND seq > head""",
                    [list(heads), [head.get(source, 0) for head in heads.values()]],
                )
        return [entry_of(row) for row in rows]

    def hand_over(self, entries: Sequence[Entry], source: str) -> None:
        """Queue the events that a service in the same process has committed. Urgent ones are handled at once.

        Events are dropped when the queue is full or the database is down. `follow` finds them later.
        """
        urgent = set()
        for entry in entries:
            if entry.event.source == source and is_shared(stream := entry.event.incident):
                if self._is_urgent(entry.event):
                    urgent.add(stream)
                if self._handed_count < 10 * PAGE_SIZE or stream in urgent:
                    self._handed[stream].append(entry)
                    self._handed_count += 1
        for stream in urgent:
            self._journal.urgent_work.add(asyncio.create_task(self._take_urgent(stream, self._handed.pop(stream))))
        if self._handed:
            self.arrived.set()

    async def take_handed(self) -> None:
        deadline, count_before = time.monotonic() + MAX_BATCH_WAIT, 0
        while self._handed_count > count_before and time.monotonic() < deadline:
            count_before = self._handed_count
            await asyncio.sleep(BATCH_GAP)
        handed, self._handed, self._handed_count = self._handed, defaultdict(list), 0
        await self._take_streams(handed, "journal")

    async def follow(self, source: str, grace: float) -> bool:
        """Read a page of a source's feed, and take in what has not arrived in a quicker way within `grace` seconds.

        Returns whether there is another page.
        """
        if not await self.has_feed(source):
            return False
        if source not in self._cursors:
            self._cursors[source] = await self._saved_cursor(source)
        generation = self._database.generation
        ((count, last, missed, oldest),) = await self._database.rows(
            f"""SELECT count(*), max(position), array_agg(position ORDER BY position) FILTER (WHERE is_missed),
                       min(stored_at) FILTER (WHERE is_missed)
                FROM (SELECT position, stored_at, (stream NOT LIKE '@%%' OR stream LIKE '{SELF_TEST}:%%')
                             AND seq > coalesce((heads->>'{source}')::int, 0) AS is_missed
                      FROM (SELECT * FROM {source}.feed WHERE position > %s ORDER BY position LIMIT {PAGE_SIZE}) AS page
                      LEFT JOIN {self._schema}.streams USING (stream)) AS compared""",
            [self._cursors[source]],
        )
        age = (self._journal.clock() - oldest).total_seconds() if missed else 0
        self.lag[source] = max(age, 0)
        metrics.CONSUMER_LAG.labels(self._schema, source).set(self.lag[source])
        if missed and abs(age) < grace:
            last, count = missed[0] - 1, 0
        elif missed:
            query = f"SELECT {ENTRY_COLUMNS} FROM {source}.feed WHERE position = ANY(%s) ORDER BY position"
            await self._take_entries(map(entry_of, await self._database.rows(query, [missed])), "journal")
        if last and generation == self._database.generation:
            await self._advance_cursor(source, last)
        return bool(count == PAGE_SIZE)

    async def _saved_cursor(self, source: str) -> int:
        """Return where to resume. It is a page early, in case the last positions were lost and have been used again."""
        ((position,),) = await self._database.rows(
            f"""SELECT least(coalesce((SELECT position FROM {self._schema}.cursors WHERE reader = %s), 0),
                             (SELECT position FROM {source}.feed ORDER BY position DESC LIMIT 1))""",
            [source],
        )
        return max(int(position) - PAGE_SIZE, 0)

    def _drop_handed(self) -> None:
        self._handed.clear()

    async def _take_entries(self, entries: Iterable[Entry], via: str) -> None:
        by_stream: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            if entry.event.source in self.sources and is_shared(entry.event.incident):
                by_stream[entry.event.incident].append(entry)
        await self._take_streams(by_stream, via)

    async def _take_urgent(self, stream: str, entries: list[Entry]) -> None:
        if self._urgent_delay:
            await asyncio.sleep(self._urgent_delay)
        with suppress(Unavailable):
            await self._take_streams({stream: entries}, "journal")

    async def _take_streams(self, by_stream: Mapping[str, list[Entry]], via: str) -> None:
        writes = {
            stream: Write(
                partial(self._receive, entries, via, self._database.generation),
                len(entries),
                any(self._is_urgent(one.event) for one in entries),
            )
            for stream, entries in by_stream.items()
        }
        results = await self._journal.write_each(writes)
        with_gaps = [stream for stream, has_gap in results.items() if has_gap is True]
        for result in await asyncio.gather(*map(self.pull, with_gaps), return_exceptions=True):
            if isinstance(result, Unavailable):  # The journal has logged any other error.
                raise result

    def _receive(
        self, entries: list[Entry], via: str, generation: int, stream: Stream[Any], transaction: Transaction
    ) -> bool:
        """Take in the entries that are ready. Returns whether any had to wait for an event that has not arrived."""
        if generation != self._database.generation:
            return False  # The entries may have been lost in a failover since they were read.
        ready = in_causal_order(entries, stream.heads, self.sources)
        for entry in ready:
            stream.receive(entry, transaction.now)
            if self.on_event:
                self.on_event(stream.state, entry.event, transaction)
        self._consumed(via).inc(len(ready))
        heads = stream.heads
        return len(ready) < len(entries) and any(one.event.seq > heads.get(one.event.source, 0) for one in entries)

    async def _advance_cursor(self, source: str, position: int) -> None:
        """Save the cursor about once a second. It only shortens the next start: each stream's heads prevent repeats."""
        self._cursors[source] = position
        if time.monotonic() - self._cursor_saved_at.get(source, 0) > 1:
            self._cursor_saved_at[source] = time.monotonic()
            await self._database.rows(
                f"""INSERT INTO {self._schema}.cursors VALUES (%s, %s)
                    ON CONFLICT (reader) DO UPDATE SET position = excluded.position""",
                [source, position],
            )

    async def has_feed(self, source: str) -> bool:
        """Whether a source has a feed. A service that has never started has none."""
        if source not in self._existing_feeds:
            try:
                await self._database.rows(f"SELECT FROM {source}.feed LIMIT 0")
            except (UndefinedTable, InvalidSchemaName):
                return False
            self._existing_feeds.add(source)
        return True
