"""The corrected timeline: an incident's events at their corrected times, without those entered in error."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.problems import Unknown
from fireground_contracts.subjects.incidents import IncidentShared
from fireground_contracts.subjects.notifications import Notification
from fireground_contracts.subjects.par import ParCompleted
from fireground_contracts.subjects.review import CorrectionMade, NoteAdded, ReviewCompleted, TaskSettled
from fireground_contracts.subjects.tasks import TaskFact
from fireground_eventlog.stream import Entry
from fireground_sop.language.profile import Profile

from ..domain.decider import new_stream
from ..domain.history import History
from ..domain.state import Incident

_AFTERWARDS = (NoteAdded, CorrectionMade, ReviewCompleted, TaskSettled, TaskFact, Notification, IncidentShared)


class Recollection(NamedTuple):
    incident: Incident
    written: list[Event]
    """Every event, in the order in which it was written."""
    happened: list[Event]
    """The events that really happened, with their corrected times and in that order."""


def replay_with_corrections(events: Iterable[Event], profile: Profile) -> Recollection:
    by_source: defaultdict[str, list[Event]] = defaultdict(list)
    for event in sorted(events, key=lambda event: (event.source, event.seq)):
        by_source[event.source].append(event)
    written = list(heapq.merge(*by_source.values(), key=lambda event: event.recorded_at))
    if not any(event.type == "incident.opened" for event in written):
        raise Unknown("these events open no incident")
    stream = new_stream(written[0].incident, lambda pin: profile)
    for event in written:
        stream.replay(Entry(event, {}))
    return Recollection(stream.state, written, as_they_happened(stream.state.history, written))


def opening_time(happened: list[Event]) -> datetime:
    return next(event.occurred_at for event in happened if event.type == "incident.opened")


def ending_of(incident: Incident, happened: list[Event]) -> tuple[datetime | None, datetime]:
    """Return when the incident closed, and when its record ends: at the closing, or else at its last event."""
    history = incident.history
    closings = [history.time_of(event) for event in history.closings if not history.in_error(event)]
    if incident.closed_at and closings:
        return closings[-1], closings[-1]
    return None, max(event.occurred_at for event in happened if not isinstance(event.fact, _AFTERWARDS))


def blank_state(incident: Incident) -> Incident:
    """Make a state to fold an incident's events into. It has its profile even if a report predates the opening."""
    mode = incident.opening.mode if incident.opening else "live"
    return Incident(incident.id, incident.profiles, pin=incident.pin, mode=mode)


def as_they_happened(history: History, events: Iterable[Event]) -> list[Event]:
    """Put events in the order of their corrected times, which they then carry. Those entered in error are left out."""
    return sorted(_corrected(history, events) if history.corrections else events, key=lambda event: event.occurred_at)


def _corrected(history: History, events: Iterable[Event]) -> Iterator[Event]:
    for event in (event for event in events if not history.in_error(event.id)):
        fact = event.fact
        if isinstance(fact, ParCompleted) and (par := history.pars.get(fact.par)):
            changes = {"started_at": history.time_of(par.started.id)}
            fact = fact.model_copy(update=changes | ({"superseded": True} if history.in_error(par.started.id) else {}))
        yield replace(event, occurred_at=history.time_of(event.id), fact=fact)
