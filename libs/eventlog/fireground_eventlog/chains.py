"""Puts events that a journal has lost back onto their stream, in the order in which they were first written."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import orjson

from fireground_contracts.events import Event

from .stream import Entry, Stream, in_causal_order


def previous_hash(event: Event) -> str | None:
    previous: str | None = orjson.loads(event.body).get("previous")
    return previous


def continuation(entries: Iterable[Entry], last_hash: str | None) -> list[Entry]:
    """Follow one service's chain from a hash. Where it forks, take the later branch: the journal went on with that."""
    in_order = sorted(entries, key=lambda entry: entry.event.recorded_at)
    after = {previous_hash(entry.event): entry for entry in in_order}
    chain = []
    while entry := after.pop(last_hash, None):
        chain.append(entry)
        last_hash = entry.event.hash
    return chain


def put_back(
    stream: Stream[Any],
    own: Iterable[Entry],
    others: Iterable[Entry],
    sources: Sequence[str],
    wait_for_causes: bool = False,
    on_other: Callable[[Event], None] = lambda event: None,
) -> list[Entry]:
    """Store the service's `own` events that continue its chain, and return them. No rule acts on any event.

    Each comes after those of `others` that its writer had seen. If some of those are missing, `wait_for_causes` stops
    there. Otherwise the event is stored as if it had not seen them, so that no consumer waits for them for ever.
    """
    waiting = in_causal_order(others, stream.heads, sources)
    available = stream.heads | {other.event.source: other.event.seq for other in waiting}
    stored = []
    for entry in continuation(own, stream.last_hash):
        seen = {source: min(head, available.get(source, 0)) for source, head in entry.seen.items()}
        if wait_for_causes and seen != entry.seen:
            break
        for other in waiting:
            if stream.heads.get(other.event.source, 0) < other.event.seq <= seen.get(other.event.source, 0):
                stream.restore(other)
                on_other(other.event)
        stream.restore(replace(entry, seen=seen))
        stored.append(entry)
    return stored
