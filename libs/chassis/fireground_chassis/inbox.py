"""Other services' events. However they arrive, each takes effect once, and after its causes."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import orjson
from psycopg.errors import InvalidSchemaName, UndefinedTable

from fireground_contracts.chain import Chain, Entry
from fireground_contracts.problems import Unavailable
from fireground_contracts.region import is_incident

from . import metrics
from .storage import store
from .storage.journal import Write
from .storage.turn import Turn

if TYPE_CHECKING:
    from .service import Service

PAGE = 2000
LULL, LINGER = 0.02, 0.2
"""Routine events handed over in one process wait to share a transaction: until none comes for LULL, or for LINGER."""


class Inbox:
    def __init__(self, service: "Service[Any]") -> None:
        self.service, self.schema, self.database = service, service.name, service.host.database
        self.lag = dict.fromkeys(service.upstream, 0.0)
        self.arrived = asyncio.Event()
        self._handed: defaultdict[str, list[Entry]] = defaultdict(list)
        self._waiting = 0
        self._cursors: dict[str, int] = {}
        self._saved_at: dict[str, float] = {}
        self._feeds: set[str] = set()

    async def take(self, entries: Iterable[Entry], via: str) -> None:
        by_stream: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            if entry.event.source in self.service.upstream and is_incident(entry.event.incident):
                by_stream[entry.event.incident].append(entry)
        await self._take_streams(by_stream, via)

    async def pull(self, stream: str) -> None:
        """Take in whatever the other services have written of one incident."""
        tails = [
            f"""SELECT {store.ENTRY} FROM {source}.feed WHERE stream = %(stream)s AND seq > coalesce(
                (SELECT (heads->>'{source}')::int FROM {self.schema}.streams WHERE stream = %(stream)s), 0)"""
            for source in self.service.upstream
            if await self._has_feed(source)
        ]
        if tails and (rows := await self.database.rows(" UNION ALL ".join(tails), {"stream": stream})):
            work = partial(self._consume, [store.entry_of(row) for row in rows], "journal")
            await self.service.journal.write(stream, work, len(rows), urgent=True)

    async def pull_mentioning(self, source: str, endings: Sequence[str]) -> None:
        """Take in, ahead of any backlog, the latest incidents in which some text ends with one of these."""
        saved = f"(SELECT position FROM {self.schema}.cursors WHERE reader = '{source}')"
        found = await self.database.rows(
            f"""SELECT stream FROM {source}.feed WHERE position > coalesce(%s, {saved}, 0) AND stream NOT LIKE '@%%'
                AND EXISTS (SELECT FROM unnest(%s::text[]) AS ending WHERE strpos(body, ending) > 0)
                GROUP BY stream ORDER BY max(position) DESC LIMIT 10""",
            [self._cursors.get(source), [orjson.dumps(ending).decode()[1:] for ending in endings]],
        )
        await asyncio.gather(*(self.pull(stream) for (stream,) in found))

    def hand_over(self, entries: Sequence[Entry], source: str) -> None:
        """From a service in the same process. What is dropped here, when full or in an outage, `follow` finds."""
        urgent = set()
        for entry in entries:
            if entry.event.source == source and is_incident(stream := entry.event.incident):
                if self.service.is_urgent(entry.event):
                    urgent.add(stream)
                if self._waiting < 10 * PAGE or stream in urgent:
                    self._handed[stream].append(entry)
                    self._waiting += 1
        for stream in urgent:
            self.service.host.right_of_way.claim(asyncio.create_task(self._hurry(stream, self._handed.pop(stream))))
        if self._handed:
            self.arrived.set()

    async def take_handed(self) -> None:
        until, before = time.monotonic() + LINGER, 0
        while self._waiting > before and time.monotonic() < until:
            before = self._waiting
            await asyncio.sleep(LULL)
        handed, self._handed, self._waiting = self._handed, defaultdict(list), 0
        await self._take_streams(handed, "journal")

    async def _hurry(self, stream: str, entries: list[Entry]) -> None:
        if self.service.gives_way:
            await asyncio.sleep(self.service.gives_way)
        with suppress(Unavailable):
            await self._take_streams({stream: entries}, "journal")

    async def follow(self, source: str, grace: float) -> bool:
        """Read a feed for whatever has not arrived by a quicker way within `grace` seconds."""
        if not await self._has_feed(source):
            return False
        if source not in self._cursors:
            saved = await self.database.rows(f"SELECT position FROM {self.schema}.cursors WHERE reader = %s", [source])
            self._cursors[source] = saved[0][0] if saved else 0
        rows = await self.database.rows(
            f"""SELECT position, stored_at, CASE WHEN stream NOT LIKE '@%%' THEN seq > coalesce(
                    (SELECT (heads->>'{source}')::int FROM {self.schema}.streams WHERE stream = page.stream), 0) END
                FROM (SELECT * FROM {source}.feed WHERE position > %s ORDER BY position LIMIT {PAGE}) AS page
                ORDER BY position""",
            [self._cursors[source]],
        )
        now = self.service.host.clock()
        oldest = next((stored_at for _, stored_at, is_new in rows if is_new), now)
        self.lag[source] = max((now - oldest).total_seconds(), 0)
        metrics.CONSUMER_LAG.labels(self.schema, source).set(self.lag[source])
        if abs((now - oldest).total_seconds()) < grace:
            rows = rows[: next((index for index, row in enumerate(rows) if row[2]), len(rows))]
        if missed := [position for position, _, is_new in rows if is_new]:
            query = f"SELECT {store.ENTRY} FROM {source}.feed WHERE position = ANY(%s) ORDER BY position"
            await self.take(map(store.entry_of, await self.database.rows(query, [missed])), "journal")
        if rows:
            await self._advance(source, rows[-1][0])
        return len(rows) == PAGE

    async def _take_streams(self, by_stream: Mapping[str, list[Entry]], via: str) -> None:
        writes = {
            stream: Write(partial(self._consume, entries, via), len(entries), any(map(self._is_urgent, entries)))
            for stream, entries in by_stream.items()
        }
        answers = await self.service.journal.write_each(writes)
        early = [stream for stream, came_early in answers.items() if came_early is True]
        for outcome in await asyncio.gather(*map(self.pull, early), return_exceptions=True):
            if isinstance(outcome, Unavailable):  # The journal has logged any other fault.
                raise outcome

    def _is_urgent(self, entry: Entry) -> bool:
        return self.service.is_urgent(entry.event)

    def _consume(self, entries: list[Entry], via: str, chain: Chain[Any], turn: Turn) -> bool:
        """True if something came early, so that what goes before it must be fetched."""
        ready = store.in_causal_order(entries, chain.heads, self.service.upstream)
        for entry in ready:
            chain.consume(entry, turn.now)
            self.service.consumed(chain, entry.event, turn)
        metrics.CONSUMED.labels(self.schema, via).inc(len(ready))
        heads = chain.heads
        return len(ready) < len(entries) and any(one.event.seq > heads.get(one.event.source, 0) for one in entries)

    async def _advance(self, source: str, position: int) -> None:
        """The saved cursor only shortens the next start: it is each stream's heads that make consuming exact."""
        self._cursors[source] = position
        if time.monotonic() - self._saved_at.get(source, 0) > 1:
            self._saved_at[source] = time.monotonic()
            await self.database.rows(
                f"""INSERT INTO {self.schema}.cursors VALUES (%s, %s)
                    ON CONFLICT (reader) DO UPDATE SET position = excluded.position""",
                [source, position],
            )

    async def _has_feed(self, source: str) -> bool:
        """A service that has never started has none."""
        if source not in self._feeds:
            try:
                await self.database.rows(f"SELECT FROM {source}.feed LIMIT 0")
            except (UndefinedTable, InvalidSchemaName):
                return False
            self._feeds.add(source)
        return True
