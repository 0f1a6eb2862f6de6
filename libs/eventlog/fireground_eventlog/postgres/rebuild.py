"""Makes a service's projections again from its journal. No rule runs, so nobody is paged."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from fireground_contracts.events import Event
from fireground_runtime.logs import log_fault

from .database import Connection, Database
from .projections import fingerprint
from .rows import entry_of, select_unreplayed
from .spec import JournalSpec
from .statements import upsert
from .transaction import lock_sql

EVENTS_AT_A_TIME = 2000


async def rebuild_projections(spec: JournalSpec[Any], database: Database, only_if_outdated: bool = False) -> int:
    """Drop and refill the projections, newest incidents first, and return the number of events replayed.

    The journal is locked for one slice of incidents at a time, so reports are still taken meanwhile.
    """
    schema = spec.schema
    expected = fingerprint(schema, spec.projections, spec.views)
    async with await database.connect() as connection:
        await connection.execute(f"SELECT pg_advisory_lock(hashtext('fireground rebuild {schema}'))")
        if only_if_outdated and await _is_current(connection, spec, expected):
            return 0
        async with connection.transaction():
            await connection.execute(f"{lock_sql(schema)}; DELETE FROM {schema}.projected")
            # Writers are waiting now, so fail rather than wait for a backup or an analyst's query to end.
            await connection.execute("SET LOCAL lock_timeout = '2s'")
            for statement in (one for projection in spec.projections for one in projection.create(schema)):
                await connection.execute(statement)
            await connection.execute(spec.views)
        listed = await connection.execute(
            f"""SELECT stream, version FROM {schema}.streams JOIN {schema}.journal USING (stream, version)
                WHERE stream NOT LIKE '@%' ORDER BY position DESC"""
        )
        replayed = 0
        for names in _slices(await listed.fetchall() if spec.projections else []):
            async with connection.transaction():
                await connection.execute(lock_sql(schema))
                replayed += await _project(connection, spec, names)
            await asyncio.sleep(0)
        await connection.execute(f"INSERT INTO {schema}.projected VALUES (%s)", [expected])
        for projection in spec.projections:
            await connection.execute(f"ANALYZE {schema}.{projection.table}")
    return replayed


async def _is_current(connection: Connection, spec: JournalSpec[Any], expected: str) -> bool:
    found = await connection.execute(
        f"""SELECT FROM {spec.schema}.projected WHERE fingerprint = %s
            AND NOT EXISTS (SELECT FROM unnest(%s::text[]) AS name WHERE to_regclass(name) IS NULL)""",
        [expected, [f"{spec.schema}.{projection.table}" for projection in spec.projections]],
    )
    return found.rowcount > 0


def _slices(streams: list[tuple[Any, ...]]) -> Iterator[list[str]]:
    names, events = [], 0
    for name, version in streams:
        names.append(name)
        events += version
        if events >= EVENTS_AT_A_TIME:
            yield names
            names, events = [], 0
    if names:
        yield names


async def _project(connection: Connection, spec: JournalSpec[Any], names: list[str]) -> int:
    streams = {name: spec.empty_stream(name) for name in names}
    rows = await (await connection.execute(*select_unreplayed(spec.schema, streams))).fetchall()
    await spec.before_replay()
    events: defaultdict[str, list[Event]] = defaultdict(list)
    for _, *row in rows:
        entry = entry_of(row)
        streams[row[0]].replay(entry)
        events[row[0]].append(entry.event)
    for projection in spec.projections:
        projected = []
        for name, stream in streams.items():
            try:
                projected += list(projection.rows(stream.state, events[name]))
            except Exception as error:
                log_fault(spec.schema, "rebuild", error, incident=name)
        if projected:
            await connection.execute(*upsert(f"{spec.schema}.{projection.table}", projection.key, projected))
    return len(rows)
