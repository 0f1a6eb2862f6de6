"""Times and event types in a query."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Query
from pydantic import BeforeValidator

from fireground_chassis.directory import Directory
from fireground_chassis.web.auth import Caller
from fireground_contracts.names import Moment, in_utc


def _as_sent(value: Any) -> Any:
    """A bare date is its midnight, and the plus of an offset arrives as a space unless it was escaped."""
    if not isinstance(value, str):
        return value
    return f"{value}T00:00" if len(value) == len("2026-03-14") else value[:13] + value[13:].replace(" ", "+")


When = Annotated[Moment, BeforeValidator(_as_sent)]
Types = Annotated[list[str] | None, Query(description="Types or patterns, such as `mayday.*`.")]


def local(moment: datetime | None, caller: Caller, directory: Directory, host: str | None = None) -> datetime | None:
    """A time with no offset is the host's, or else the caller's agency's."""
    agency = host or (caller.agencies[0] if len(caller.agencies) == 1 else "")
    return moment and in_utc(moment, directory.timezone_of(agency))
