"""Every type of report and event, gathered from the files in `subjects/`."""

import inspect
from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import Any, TypeVar

from .facts import Fact
from .names import suggestion
from .problems import Invalid
from .reports import Report
from .subjects import (
    access,
    actions,
    air,
    buttons,
    cad,
    calls,
    channels,
    crews,
    dispatch,
    evacuation,
    incidents,
    maydays,
    notifications,
    par,
    profile_texts,
    radio,
    readiness,
    region,
    review,
    rit,
    signals,
    tasks,
    withdrawals,
    zones,
)

Model = TypeVar("Model", Fact, Report)
_SUBJECTS = (
    incidents,
    crews,
    air,
    evacuation,
    zones,
    par,
    maydays,
    rit,
    channels,
    dispatch,
    buttons,
    signals,
    calls,
    cad,
    radio,
    tasks,
    withdrawals,
    review,
    notifications,
    region,
    access,
    actions,
    profile_texts,
    readiness,
)


def _by_type(base: type[Model]) -> dict[str, type[Model]]:
    classes: Iterable[Any] = (
        value for subject in _SUBJECTS for value in vars(subject).values() if inspect.isclass(value)
    )
    return {model.event_type: model for model in classes if "event_type" in vars(model) and base in model.__mro__[1:]}


FACTS = _by_type(Fact)
REPORTS = _by_type(Report)
TIMELINE_TYPES = [event_type for event_type, fact in FACTS.items() if not issubclass(fact, region.RegionFact)]
"""The types of the events that belong to an incident."""


def facts_among(*bases: type[Fact]) -> frozenset[type[Fact]]:
    """List the classes of fact that derive from these. `isinstance` is slow to rule out each of pydantic's classes."""
    return frozenset(fact for fact in FACTS.values() if issubclass(fact, bases))


def types_matching(patterns: Iterable[str], field: str = "types") -> list[str]:
    """Expand patterns such as `mayday.*`. One that matches nothing is refused, or it would look like a quiet night."""
    found = []
    for pattern in (part.strip().lower()[:100] for given in patterns for part in given.split(",")):
        matched = [event_type for event_type in TIMELINE_TYPES if fnmatchcase(event_type, pattern)]
        if not matched:
            hint = suggestion(pattern, TIMELINE_TYPES)
            raise Invalid(f"{field}: no event type matches {pattern!r}{hint}", field=field)
        found += matched
    return list(dict.fromkeys(found))
