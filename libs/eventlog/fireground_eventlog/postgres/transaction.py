"""One transaction of a journal: take the lock, catch up with other replicas, decide, and commit."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import orjson

from fireground_contracts.events import Event, is_incident
from fireground_runtime.clock import Clock

from ..stream import Entry, Stream
from .projections import Projection
from .rows import replay_rows, row_of, select_unreplayed
from .statements import Row, Statement, insert, upsert
from .writer import Writer


class Prefetch(NamedTuple):
    """Rows that deciding depends on. They are read under the journal's lock, before any report is decided."""

    sql: str
    apply: Callable[[list[Row], "Transaction"], Awaitable[None]]


class _SavedStream(NamedTuple):
    """A stream's row in the table `streams`."""

    version: int
    heads: dict[str, int]
    due_at: datetime | None


_NEVER_SAVED = _SavedStream(0, {}, None)


def lock_sql(schema: str) -> str:
    """Build the statement that makes its transaction the journal's only writer.

    The lock is held until the commit, so positions have no gaps and follow the order of commits. It is the lock of an
    empty table, because any login at all could take an advisory lock.
    """
    return f"LOCK TABLE {schema}.writer IN EXCLUSIVE MODE"


def note_fault(schema: str, stream: str, part: str) -> Statement:
    """Build the statement that records that one part of an incident's handling has failed, for the board to show."""
    query = f"INSERT INTO {schema}.faults VALUES (%s, %s, now()) ON CONFLICT (stream, part) DO UPDATE SET at = now()"
    return query, [stream, part]


class Transaction:
    """A transaction waits for Postgres at its beginning and at its commit, however many reports share it."""

    def __init__(
        self, schema: str, writer: Writer, streams: dict[str, Stream[Any]], clock: Clock, is_urgent: bool
    ) -> None:
        self.schema, self.connection, self.streams = schema, writer.connection, streams
        self.now = clock()
        self.on_commit: list[Callable[[], None]] = []
        self.finished = asyncio.Event()
        """Is set once the transaction has committed or failed."""
        self.is_urgent = is_urgent
        self._writer, self._clock = writer, clock
        self._position = 0
        self._saved: dict[str, _SavedStream] = {}
        self._rows: defaultdict[str, list[Row]] = defaultdict(list)
        self._statements: list[Statement] = []

    def add_row(self, table: str, row: Row) -> None:
        """Insert a row together with the events, unless it is there already."""
        self._rows[table].append(row)

    def add_statement(self, query: str, params: Sequence[Any]) -> None:
        """Run a statement together with the events, after the rows are added."""
        self._statements.append((query, params))

    async def rows(self, query: str, params: Sequence[Any]) -> list[tuple[Any, ...]]:
        """Run a query now, under the journal's lock."""
        return await (await self.connection.execute(query, params)).fetchall()

    async def begin(self, prefetches: Sequence[Prefetch]) -> None:
        prefetched = "".join(f", (SELECT json_agg(found) FROM ({one.sql}) AS found)" for one in prefetches)
        query = f"""SELECT json_build_array(
            (SELECT coalesce(max(position), 0) FROM {self.schema}.journal),
            (SELECT json_object_agg(stream, json_build_array(version, heads, due_at)) FROM {self.schema}.streams
             WHERE stream = ANY(ARRAY(SELECT json_array_elements_text(%s)))){prefetched})"""
        found = await self._writer.begin(lock_sql(self.schema), (query, [orjson.dumps(list(self.streams)).decode()]))
        self._position, saved, *results = orjson.loads(found)
        for name, (version, heads, due_at) in (saved or {}).items():
            self._saved[name] = _SavedStream(version, heads, due_at and datetime.fromisoformat(due_at))
        for prefetch, rows in zip(prefetches, results, strict=True):
            await prefetch.apply(rows or [], self)
        await self._catch_up()
        self.now = self._clock()

    def database_has_lost_events(self) -> bool:
        """Whether this process holds events that Postgres does not, as after a failover to a standby that lagged."""
        return any(
            stream.version > self._saved.get(name, _NEVER_SAVED).version for name, stream in self.streams.items()
        )

    async def commit(self, projections: Sequence[Projection], is_routine: Callable[[Any, Event], bool]) -> list[Entry]:
        """Save the streams' new events, with their projections and their next timers. Returns what was saved."""
        unsaved = {name: stream.unsaved for name, stream in self.streams.items()}
        statements = self._saving_streams()
        changed = [
            (self.streams[name].state, [entry.event for entry in entries])
            for name, entries in unsaved.items()
            if is_incident(name) and not all(is_routine(self.streams[name].state, entry.event) for entry in entries)
        ]
        # An urgent write sends its events first, so that Postgres stores them while the projections are worked out.
        if self.is_urgent and changed and projections:
            self._writer.send_ahead(statements)
            statements = []
        for projection in projections if changed else ():
            if rows := [row for state, events in changed for row in projection.rows(state, events)]:
                statements.append(upsert(f"{self.schema}.{projection.table}", projection.key, rows))
        statements += [insert(table, rows, "ON CONFLICT DO NOTHING") for table, rows in self._rows.items()]
        await self._writer.commit([*statements, *self._statements])
        return [entry for entries in unsaved.values() for entry in entries]

    def _saving_streams(self) -> list[Statement]:
        """Take the unsaved events and the faults out of the streams, and build the statements that save them."""
        journal_rows, stream_rows = [], []
        for name, stream in self.streams.items():
            entries, stream.unsaved = stream.unsaved, []
            for version, entry in enumerate(entries, stream.version - len(entries) + 1):
                self._position += 1
                journal_rows.append(row_of(entry, self._position, version, self.now))
            due_at = stream.due_at
            if (stream.version, stream.heads, due_at) != self._saved.get(name, _NEVER_SAVED):
                stream_rows.append({"stream": name, "version": stream.version, "heads": stream.heads, "due_at": due_at})
            while stream.faults:
                self.add_statement(*note_fault(self.schema, name, stream.faults.pop()))
        statements = [insert(f"{self.schema}.journal", journal_rows)] if journal_rows else []
        if stream_rows:
            statements.append(upsert(f"{self.schema}.streams", ("stream",), stream_rows))
        return statements

    async def _catch_up(self) -> None:
        """Replay what other replicas have added to these streams."""
        behind = {
            name: self.streams[name] for name, row in self._saved.items() if row.version > self.streams[name].version
        }
        if behind:
            replay_rows(behind, await self.rows(*select_unreplayed(self.schema, behind)))
        for name, row in self._saved.items():
            self.streams[name].heads = dict(row.heads)
