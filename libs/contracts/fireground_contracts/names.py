"""Names and values as people send them, and as they are stored."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, Literal
from zoneinfo import available_timezones

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema

SLUG = r"^[a-z0-9][a-z0-9_-]{0,62}$"
_slug = re.compile(SLUG).fullmatch

Mode = Literal["live", "drill", "history"]
Owner = Literal["command", "dispatch"]
Level = Literal["shall", "consider"]
Trigger = Literal["voice", "par", "missing", "emergency_button"]
Cause = Literal["lost", "trapped", "fall", "collapse", "flashover", "low_air", "injured", "medical", "missing", "other"]
Outcome = Literal[
    "rescued", "self_rescued", "recovered", "accounted_for", "cancelled", "duplicate", "effort_terminated"
]
Injury = Literal["none", "injured", "fatal"]
Need = Literal["channel", "tone", "alarm", "resources", "all_clear"]
BroadcastKind = Literal[
    "mayday", "channel_change", "tone", "marker_on", "marker_off", "evacuation", "all_clear", "announcement"
]
FOUND = frozenset({"rescued", "self_rescued", "recovered", "accounted_for"})


def agency_of(name: str) -> str:
    return name.partition(":")[0]


def bare(name: str) -> str:
    return name.rpartition(":")[2]


def qualify(name: str, agency: str) -> str:
    return name if ":" in name else f"{agency}:{name}"


def suggestion(word: object, known: Iterable[str]) -> str:
    close = get_close_matches(str(word).lower()[:80], list(known), n=1)
    return f"; did you mean {close[0]}?" if close else ""


def label(value: Any) -> str:
    """A radio, a channel or a bare ID: trimmed and upper-cased."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("should be text or a whole number")
    text = " ".join(str(value).split()).upper()
    if not 0 < len(text) <= 64 or not text.isprintable():
        raise ValueError("should be 1 to 64 printable characters")
    return text


def identifier(value: Any) -> str:
    """`ID` or `agency:ID`."""
    if not isinstance(value, str) or ":" not in value:
        return label(value)
    agency, _, rest = value.partition(":")
    agency = agency.strip().lower()
    if not _slug(agency) or ":" in rest:
        raise ValueError("should be an ID, or agency:ID")
    return f"{agency}:{label(rest)}"


def incident_identifier(value: Any) -> str:
    name = identifier(value)
    if "/" in name:
        raise ValueError("cannot hold a slash, since it becomes part of a URL")
    return name


def in_utc(moment: datetime, local: tzinfo = UTC) -> datetime:
    return (moment if moment.tzinfo else moment.replace(tzinfo=local)).astimezone(UTC)


def _storable(text: str) -> str:
    if "\x00" in text:
        raise ValueError("holds a NUL character")
    return text


def _keyword(value: Any) -> Any:
    return "_".join(value.lower().replace("-", " ").split()) if isinstance(value, str) else value


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _moment(value: Any) -> datetime:
    try:
        if not isinstance(value, datetime) and len(value) < len("20260314T0221"):
            raise ValueError
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value.strip().upper())
    except (TypeError, ValueError, AttributeError):
        raise ValueError("should be a date and time such as 2026-03-14T02:21:07Z") from None
    if not 1900 <= moment.year < 9999:
        raise ValueError("should be in the years 1900 to 9998")
    return moment


_text_or_number = WithJsonSchema({"anyOf": [{"type": "string", "minLength": 1}, {"type": "integer"}]}, "validation")
AsKeyword = BeforeValidator(_keyword)
NotBoolean = BeforeValidator(_not_boolean)

Slug = Annotated[str, Field(pattern=SLUG)]
Id = Annotated[str, BeforeValidator(identifier), _text_or_number]
IncidentId = Annotated[str, BeforeValidator(incident_identifier), _text_or_number]
Label = Annotated[str, BeforeValidator(label), _text_or_number]
Line = Annotated[str, Field(max_length=500), AfterValidator(_storable)]
Prose = Annotated[str, Field(max_length=10_000), AfterValidator(_storable)]
Keyword = Annotated[str, Field(min_length=1, max_length=100), AfterValidator(_storable), AsKeyword]
Number = Annotated[int, Field(ge=1, le=1_000_000), NotBoolean]
Count = Annotated[int, Field(ge=0, le=10_000), NotBoolean]
Psi = Annotated[int, Field(ge=0, le=100_000), NotBoolean]
Moment = Annotated[datetime, BeforeValidator(_moment)]


def _time_zone(name: str) -> str:
    if name not in _zones():
        raise ValueError(f"{name[:60]!r} should be a time zone such as America/New_York{suggestion(name, _zones())}")
    return name


@cache
def _zones() -> set[str]:
    return available_timezones() - {"localtime", "Factory"}


TimeZone = Annotated[str, AfterValidator(_time_zone)]
