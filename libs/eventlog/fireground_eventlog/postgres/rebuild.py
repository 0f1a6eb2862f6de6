"""Makes a service's projections again from its journal. No rule runs, so nobody is paged."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from psycopg.errors import UndefinedColumn

from fireground_contracts.events import Event
from fireground_runtime.logs import log_fault

from ..stream import Stream
from .connections import Connection
from .database import Database, is_outage
from .projections import PROJECTIONS, Projection, fingerprint
from .rows import entry_of, select_unreplayed
from .spec import JournalSpec
from .statements import upsert
from .transaction import lock_sql, note_fault

EVENTS_AT_A_TIME = 2000


async def rebuild_projections(spec: JournalSpec[Any], database: Database, only_if_outdated: bool = False) -> int:
    """Drop and refill the projections, newest incidents first, and return the number of events replayed.

    The journal is locked for one slice of incidents at a time, so reports are still taken meanwhile.
    """
    schema = spec.schema
    expected = fingerprint(schema, spec.projections, spec.views)
    async with await database.connect() as connection:
        await connection.execute(f"SELECT pg_advisory_lock({_rebuilding(schema)})")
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
            replayed += await _project(connection, spec, names)
            await asyncio.sleep(0)
        await connection.execute(f"INSERT INTO {schema}.projected VALUES (%s)", [expected])
        for projection in spec.projections:
            await connection.execute(f"ANALYZE {schema}.{projection.table}")
    return replayed


async def mend_projections(spec: JournalSpec[Any], database: Database) -> None:
    """Project again each incident whose projections have failed, and finish a rebuild that was cut short."""
    schema, expected = spec.schema, fingerprint(spec.schema, spec.projections, spec.views)
    ((made_by, failed),) = await database.rows(
        f"""SELECT (SELECT min(fingerprint) FROM {schema}.projected),
                   ARRAY(SELECT stream FROM {schema}.faults WHERE part = %s ORDER BY at LIMIT 50)""",
        [PROJECTIONS],
    )
    # During an upgrade the tables can be another version's. Its replicas then mend them.
    if made_by is not None and (made_by != expected or not failed):
        return
    async with await database.connect() as connection:
        free = await connection.execute(f"SELECT WHERE pg_try_advisory_lock({_rebuilding(schema)})")
        if not free.rowcount:
            return
        if await _is_current(connection, spec, expected):
            with suppress(UndefinedColumn):
                for name in failed:
                    await _project(connection, spec, [name])
                return
            await connection.execute(f"DELETE FROM {schema}.projected")
        await connection.execute(f"SELECT pg_advisory_unlock({_rebuilding(schema)})")
    await rebuild_projections(spec, database, only_if_outdated=True)


def _rebuilding(schema: str) -> str:
    return f"hashtext('fireground rebuild {schema}')"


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
    """Project these incidents from their first event, under the journal's lock. Returns the number of events."""
    schema, streams = spec.schema, {name: spec.empty_stream(name) for name in names}
    async with connection.transaction():
        await connection.execute(lock_sql(schema))
        rows = await (await connection.execute(*select_unreplayed(schema, streams))).fetchall()
        await spec.before_replay()
        events: defaultdict[str, list[Event]] = defaultdict(list)
        for _, *row in rows:
            entry = entry_of(row)
            streams[row[0]].replay(entry)
            events[row[0]].append(entry.event)
        await connection.execute(
            f"DELETE FROM {schema}.faults WHERE part = %s AND stream = ANY(%s)", [PROJECTIONS, names]
        )
        for projection in spec.projections:
            await _write_rows(connection, schema, projection, streams, events)
    return len(rows)


async def _write_rows(
    connection: Connection,
    schema: str,
    projection: Projection,
    streams: Mapping[str, Stream[Any]],
    events: Mapping[str, list[Event]],
) -> None:
    """Write one projection's rows. An error costs only that projection's rows of that incident, and is noted."""
    try:
        if rows := [row for name, stream in streams.items() for row in projection.rows(stream.state, events[name])]:
            async with connection.transaction():
                await connection.execute(*upsert(f"{schema}.{projection.table}", projection.key, rows))
    except Exception as error:
        if is_outage(error) or isinstance(error, UndefinedColumn):
            raise
        for name, stream in streams.items():
            if len(streams) > 1:
                await _write_rows(connection, schema, projection, {name: stream}, events)
            else:
                log_fault(schema, "projecting", error, incident=name, table=projection.table)
                await connection.execute(*note_fault(schema, name, PROJECTIONS))
