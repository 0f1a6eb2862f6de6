"""An event is a fact in an envelope, with a hash that chains it to the event before it."""

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

import orjson
import rfc8785

from .catalog import FACTS
from .facts import Fact, Mode

SELF_TEST = "@self-test"
"""Stands in for the agency in the names of the self-test's drills. No real agency can have this name."""
_FRACTION, _EXPONENT = re.compile(rb"\.\d+[,}\]]"), re.compile(rb"e[-+]?\d+[,}\]]")
_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*"')
_ASTRAL = re.compile(rb"[\xf0-\xf4]")
_HASH_TAIL = len(b',"hash":""}') + 64

_sorted_json = partial(orjson.dumps, option=orjson.OPT_SORT_KEYS | orjson.OPT_UTC_Z)


@dataclass(slots=True)
class Event:
    id: str
    incident: str
    source: str
    seq: int
    type: str
    occurred_at: datetime
    recorded_at: datetime
    actor: str
    mode: Mode
    caused_by: str | None
    fact: Fact
    hash: str
    body: bytes
    """The event exactly as it is stored and served."""

    @property
    def heard_as(self) -> tuple[str, ...]:
        """The types under which rules and subscriptions hear this event."""
        return self.fact.heard_as() if self.fact.event_type else (self.type,)


def is_incident(stream: str) -> bool:
    """Whether a stream is an incident's. The names of the others, such as the region's, start with `@`."""
    return not stream.startswith("@")


def is_shared(stream: str) -> bool:
    """Whether every service takes in a stream's events. A self-test is shared as an incident is, but is in no list."""
    return is_incident(stream) or stream.startswith(f"{SELF_TEST}:")


def parse_event(body: bytes) -> Event:
    """Read a stored event. One of a type that this version does not know gets an empty fact, and keeps its body."""
    fields = orjson.loads(body)
    return Event(
        fields["id"],
        fields["incident"],
        fields["source"],
        fields["seq"],
        fields["type"],
        datetime.fromisoformat(fields["occurred_at"]),
        datetime.fromisoformat(fields["recorded_at"]),
        fields["actor"],
        fields["mode"],
        fields["caused_by"],
        FACTS.get(fields["type"], Fact).model_validate(fields["data"]),
        fields["hash"],
        body,
    )


def canonical(value: Any) -> bytes:
    """Write a value as canonical JSON (RFC 8785).

    Sorted, compact JSON is much quicker to write, and is the same unless it holds fractions or characters past U+FFFF.
    """
    quick = _sorted_json(value)
    # A text such as "4.2, 4.3" looks as if it held a fraction, so a second look leaves the texts out.
    has_fraction = _shows_fraction(quick) and _shows_fraction(_STRING.sub(b"", quick))
    if has_fraction or (not quick.isascii() and _ASTRAL.search(quick)):
        return rfc8785.dumps(orjson.loads(quick))
    return quick


def _shows_fraction(text: bytes) -> bool:
    return bool(_FRACTION.search(text) or _EXPONENT.search(text))


def hash_event(fields: dict[str, Any]) -> tuple[str, bytes]:
    """Return an event's hash and its body. The body is the bytes that were hashed, with the hash added at the end."""
    # Only the data can hold a fraction or a key that is not ASCII.
    hashed = _sorted_json(fields | {"data": orjson.Fragment(canonical(fields["data"]))})
    digest = hashlib.sha256(hashed).hexdigest()
    return digest, b'%s,"hash":"%s"}' % (hashed[:-1], digest.encode())


def is_intact(event: Event) -> bool:
    return hashlib.sha256(event.body[:-_HASH_TAIL] + b"}").hexdigest() == event.hash


def event_id(recorded_at: datetime, place: str) -> str:
    """Make a UUID of version 7. Its random part is a digest of the event's place, so that a replay repeats exactly."""
    time = f"{max(int(recorded_at.timestamp() * 1000), 0):012x}"
    rest = hashlib.sha256(place.encode()).hexdigest()
    return f"{time[:8]}-{time[8:]}-7{rest[:3]}-a{rest[3:6]}-{rest[6:18]}"
