"""The types of the fields that clients send, each with its limits."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cache
from typing import Annotated, Any
from zoneinfo import available_timezones

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema

from .models import is_blank
from .names import SLUG, identifier, label, suggestion

LONG_AGO = datetime.min.replace(tzinfo=UTC)
CLOCKS_DIFFER_BY = timedelta(seconds=2)
"""How far apart two well-kept clocks may be."""
_EPOCH = re.compile(r"((?P<seconds>[0-9]{9,10})|[0-9]{13})(\.[0-9]+)?")
"""Seconds or milliseconds since 1970."""


def in_utc(moment: datetime, local: tzinfo = UTC, near: datetime | None = None) -> datetime:
    """Convert a time to UTC. A time with no offset is taken to be in the zone `local`.

    In the hour that the clocks repeat, a local time has two readings. The one nearest to `near` is chosen.
    """
    if moment.tzinfo:
        return moment.astimezone(UTC)
    first, second = (moment.replace(tzinfo=local, fold=fold).astimezone(UTC) for fold in (moment.fold, 1))
    return second if near and abs(second - near) < abs(first - near) else first


def _storable(text: str) -> str:
    if "\x00" in text:
        raise ValueError("holds a NUL character")
    return text


def as_keyword(text: str) -> str:
    return "_".join(text.lower().replace("-", " ").split())


def _keyword(value: Any) -> Any:
    return as_keyword(value) if isinstance(value, str) else value


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _without_blanks(value: Any) -> Any:
    return [item for item in value if not is_blank(item)] if isinstance(value, list) else value


def _moment(value: Any) -> datetime:
    if not isinstance(value, datetime) and (epoch := _EPOCH.fullmatch(str(value).strip())):
        return datetime.fromtimestamp(float(epoch[0]) / (1 if epoch["seconds"] else 1000), UTC)
    try:
        if not isinstance(value, datetime) and len(value) < len("20260314T0221"):
            raise ValueError
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value.strip().upper())
    except (TypeError, ValueError, AttributeError):
        raise ValueError("should be a date and time such as 2026-03-14T02:21:07Z, or seconds since 1970") from None
    if not 1900 <= moment.year < 9999:
        raise ValueError("should be in the years 1900 to 9998")
    return moment


def _time_zone(name: str) -> str:
    if name not in _zones():
        raise ValueError(f"{name[:60]!r} should be a time zone such as America/New_York{suggestion(name, _zones())}")
    return name


@cache
def _zones() -> set[str]:
    return available_timezones() - {"localtime", "Factory"}


_text_or_number = WithJsonSchema({"anyOf": [{"type": "string", "minLength": 1}, {"type": "integer"}]}, "validation")
AsKeyword = BeforeValidator(_keyword)
"""Reads `Fire Attack` and `fire-attack` as `fire_attack`."""
NotBoolean = BeforeValidator(_not_boolean)

SkipBlanks = BeforeValidator(_without_blanks)

Slug = Annotated[str, Field(pattern=SLUG)]
Id = Annotated[str, BeforeValidator(identifier), _text_or_number]
Label = Annotated[str, BeforeValidator(label), _text_or_number]
Line = Annotated[str, Field(max_length=500), AfterValidator(_storable)]
Prose = Annotated[str, Field(max_length=10_000), AfterValidator(_storable)]
Keyword = Annotated[str, Field(min_length=1, max_length=100), AfterValidator(_storable), AsKeyword]
Number = Annotated[int, Field(ge=1, le=1_000_000), NotBoolean]
Count = Annotated[int, Field(ge=0, le=10_000), NotBoolean]
Psi = Annotated[int, Field(ge=0, le=100_000), NotBoolean]
Moment = Annotated[datetime, BeforeValidator(_moment)]
TimeZone = Annotated[str, AfterValidator(_time_zone)]
