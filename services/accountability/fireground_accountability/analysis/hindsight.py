"""Searches the corrected timeline for what shows each duty done, and for the moment at which it ended.

The board judges each report as it arrives. This judges them again in the order in which they happened, by the same
rules, so a late report or a correction changes the answer.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.subjects.tasks import TaskOpened
from fireground_sop.engine import evidence
from fireground_sop.engine.subjects import why_task_ends
from fireground_sop.language.rule import Rule

from ..domain.decider import apply_event
from ..domain.state import Incident
from .corrected import as_they_happened, blank_state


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
    if not waiting:
        return
    state, running = blank_state(incident), list[tuple[Search, datetime]]()
    for event in as_they_happened(incident.history, incident.history.evidence):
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


def _goes_on(state: Incident, search: Search, since: datetime, event: Event) -> bool:
    """Note what an event shows of one duty, and return whether a later event could still matter."""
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
