"""Searches the corrected timeline for what shows each duty done, and for the moment at which it ended.

The board judges each report as it arrives. This judges them again in the order in which they happened, by the same
rules, so a late report or a correction changes the answer.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.subjects.par import ParCompleted
from fireground_contracts.subjects.tasks import TaskOpened
from fireground_sop.engine import evidence
from fireground_sop.engine.subjects import why_task_ends
from fireground_sop.language.rule import Rule

from ..domain.decider import apply_event
from ..domain.history import History
from ..domain.state import Incident


class Proof(NamedTuple):
    began_at: datetime
    at: datetime
    event: str | None
    """The id of the event that shows the duty done. It is None if the state already held."""


class Ending(NamedTuple):
    at: datetime
    reason: str


@dataclass
class Search:
    """One duty's search. It runs from the event that called for the duty until the duty's subject ends."""

    task: TaskOpened
    rule: Rule | None
    mode: str
    called_by: str
    proofs: list[Proof] = field(default_factory=list)
    ending: Ending | None = None


def run_searches(incident: Incident, searches: Iterable[Search]) -> None:
    waiting: defaultdict[str, list[Search]] = defaultdict(list)
    for search in searches:
        waiting[search.called_by].append(search)
    state, running = blank_state(incident), list[tuple[Search, datetime]]()
    for event in as_they_happened(incident.history, incident.history.evidence) if waiting else ():
        apply_event(state, event)
        running = [(search, since) for search, since in running if _goes_on(state, search, since, event)]
        for search in waiting.pop(event.id, ()):
            running.append((search, event.occurred_at))
            if search.rule and any(
                is_done(state, search.task, search.rule) for is_done in (evidence.holds_now, evidence.shown_earlier)
            ):
                search.proofs.append(Proof(event.occurred_at, event.occurred_at, None))
        if not (waiting or running):
            return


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


def _goes_on(state: Incident, search: Search, since: datetime, event: Event) -> bool:
    """Note what an event shows of one duty, and say whether a later event could still matter."""
    task, rule, fact, began_at = search.task, search.rule, event.fact, evidence.began_at(event)
    # A PAR that began before the duty ended still counts for it, however long it takes.
    is_in_time = since <= began_at and (search.ending is None or began_at < search.ending.at)
    if rule and event.mode == search.mode and is_in_time:
        is_shown = evidence.shows_done(state, task, rule, fact)
        if is_shown or (isinstance(fact, evidence.CHANGES_WHAT_HOLDS) and evidence.holds_now(state, task, rule)):
            search.proofs.append(Proof(began_at, event.occurred_at, event.id))
    if search.ending is None and (reason := why_task_ends(state, task, fact)):
        search.ending = Ending(event.occurred_at, reason)
    if search.proofs and not (rule and rule.follows):
        return False
    return search.ending is None or (state.par is not None and state.par.started_at < search.ending.at)
