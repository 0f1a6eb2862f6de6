"""Times and event types in a query."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Query
from pydantic import BeforeValidator

from fireground_chassis.auth.caller import Caller
from fireground_chassis.directory import Directory
from fireground_chassis.http.warnings import no_timezone, warn
from fireground_contracts.fields import Moment, in_utc


def _as_sent(value: Any) -> Any:
    """Read a bare date as its midnight, and restore an offset's plus sign, which arrives as a space unless escaped."""
    if not isinstance(value, str):
        return value
    return f"{value}T00:00" if len(value) == len("2026-03-14") else value[:13] + value[13:].replace(" ", "+")


When = Annotated[Moment, BeforeValidator(_as_sent)]
Types = Annotated[list[str] | None, Query(description="Types or patterns, such as `mayday.*`.")]


def from_local(
    moment: datetime | None, caller: Caller, directory: Directory, host: str | None = None
) -> datetime | None:
    """Convert a query's time to UTC. One with no offset is in the host's time zone, or else the caller's."""
    agency = host or (caller.agencies[0] if len(caller.agencies) == 1 else "")
    if moment and not moment.tzinfo and not directory.has_timezone(agency):
        warn(no_timezone(agency))
    return moment and in_utc(moment, directory.timezone_of(agency))
