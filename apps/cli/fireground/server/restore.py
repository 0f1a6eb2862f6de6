"""Fills the journals from Kafka. Events are stored and not acted on, so nobody is paged."""

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from operator import attrgetter
from typing import Any

from fireground_chassis.service import Service
from fireground_contracts.events import is_shared
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import ACCOUNTABILITY, NOTIFIER
from fireground_eventlog.chains import continuation, put_back
from fireground_eventlog.failover.lost_events import add_missing
from fireground_eventlog.kafka.history import History
from fireground_eventlog.kafka.topics import Topics
from fireground_eventlog.postgres.connections import Connection
from fireground_eventlog.postgres.rows import ENTRY_COLUMNS, entry_of, row_of
from fireground_eventlog.postgres.statements import insert
from fireground_eventlog.postgres.transaction import Transaction
from fireground_eventlog.stream import Entry, Stream, in_causal_order

from .process import Process

STREAMS_AT_A_TIME = 50
IN_FLIGHT = timedelta(minutes=1)
"""What was written this shortly before the log ends may never have been acted on, and is left for the services."""


@dataclass
class Restored:
    events: int = 0
    unreadable: int = 0
    truncated: set[str] = field(default_factory=set)
    """Topics whose oldest records Kafka has deleted."""
    forked: set[str] = field(default_factory=set)
    """Streams that have two different events under one `seq`."""
    broken: set[str] = field(default_factory=set)
    """Streams with an event that could not be placed, because the one before it is not on the topic."""


async def restore(process: Process) -> Restored:
    """Add only what the journals lack. So this also tops up a backup, and can be run again if it is cut short."""
    history = History(Topics(process.settings))
    was_relayed = [name for name in process.services if await _is_relayed(process, name)]
    async with await process.database.connect() as spool:
        ends_at = await _spool(spool, history)
        outcome = Restored(unreadable=history.unreadable, truncated=history.truncated)
        listed = await spool.execute("SELECT stream FROM spool GROUP BY stream ORDER BY min(stored_at)")
        streams = [stream for (stream,) in await listed.fetchall()]
        # The directory goes first, since incidents need its profiles.
        for group in ([name for name in streams if not is_shared(name)], [name for name in streams if is_shared(name)]):
            for start in range(0, len(group), STREAMS_AT_A_TIME):
                await _restore_streams(process, spool, group[start : start + STREAMS_AT_A_TIME], ends_at, outcome)
            await process.directory.refresh()
    for name in was_relayed:
        end = f"(SELECT coalesce(max(position), 0) FROM {name}.journal)"
        await process.database.rows(f"UPDATE {name}.cursors SET position = {end} WHERE reader = 'relay'")
    return outcome


async def refill(process: Process) -> None:
    """Have the relays publish the journals again from their start."""
    for name in process.services:
        await process.database.rows(f"UPDATE {name}.cursors SET position = 0, holder = NULL WHERE reader = 'relay'")


async def _is_relayed(process: Process, name: str) -> bool:
    unrelayed = f"position > (SELECT position FROM {name}.cursors WHERE reader = 'relay')"
    return not await process.database.rows(f"SELECT FROM {name}.journal WHERE {unrelayed} LIMIT 1")


async def _spool(spool: Connection, history: History) -> datetime:
    """Copy both topics into a temporary table, which drops their repeats. Returns when the log ends."""
    await spool.execute(
        f"""CREATE TEMP TABLE spool AS SELECT {ENTRY_COLUMNS}, stored_at, '' AS hash
                FROM accountability.journal LIMIT 0;
            ALTER TABLE spool ADD PRIMARY KEY (stream, hash)"""
    )
    ends_at = LONG_AGO
    async for entries in history.read():
        rows = []
        for entry in entries:
            ends_at = max(ends_at, entry.event.recorded_at)
            row = row_of(entry, 0, 0, entry.event.recorded_at) | {"hash": entry.event.hash}
            rows.append({name: value for name, value in row.items() if name not in ("position", "version")})
        if rows:
            await spool.execute(*insert("spool", rows, "ON CONFLICT DO NOTHING"))
    return ends_at


async def _restore_streams(
    process: Process, spool: Connection, streams: Sequence[str], ends_at: datetime, outcome: Restored
) -> None:
    found = await spool.execute(f"SELECT {ENTRY_COLUMNS} FROM spool WHERE stream = ANY(%s)", [streams])
    on_topic: defaultdict[tuple[str, str], list[Entry]] = defaultdict(list)
    for row in await found.fetchall():
        on_topic[row[0], row[1]].append(entry_of(row))
    services = [one for one in process.services.values() if is_shared(streams[0]) or one.name == ACCOUNTABILITY]
    # Each stream gets the events that continue its chains, and those that one journal has and another has not read.
    wanted: defaultdict[str, list[Entry]] = defaultdict(list)
    for service in services:
        await service.journal.cache.load(streams)
        for name in streams:
            last_hash = await service.journal.read(name, attrgetter("last_hash"))
            wanted[name] += continuation(on_topic[name, service.name], last_hash)
        for entry in await service.inbox.unread(await _heads(process, service, streams)):
            wanted[entry.event.incident].append(entry)
    for service in services:
        writes = (
            service.journal.write(name, partial(_store, service, wanted[name], ends_at), len(wanted[name]))
            for name in streams
        )
        outcome.events += sum(await asyncio.gather(*writes))
        stored = {entry.event.hash for name in streams for entry in wanted[name]}
        rest = [entry for name in streams for entry in on_topic[name, service.name] if entry.event.hash not in stored]
        for event in await add_missing(process.database, service.name, rest):
            heads = await service.journal.read(event.incident, attrgetter("heads"))
            (outcome.forked if event.seq <= heads.get(service.name, 0) else outcome.broken).add(event.incident)


async def _heads(process: Process, service: Service, streams: Sequence[str]) -> dict[str, dict[str, int]]:
    query = f"SELECT stream, heads FROM {service.name}.streams WHERE stream = ANY(%s)"
    return {name: {} for name in streams} | dict(await process.database.rows(query, [streams]))


def _store(service: Service, entries: list[Entry], end: datetime, stream: Stream[Any], _: Transaction) -> int:
    """Store one stream in the order in which this service first did. Returns how many of its own events were added."""
    own = [entry for entry in entries if entry.event.source == service.name]
    added = put_back(stream, own, entries, service.inbox.sources)
    for other in in_causal_order(entries, stream.heads, service.inbox.sources):
        if service.name != NOTIFIER and other.event.recorded_at > end - IN_FLIGHT:
            break
        stream.restore(other)
    return len(added)
