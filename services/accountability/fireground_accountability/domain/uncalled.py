"""Maydays that nobody called: a button, a silent crew, a missing member."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts import facts
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.reports import DeclareMayday

from .incident import Incident, Origin, Someone
from .maydays import declare


def declare_for(incident: Incident, event: Event, trigger: str, stamp: dict[str, Any]) -> Iterator[Fact]:
    """Declare a mayday for whoever the event names."""
    fact, origin = event.fact, Origin(incident.host, event.occurred_at)
    activation = getattr(fact, "activation", None)
    cause = stamp | {"trigger": trigger, "activation": activation, "candidates": getattr(fact, "candidates", [])}
    earlier = [m.number for m in incident.open_maydays.values() if activation and m.known.activation == activation]
    for who in _subjects(incident, fact):
        call = DeclareMayday.model_construct(**who, mayday=earlier[0] if earlier else None)
        yield from declare(incident, call, origin, **cause)


def _subjects(incident: Incident, fact: Fact) -> Iterator[dict[str, Any]]:
    if isinstance(fact, facts.ParReported) and fact.missing:
        yield {"members": fact.missing, "cause": "missing"}
    elif isinstance(fact, facts.ParReported | facts.ParUnanswered):
        for unit in list(fact.discrepancies) if isinstance(fact, facts.ParReported) else [fact.unit]:
            if not incident.silent_in_mayday(unit):
                yield {"unit": unit}
    else:
        who = {field: getattr(fact, field, None) for field in ("unit", "member", "name", "channel")}
        radio = getattr(fact, "radio", None)
        is_news = not incident.in_mayday(Someone(who["member"], who["unit"], who["name"]))
        yield who | {
            "cause": "missing" if isinstance(fact, facts.MemberMissing) and is_news else None,
            "text": radio and f"Emergency button on radio {radio}",
        }
