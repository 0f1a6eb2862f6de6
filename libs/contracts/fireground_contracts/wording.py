"""How people, units and times are written in timelines, alerts, tasks and pages."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any, NamedTuple

from .names import agency_of, bare


def who(subject: object) -> str:
    """Name someone as on the radio: `Birch of E1`. The subject is anything with a unit, member, name or radio."""
    name, member, unit, radio = (getattr(subject, field, None) for field in ("name", "member", "unit", "radio"))
    person = name or (member and f"member {bare(member)}")
    crew = bare(unit) if unit else " or ".join(getattr(subject, "candidates", ()))
    if person and crew:
        return f"{person} of {crew}"
    return person or crew or (f"radio {radio}" if radio else "an unidentified caller")


def as_words(keyword: str | None) -> str:
    """Write a keyword for people: `rit_group` becomes `RIT group`."""
    return " ".join(word.upper() if word in ("rit", "par", "als") else word for word in (keyword or "").split("_"))


def only_if(value: object, text: str) -> str:
    """Return an optional part of a sentence, or nothing if its value is missing."""
    return text if value else ""


def elapsed(length: timedelta) -> str:
    """Write a length of time as on a stopwatch: `11:30`, or `1:02:05`."""
    total = round(length.total_seconds())
    hours, minutes, seconds = abs(total) // 3600, abs(total) // 60 % 60, abs(total) % 60
    return ("-" if total < 0 else "") + (f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}")


class Names(NamedTuple):
    """Writes names for readers of one agency. Only other agencies' units and members keep their agency's name."""

    agency: str

    def one(self, name: str | None) -> str:
        return bare(name) if name and agency_of(name) == self.agency else name or ""

    def all(self, names: Iterable[str]) -> str:
        return ", ".join(map(self.one, names)) or "nobody"

    def who(self, subject: Any) -> str:
        is_guest = subject.unit and agency_of(subject.unit) != self.agency
        return f"{who(subject)} ({agency_of(subject.unit)})" if is_guest else who(subject)
