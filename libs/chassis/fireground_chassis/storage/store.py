"""Journal rows, and the chains that are folded from them."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from fireground_contracts.chain import Chain, Entry, Receipt
from fireground_contracts.events import Event, parse
from fireground_contracts.facts import Fact

from ..logs import fault
from .tables import Row

ENTRY = "stream, source, seq, type, occurred_at, body, seen, report, digest"
"""The columns that `entry_of` reads."""
_HASH = re.compile(r'"hash": ?"([0-9a-f]{64})"')


def entry_of(row: Iterable[Any]) -> Entry:
    stream, source, seq, named, at, body, seen, report, digest = row
    try:
        event = parse(body.encode())
    except (ValueError, KeyError, TypeError) as error:
        # It keeps its place, so that what follows it still counts.
        fault(source, "reading", error, incident=stream, seq=seq)
        digest = "".join(_HASH.findall(body)[-1:])
        event = Event("", stream, source, seq, named, at, at, source, "live", None, Fact(), digest, body.encode())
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


def tails(schema: str, chains: Mapping[str, Chain[Any]]) -> tuple[str, list[Any]]:
    """The query for what these chains have not folded yet."""
    query = f"""
        SELECT tail.* FROM unnest(%s::text[], %s::int[]) AS known (name, folded), LATERAL (
            SELECT version, {ENTRY} FROM {schema}.journal WHERE stream = name AND version > folded ORDER BY version
        ) AS tail ORDER BY stream, version
    """
    return query, [list(chains), [chain.version for chain in chains.values()]]


def fold(chains: Mapping[str, Chain[Any]], rows: Iterable[tuple[Any, ...]]) -> None:
    for version, *row in rows:
        if version == chains[row[0]].version + 1:
            chains[row[0]].absorb(entry_of(row))


def in_causal_order(entries: Iterable[Entry], heads: Mapping[str, int], sources: Iterable[str]) -> list[Entry]:
    """Those of one stream's entries that continue `heads`, each after everything of `sources` that its writer saw."""
    reached = {source: heads.get(source, 0) for source in sources}
    waiting = {(entry.event.source, entry.event.seq): entry for entry in entries}
    ordered: list[Entry] = []
    while True:
        first = None
        for source, head in reached.items():
            entry = waiting.get((source, head + 1))
            if (
                entry
                and _is_ready(entry, reached)
                and not (first and first.event.recorded_at <= entry.event.recorded_at)
            ):
                first = entry
        if first is None:
            return ordered
        reached[first.event.source] += 1
        ordered.append(first)


def _is_ready(entry: Entry, reached: Mapping[str, int]) -> bool:
    return not entry.seen or all(head <= reached.get(source, head) for source, head in entry.seen.items())
