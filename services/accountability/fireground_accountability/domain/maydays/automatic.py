"""Maydays that nobody called. They follow from a button, a silent crew or a missing member."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.subjects.crews import MemberMissing
from fireground_contracts.subjects.maydays import DeclareMayday
from fireground_contracts.subjects.par import ParReported, ParUnanswered
from fireground_scene.people import Someone

from ..state import Incident
from .calls import declare


def declare_for(incident: Incident, event: Event, trigger: str, stamp: dict[str, Any]) -> Iterator[Fact]:
    """Declare a mayday for whoever the event names."""
    fact, context = event.fact, ReportContext(incident.host, event.occurred_at)
    activation = getattr(fact, "activation", None)
    cause = stamp | {"trigger": trigger, "activation": activation, "candidates": getattr(fact, "candidates", [])}
    earlier = [m.number for m in incident.open_maydays.values() if activation and m.known.activation == activation]
    for person in _people_named(incident, fact):
        call = DeclareMayday.model_construct(**person, mayday=earlier[0] if earlier else None)
        yield from declare(incident, call, context, **cause)


def _people_named(incident: Incident, fact: Fact) -> Iterator[dict[str, Any]]:
    if isinstance(fact, ParReported) and fact.missing:
        yield {"members": fact.missing, "cause": "missing"}
    elif isinstance(fact, ParReported | ParUnanswered):
        for unit in list(fact.discrepancies) if isinstance(fact, ParReported) else [fact.unit]:
            if not (incident.has_mayday_for_silence(unit) or incident.is_wholly_in_mayday(incident.crews[unit])):
                yield {"unit": unit}
    else:
        person = {field: getattr(fact, field, None) for field in ("unit", "member", "name", "channel")}
        radio = getattr(fact, "radio", None)
        is_news = not incident.in_mayday(Someone(person["member"], person["unit"], person["name"]))
        yield person | {
            "cause": "missing" if isinstance(fact, MemberMissing) and is_news else None,
            "text": radio and f"Emergency button on radio {radio}",
        }
