"""Patterns of event types, such as `mayday.*`."""

from collections.abc import Iterable
from fnmatch import fnmatchcase

from .facts import FACTS
from .names import suggestion
from .problems import Invalid
from .region import RegionFact


def timeline_types() -> list[str]:
    return [named for named, fact in FACTS.items() if not issubclass(fact, RegionFact)]


def types_matching(patterns: Iterable[str], field: str = "types") -> list[str]:
    """A pattern that matches nothing is refused: it would look like a quiet night."""
    known, found = timeline_types(), []
    for pattern in (part.strip().lower()[:100] for given in patterns for part in given.split(",")):
        matched = [named for named in known if fnmatchcase(named, pattern)]
        if not matched:
            raise Invalid(f"{field}: no event type matches {pattern!r}{suggestion(pattern, known)}", field=field)
        found += matched
    return list(dict.fromkeys(found))
