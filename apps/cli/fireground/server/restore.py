"""Fill the journals from Kafka. Events are stored, not acted on, so nobody is paged."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from kafka import TopicPartition

from fireground_chassis.service import Service
from fireground_contracts.events import is_incident
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import ACCOUNTABILITY, NOTIFIER
from fireground_contracts.problems import Unavailable
from fireground_eventlog.kafka import records
from fireground_eventlog.kafka.threads import OwnThread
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
    broken: set[str] = field(default_factory=set)
    """Streams with an event that could not be placed, because one before it is not on the topic."""


async def restore(process: Process) -> Restored:
    """Adds only what the journals lack, so it also tops up a backup, and can be run again if it is cut short."""
    outcome = Restored()
    was_relayed = [name for name in process.services if await _is_relayed(process, name)]
    async with await process.database.connect() as spool:
        ends_at = await _spool(spool, Topics(process.settings), outcome)
        listed = await spool.execute("SELECT stream FROM spool GROUP BY stream ORDER BY min(stored_at)")
        streams = [stream for (stream,) in await listed.fetchall()]
        # The directory goes first, since incidents need its profiles.
        for group in ([s for s in streams if not is_incident(s)], [s for s in streams if is_incident(s)]):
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


async def _spool(spool: Connection, topics: Topics, outcome: Restored) -> datetime:
    """Copy both topics into a temporary table, which drops their repeats. Returns when the log ends."""
    await spool.execute(
        f"""CREATE TEMP TABLE spool AS SELECT {ENTRY_COLUMNS}, stored_at FROM accountability.journal LIMIT 0;
            ALTER TABLE spool ADD PRIMARY KEY (stream, source, seq)"""
    )
    ends_at, reader, batches = LONG_AGO, OwnThread("restore"), _read_to_the_end(topics)
    while (batch := await reader.run(lambda: next(batches, None))) is not None:
        rows = []
        for record in batch:
            try:
                entry = records.entry_of(record)
            except ValueError:
                outcome.unreadable += 1
                continue
            ends_at = max(ends_at, entry.event.recorded_at)
            row = row_of(entry, 0, 0, entry.event.recorded_at)
            rows.append({name: value for name, value in row.items() if name not in ("position", "version")})
        if rows:
            await spool.execute(*insert("spool", rows, "ON CONFLICT DO NOTHING"))
    return ends_at


def _read_to_the_end(topics: Topics) -> Iterator[list[Any]]:
    with closing(topics.consumer(None)) as consumer:
        if missing := {topics.agencies, topics.events} - consumer.topics():
            raise Unavailable(f"Kafka has no topic {missing.pop()}; check the brokers and FIREGROUND_KAFKA_PREFIX")
        names = (topics.agencies, topics.events)
        partitions = [TopicPartition(name, n) for name in names for n in consumer.partitions_for_topic(name)]
        consumer.assign(partitions)
        consumer.seek_to_beginning()
        ends, heard_at = consumer.end_offsets(partitions, timeout_ms=30_000), time.monotonic()
        while any((consumer.position(partition, 30_000) or 0) < end for partition, end in ends.items()):
            if batch := [record for part in consumer.poll(timeout_ms=500).values() for record in part]:
                yield batch
                heard_at = time.monotonic()
            elif time.monotonic() - heard_at > 60:
                raise Unavailable("Kafka stopped answering before the end of the topic; run the restore again")


async def _restore_streams(
    process: Process, spool: Connection, streams: Sequence[str], ends_at: datetime, outcome: Restored
) -> None:
    found = await spool.execute(f"SELECT {ENTRY_COLUMNS} FROM spool WHERE stream = ANY(%s)", [streams])
    by_stream: defaultdict[str, list[Entry]] = defaultdict(list)
    for row in await found.fetchall():
        by_stream[row[0]].append(entry_of(row))
    for service in process.services.values():
        theirs = {name: one for name, one in by_stream.items() if is_incident(name) or service.name == ACCOUNTABILITY}
        await service.journal.cache.load(theirs)
        writes = (
            service.journal.write(name, partial(_store, service, entries, ends_at), len(entries))
            for name, entries in theirs.items()
        )
        for name, (added, whole) in zip(theirs, await asyncio.gather(*writes), strict=True):
            outcome.events += added
            outcome.broken |= set() if whole else {name}


def _store(
    service: Service, entries: list[Entry], end: datetime, stream: Stream[Any], _: Transaction
) -> tuple[int, bool]:
    """Store one stream in the order in which this service first did. Returns its own events added, and if all."""
    own = {entry.event.seq: entry for entry in entries if entry.event.source == service.name}
    others = in_causal_order(entries, stream.heads, service.inbox.sources)
    before = stream.heads.get(service.name, 0)
    while entry := own.get(stream.heads.get(service.name, 0) + 1):
        if any(head > stream.heads.get(source, 0) for source, head in entry.seen.items()):
            for other in others:
                if stream.heads.get(other.event.source, 0) < other.event.seq <= entry.seen.get(other.event.source, 0):
                    stream.restore(other)
        stream.restore(entry)
    for other in others:
        if service.name != NOTIFIER and other.event.recorded_at > end - IN_FLIGHT:
            break
        if other.event.seq > stream.heads.get(other.event.source, 0):
            stream.restore(other)
    reached = stream.heads.get(service.name, 0)
    return reached - before, reached >= max(own, default=0)
