"""Rules that act later, or again and again."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import DrillEnded, Fact, IncidentClosed, TimerFired, TimerStarted, TimerStopped

from .rule import Rule
from .scene import Scene
from .tasks import is_about, subject_of


def start(scene: Scene, rule: Rule, cause: Event, stamp: dict[str, Any]) -> Iterator[Fact]:
    mayday, activation = subject_of(rule, cause.fact)
    wait = rule.after or rule.every
    if wait and scene.timers_run and (stamp["rule"], mayday, activation) not in scene.ledger.timers:
        yield TimerStarted(mayday=mayday, activation=activation, due_at=cause.occurred_at + wait, **stamp)


def stop(scene: Scene, event: Event) -> Iterator[Fact]:
    for name, mayday, activation in list(scene.ledger.timers):
        rule = scene.profile.rules[name]
        stopped = any(trigger.hears(event, scene.circumstances(event)) for trigger in rule.until)
        was_pretend = isinstance(event.fact, DrillEnded) and rule.when[0].startswith(("mayday.", "rit."))
        if (
            isinstance(event.fact, IncidentClosed)
            or was_pretend
            or (stopped and is_about(event.fact, mayday, activation))
        ):
            yield TimerStopped(rule=name, section=rule.section, mayday=mayday, activation=activation)


def fire(scene: Scene, at: datetime, now: datetime) -> tuple[list[Fact], datetime | None]:
    """The timers that are due at `at`, and when the next one is. Repeats missed in an outage are not made up."""
    fired: list[Fact] = []
    waiting = []
    for (name, mayday, activation), (_, due_at) in scene.ledger.timers.items():
        rule = scene.profile.rules[name]
        if due_at > at:
            waiting.append(due_at)
            continue
        next_at = due_at + rule.every * ((max(at, now) - due_at) // rule.every + 1) if rule.every else None
        fired.append(TimerFired(rule=name, section=rule.section, mayday=mayday, activation=activation, next_at=next_at))
    return fired, min(waiting, default=None)
