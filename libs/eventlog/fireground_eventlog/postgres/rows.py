"""Converts between a journal's rows and its entries."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event, parse_event
from fireground_contracts.facts import Fact
from fireground_runtime.logs import log_fault

from ..stream import Entry, Receipt, Stream
from .statements import Row

ENTRY_COLUMNS = "stream, source, seq, type, occurred_at, body, seen, report, digest"
"""The columns that `entry_of` reads."""
_HASH = re.compile(r'"hash": ?"([0-9a-f]{64})"')


def entry_of(row: Iterable[Any]) -> Entry:
    stream, source, seq, event_type, at, body, seen, report, digest = row
    try:
        event = parse_event(body.encode())
    except (ValueError, KeyError, TypeError) as error:
        # An unreadable event keeps its place in the chain, so that the events after it still count.
        log_fault(source, "reading", error, incident=stream, seq=seq)
        digest = "".join(_HASH.findall(body)[-1:])
        event = Event("", stream, source, seq, event_type, at, at, source, "live", None, Fact(), digest, body.encode())
    return Entry(event, seen, Receipt(report, digest) if report else None)


def row_of(entry: Entry, position: int, version: int, now: datetime) -> Row:
    event = entry.event
    report, digest = entry.receipt or (None, None)
    return {
        "position": position,
        "stream": event.incident,
        "version": version,
        "source": event.source,
        "seq": event.seq,
        "type": event.type,
        "occurred_at": event.occurred_at,
        "stored_at": now,
        "body": event.body.decode(),
        "seen": entry.seen,
        "report": report,
        "digest": digest,
    }


def select_unreplayed(schema: str, streams: Mapping[str, Stream[Any]]) -> tuple[str, list[Any]]:
    """Build the query for the rows that these streams have not replayed yet."""
    query = f"""
        SELECT tail.* FROM unnest(%s::text[], %s::int[]) AS known (name, replayed), LATERAL (
            SELECT version, {ENTRY_COLUMNS} FROM {schema}.journal
            WHERE stream = name AND version > replayed ORDER BY version
        ) AS tail ORDER BY stream, version
    """
    return query, [list(streams), [stream.version for stream in streams.values()]]


def replay_rows(streams: Mapping[str, Stream[Any]], rows: Iterable[tuple[Any, ...]]) -> None:
    """Replay the rows of `select_unreplayed`, skipping any that a stream has replayed meanwhile."""
    for version, *row in rows:
        if version == streams[row[0]].version + 1:
            streams[row[0]].replay(entry_of(row))
