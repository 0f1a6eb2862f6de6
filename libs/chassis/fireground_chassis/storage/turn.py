"""One transaction of a journal: take the lock, catch up, decide, append."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

import orjson

from fireground_contracts.chain import Chain, Entry
from fireground_contracts.events import Event
from fireground_contracts.region import is_incident

from ..clock import Clock
from ..directory import Directory
from . import store
from .tables import Projection, Row, Statement, insert, upsert
from .writer import Writer


def lock(schema: str) -> str:
    """One writer at a time, held through commit, keeps positions free of gaps and in the order of their commits.

    It is an empty table's, since any login at all could take an advisory lock.
    """
    return f"LOCK TABLE {schema}.writer IN EXCLUSIVE MODE"


class Turn:
    """Two round trips, however many reports share it."""

    def __init__(self, schema: str, writer: Writer, chains: dict[str, Chain[Any]], clock: Clock) -> None:
        self.schema, self._writer, self.connection, self.chains = schema, writer, writer.connection, chains
        self.answer: list[Row] = []
        """To the service's `question`."""
        self._clock, self.now = clock, clock()
        self._position = 0
        self._stored: dict[str, tuple[int, dict[str, int], datetime | None]] = {}
        self._rows: defaultdict[str, list[Row]] = defaultdict(list)
        self._statements: list[Statement] = []
        self.afterwards: list[Callable[[], None]] = []
        """Called once the transaction has committed."""
        self.over = asyncio.Event()
        """Set once it has committed or failed."""

    def add(self, table: str, row: Row) -> None:
        """Insert a row with the events, unless it is there already."""
        self._rows[table].append(row)

    def run(self, query: str, params: Sequence[Any]) -> None:
        """Run a statement with the events, after the rows are added."""
        self._statements.append((query, params))

    async def begin(self, directory: Directory, question: str) -> None:
        query = f"""SELECT json_build_array(
            (SELECT coalesce(max(position), 0) FROM {self.schema}.journal),
            ({directory.HEAD}),
            (SELECT json_object_agg(stream, json_build_array(version, heads, due_at)) FROM {self.schema}.streams
             WHERE stream = ANY(ARRAY(SELECT json_array_elements_text(%s)))),
            (SELECT json_agg(asked) FROM ({question}) AS asked))"""
        found = await self._writer.begin(lock(self.schema), (query, [orjson.dumps(list(self.chains)).decode()]))
        self._position, region_head, stored, answer = orjson.loads(found)
        self.answer = answer or []
        for name, (version, heads, due) in (stored or {}).items():
            self._stored[name] = version, heads, due and datetime.fromisoformat(due)
        if region_head > directory.head:
            directory.fold(await (await self.connection.execute(*directory.tail())).fetchall())
        behind = {
            name: self.chains[name] for name, (at, _, _) in self._stored.items() if at > self.chains[name].version
        }
        if behind:
            store.fold(behind, await (await self.connection.execute(*store.tails(self.schema, behind))).fetchall())
        for name, (_, heads, _) in self._stored.items():
            self.chains[name].heads = dict(heads)
        self.now = self._clock()

    def is_ahead(self) -> bool:
        """The database has lost what this process wrote, as after a failover to a standby that lagged."""
        return any(chain.version > self._stored.get(name, (0,))[0] for name, chain in self.chains.items())

    async def commit(self, projections: Sequence[Projection], is_routine: Callable[[Any, Event], bool]) -> list[Entry]:
        saved: list[Entry] = []
        journal, streams = [], []
        projected: defaultdict[int, list[Row]] = defaultdict(list)
        for name, chain in self.chains.items():
            entries, chain.unsaved = chain.unsaved, []
            for version, entry in enumerate(entries, chain.version - len(entries) + 1):
                self._position += 1
                journal.append(store.row_of(entry, self._position, version, self.now))
            if (chain.version, chain.heads, chain.due_at) != self._stored.get(name, (0, {}, None)):
                streams.append({"stream": name, "version": chain.version, "heads": chain.heads, "due_at": chain.due_at})
            events = [entry.event for entry in entries]
            if is_incident(name) and not all(is_routine(chain.state, event) for event in events):
                for index, projection in enumerate(projections):
                    projected[index].extend(projection.rows(chain.state, events))
            saved += entries
        statements = [insert(f"{self.schema}.journal", journal)] if journal else []
        if streams:
            statements.append(upsert(f"{self.schema}.streams", ("stream",), streams))
        for index, rows in projected.items():
            if rows:
                statements.append(upsert(f"{self.schema}.{projections[index].table}", projections[index].key, rows))
        statements += [insert(table, rows, "ON CONFLICT DO NOTHING") for table, rows in self._rows.items()]
        await self._writer.commit([*statements, *self._statements])
        return saved
