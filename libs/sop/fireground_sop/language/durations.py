"""Lengths of time, written as `30s`, `11m30s` or `1d12h`."""

import re
from datetime import timedelta
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, WithJsonSchema

PATTERN = r"^(?:(\d{1,3})d)?(?:(\d{1,4})h)?(?:(\d{1,5})m)?(?:(\d{1,6})s)?$"
_UNITS = {"d": 86400, "h": 3600, "m": 60, "s": 1}


def read_duration(value: Any) -> timedelta:
    if isinstance(value, timedelta):
        return value
    text = "0s" if value == 0 and value is not False else str(value).replace(" ", "").lower()
    found = re.fullmatch(PATTERN, text) if text else None
    if not found:
        raise ValueError(f"{str(value)[:40]!r} should be a length of time with its unit, such as 30s, 20m or 1h30m")
    return timedelta(seconds=sum(int(n or 0) * size for n, size in zip(found.groups(), _UNITS.values(), strict=True)))


def spell(length: timedelta) -> str:
    rest, parts = int(length.total_seconds()), []
    for unit, size in _UNITS.items():
        count, rest = divmod(rest, size)
        if count:
            parts.append(f"{count}{unit}")
    return "".join(parts) or "0s"


def _positive(length: timedelta) -> timedelta:
    if not length:
        raise ValueError("should be at least 1s")
    return length


Offset = Annotated[
    timedelta,
    BeforeValidator(read_duration),
    PlainSerializer(spell),
    WithJsonSchema({"type": "string", "pattern": PATTERN, "minLength": 2}),
]
Duration = Annotated[Offset, AfterValidator(_positive)]
