"""Answers a snapshot that differs from the last only in a later `as_of`, with one query and without the journal's lock.

Most of what a polling CAD sends is of this kind. Deciding it again could find something new only if another snapshot
had changed the incident meanwhile, on any replica, and the query checks that.
"""

import hashlib
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import Any

import orjson
from pydantic import TypeAdapter, ValidationError

from fireground_chassis.http.warnings import warnings_so_far
from fireground_contracts.events import Event
from fireground_contracts.fields import Moment
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.cad import Snapshot
from fireground_eventlog.postgres.database import Database

from ..domain.cad.times import CLOCK_MAY_LEAD, read_time
from .notes import NOTE_REPEAT

MOST_INCIDENTS = 5000
_AS_OF: TypeAdapter[datetime | None] = TypeAdapter(Moment | None)
Decide = Callable[[], Awaitable[tuple[Snapshot, list[Event]]]]


@dataclass
class _Last:
    """The last snapshot of an incident that this process took from the host's CAD."""

    digest: bytes
    version: int | None = None
    """A version of the incident at which the snapshot is known to change nothing."""
    as_of: datetime | None = None
    details: str = ""


class Repeats:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._last: dict[str, _Last] = {}
        database.on_reconnect.append(self._last.clear)

    async def take(
        self, incident: str, sent: Any, zone: tzinfo, now: datetime, admit: Callable[[], None], decide: Decide
    ) -> list[Event]:
        """Take a snapshot from the host's CAD, and return its events. It is decided unless it is a known repeat."""
        digest, as_of = _read(sent, zone, now)
        last = self._last.get(incident)
        if digest is None or last is None or last.digest != digest:
            self._remember(incident, digest)
            return (await decide())[1]

        if last.version is not None and (as_of is None or as_of >= (last.as_of or as_of)):
            admit()
            values = {"incident": incident, "agency": agency_of(incident), "now": now, "as_of": as_of}
            found = await self._database.rows(NOTE_REPEAT, values | {"version": last.version, "details": last.details})
            if found:
                last.version = found[0][0]
                return []

        found = await self._database.rows("SELECT version FROM accountability.streams WHERE stream = %s", [incident])
        snapshot, events = await decide()
        # A snapshot that was not the newest may count once it has a later `as_of`.
        is_newest = as_of is None or not snapshot.confirmed_at
        if found and is_newest and not (events or warnings_so_far()):
            last.version, last.as_of, last.details = found[0][0], as_of, " ".join(snapshot.details())
        return events

    def _remember(self, incident: str, digest: bytes | None) -> None:
        self._last.pop(incident, None)
        if digest:
            self._last[incident] = _Last(digest)
        if len(self._last) > MOST_INCIDENTS:
            del self._last[next(iter(self._last))]


def _read(sent: Any, zone: tzinfo, now: datetime) -> tuple[bytes | None, datetime | None]:
    """Return a digest of all but the snapshot's `as_of`, and that time. The digest is None if it must be decided.

    One with a closing must be, because a closing that had to wait may now take effect.
    """
    if not isinstance(sent, dict) or sent.get("closed_at"):
        return None, None
    try:
        given = _AS_OF.validate_python(sent.get("as_of"))
        content = orjson.dumps(sent | {"as_of": given is not None})
    except (ValidationError, orjson.JSONEncodeError):
        return None, None
    as_of = given and read_time(given, zone, now)
    return (None, None) if as_of and as_of > now + CLOCK_MAY_LEAD else (hashlib.sha256(content).digest(), as_of)
