"""Times, lengths and names, as the report writes them."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from fireground_contracts.names import agency_of, bare
from fireground_contracts.wording import elapsed, who

from .model import AnalysedMayday, Analysis

NONE = "–"
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_LONG_WORD = re.compile(r"\S{18,}")


def printable(text: str) -> str:
    """Remove control characters, and let a word that is too long for a column wrap."""
    text = _UNPRINTABLE.sub(" ", text)
    return _LONG_WORD.sub(lambda word: "\u200b".join(re.findall(".{1,12}", word[0])), text)


def stopwatch(seconds: float | None) -> str:
    return NONE if seconds is None else elapsed(timedelta(seconds=seconds))


def spoken(seconds: float) -> str:
    """Write a length of time for a sentence, where `20:00` would read as a time of day."""
    hours, minutes, rest = round(seconds) // 3600, round(seconds) // 60 % 60, round(seconds) % 60
    return (
        listed(hours and f"{hours} h", minutes and f"{minutes} min", rest and not hours and f"{rest} s", by=" ")
        or "0 s"
    )


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(*parts: object, by: str = ", ") -> str:
    """Join the parts, and leave out any that is empty, zero, None or False."""
    return by.join(str(part) for part in parts if part)


def some(names: Sequence[str], most: int = 10) -> str:
    """List names, and count those that are too many to list."""
    return listed(*names[:most], names[most:] and f"and {len(names) - most} more")


class Wording:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.zone = analysis, ZoneInfo(analysis.timezone)

    def unit(self, name: str) -> str:
        return bare(name) if agency_of(name) == agency_of(self.analysis.incident) else name

    def who(self, mayday: AnalysedMayday) -> str:
        is_guest = mayday.unit and self.unit(mayday.unit) == mayday.unit
        return f"{who(mayday)} ({agency_of(mayday.unit or '')})" if is_guest else who(mayday)

    def clock(self, at: datetime | None) -> str:
        """Write a time. Its day is added if that is not the opening's, and its zone once the clocks have changed."""
        if at is None:
            return NONE
        opened_at = self.analysis.opened_at
        day = at.date() != opened_at.date() and f"{at.day} {at:%b}"
        return listed(day, f"{at:%H:%M:%S}", at.utcoffset() != opened_at.utcoffset() and self._zone_at(at), by=" ")

    def moment(self, at: datetime) -> str:
        return f"{at.day} {at:%B %Y, %H:%M:%S} {self._zone_at(at)}"

    def _zone_at(self, at: datetime) -> str | None:
        return at.astimezone(self.zone).tzname()
