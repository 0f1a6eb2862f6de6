"""Make a service's projections again from its journal. Nothing is decided, so nobody is paged."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from fireground_contracts.events import Event

from ..logs import fault
from . import store
from .database import Connection
from .tables import fingerprint, upsert
from .turn import lock

if TYPE_CHECKING:
    from ..service import Service

EVENTS_AT_A_TIME = 2000


async def rebuild(service: "Service[Any]", only_if_outdated: bool = False) -> int:
    """Returns the number of events folded. Writers wait for one slice at a time, and the newest incidents go first."""
    schema = service.name
    expected = fingerprint(schema, service.projections, service.views)
    async with await service.host.database.connect() as connection:
        await connection.execute(f"SELECT pg_advisory_lock(hashtext('fireground rebuild {schema}'))")
        if only_if_outdated and await _is_current(connection, service, expected):
            return 0
        async with connection.transaction():
            await connection.execute(f"{lock(schema)}; DELETE FROM {schema}.projected")
            # Writers are waiting now, so give up sooner than wait for a backup or an analyst's query.
            await connection.execute("SET LOCAL lock_timeout = '2s'")
            for statement in (one for projection in service.projections for one in projection.create(schema)):
                await connection.execute(statement)
            await connection.execute(service.views)
        listed = await connection.execute(
            f"""SELECT stream, version FROM {schema}.streams JOIN {schema}.journal USING (stream, version)
                WHERE stream NOT LIKE '@%' ORDER BY position DESC"""
        )
        folded = 0
        for streams in _slices(await listed.fetchall() if service.projections else []):
            async with connection.transaction():
                await connection.execute(lock(schema))
                folded += await _project(connection, service, streams)
            await asyncio.sleep(0)
        await connection.execute(f"INSERT INTO {schema}.projected VALUES (%s)", [expected])
        for projection in service.projections:
            await connection.execute(f"ANALYZE {schema}.{projection.table}")
    return folded


async def _is_current(connection: Connection, service: "Service[Any]", expected: str) -> bool:
    found = await connection.execute(
        f"""SELECT FROM {service.name}.projected WHERE fingerprint = %s
            AND NOT EXISTS (SELECT FROM unnest(%s::text[]) AS name WHERE to_regclass(name) IS NULL)""",
        [expected, [f"{service.name}.{projection.table}" for projection in service.projections]],
    )
    return found.rowcount > 0


def _slices(streams: list[tuple[Any, ...]]) -> Iterator[list[str]]:
    names, events = [], 0
    for stream, version in streams:
        names.append(stream)
        events += version
        if events >= EVENTS_AT_A_TIME:
            yield names
            names, events = [], 0
    if names:
        yield names


async def _project(connection: Connection, service: "Service[Any]", streams: list[str]) -> int:
    chains = {stream: service.new_chain(stream) for stream in streams}
    rows = await (await connection.execute(*store.tails(service.name, chains))).fetchall()
    await service.host.directory.refresh()
    events: defaultdict[str, list[Event]] = defaultdict(list)
    for _, *row in rows:
        entry = store.entry_of(row)
        chains[row[0]].absorb(entry)
        events[row[0]].append(entry.event)
    for projection in service.projections:
        projected = []
        for stream, chain in chains.items():
            try:
                projected += list(projection.rows(chain.state, events[stream]))
            except Exception as error:
                fault(service.name, "rebuild", error, incident=stream)
        if projected:
            await connection.execute(*upsert(f"{service.name}.{projection.table}", projection.key, projected))
    return len(rows)
