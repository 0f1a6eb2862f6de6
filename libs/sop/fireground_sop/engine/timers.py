"""Rules that act later, or again and again."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.subjects.incidents import DrillEnded, IncidentClosed
from fireground_contracts.subjects.tasks import TimerFired, TimerStarted, TimerStopped

from ..language.rule import Rule
from .state import SopState
from .subjects import has_ended, is_stopped, subject_for, why_subject_ends


def start(state: SopState, rule: Rule, cause: Event, stamp: dict[str, Any]) -> Iterator[Fact]:
    subject, wait = subject_for(state, rule, cause), rule.after or rule.every
    is_running = (stamp["rule"], subject) in state.open_work.timers
    if wait and state.timers_run and not is_running and not has_ended(state, subject):
        yield TimerStarted(due_at=cause.occurred_at + wait, **subject._asdict(), **stamp)


def stop(state: SopState, fact: Fact) -> Iterator[Fact]:
    for name, subject in list(state.open_work.timers):
        if not (rule := state.profile.rules.get(name)) or (name, subject) not in state.open_work.timers:
            continue
        belonged_to_drill = isinstance(fact, DrillEnded) and (subject.operation or subject.mayday)
        if (
            isinstance(fact, IncidentClosed)
            or belonged_to_drill
            or why_subject_ends(subject, rule, fact)
            or is_stopped(state, rule, subject, fact)
        ):
            yield TimerStopped(rule=name, section=rule.section, **subject._asdict())


def fire(state: SopState, at: datetime, now: datetime) -> tuple[list[Fact], datetime | None]:
    """Return the timers due at the time `at`, and when the next is. Repeats that an outage missed are skipped."""
    fired: list[Fact] = []
    waiting = []
    for (name, subject), (_, due_at, rounds) in state.open_work.timers.items():
        if not (rule := state.profile.rules.get(name)):
            continue
        if due_at > at:
            waiting.append(due_at)
            continue
        next_at = due_at + rule.every * ((max(at, now) - due_at) // rule.every + 1) if rule.every else None
        round = rounds + 1 if rule.every else None
        fired.append(TimerFired(rule=name, section=rule.section, next_at=next_at, round=round, **subject._asdict()))
    return fired, min(waiting, default=None)
