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
from .tasks import is_about, subject_of


def start(state: SopState, rule: Rule, cause: Event, stamp: dict[str, Any]) -> Iterator[Fact]:
    mayday, activation = subject_of(rule, cause.fact)
    wait = rule.after or rule.every
    if wait and state.timers_run and (stamp["rule"], mayday, activation) not in state.open_work.timers:
        yield TimerStarted(mayday=mayday, activation=activation, due_at=cause.occurred_at + wait, **stamp)


def stop(state: SopState, event: Event) -> Iterator[Fact]:
    for name, mayday, activation in list(state.open_work.timers):
        if not (rule := state.profile.rules.get(name)):
            continue
        stopped = any(trigger.hears(event, state.circumstances(event)) for trigger in rule.until)
        belonged_to_drill = isinstance(event.fact, DrillEnded) and rule.when[0].startswith(("mayday.", "rit."))
        if (
            isinstance(event.fact, IncidentClosed)
            or belonged_to_drill
            or (stopped and is_about(event.fact, mayday, activation))
        ):
            yield TimerStopped(rule=name, section=rule.section, mayday=mayday, activation=activation)


def fire(state: SopState, at: datetime, now: datetime) -> tuple[list[Fact], datetime | None]:
    """Return the timers due at the time `at`, and when the next is. Repeats that an outage missed are skipped."""
    fired: list[Fact] = []
    waiting = []
    for (name, mayday, activation), (_, due_at) in state.open_work.timers.items():
        if not (rule := state.profile.rules.get(name)):
            continue
        if due_at > at:
            waiting.append(due_at)
            continue
        next_at = due_at + rule.every * ((max(at, now) - due_at) // rule.every + 1) if rule.every else None
        fired.append(TimerFired(rule=name, section=rule.section, mayday=mayday, activation=activation, next_at=next_at))
    return fired, min(waiting, default=None)
