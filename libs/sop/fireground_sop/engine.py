"""The rule engine: the part of deciding that accountability and dispatch share."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any, ClassVar, TypeVar

from fireground_contracts.chain import Decider
from fireground_contracts.events import Event
from fireground_contracts.facts import AboutButton, DispatchRequested, DrillEnded, Fact, IncidentOpened, TimerFired
from fireground_contracts.names import Mode

from . import tasks, timers
from .alerts import Concern, reconcile
from .rule import Rule
from .scene import Scene
from .words import fill, known, who

S = TypeVar("S", bound=Scene)
Stamp = dict[str, Any]
"""The fields of `ByRule`."""


class Engine(Decider[S]):
    service: ClassVar[str]

    def act(self, scene: S, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        """Carry out a rule whose action is not a task."""
        raise NotImplementedError

    def concerns(self, scene: S) -> Iterable[Concern]:
        raise NotImplementedError

    def timed_alerts_run(self, scene: S) -> bool:
        return scene.timers_run

    def is_done_already(self, scene: S, rule: Rule, event: Event) -> bool:
        return False

    def mode(self, state: S, fact: Fact) -> Mode:
        if isinstance(fact, IncidentOpened) and state.pin is None:
            return fact.mode
        return "live" if isinstance(fact, DrillEnded) else state.mode

    def not_before(self, state: S, fact: Fact) -> datetime | None:
        return state.ledger.began(fact)

    def watch(self, state: S, at: datetime, now: datetime) -> tuple[list[Fact], datetime | None]:
        if state.pin is None:
            return [], None
        alerts, alert_due = reconcile(state.ledger.alerts, self.concerns(state), at, self.timed_alerts_run(state))
        if not state.ledger.timers:
            return alerts, alert_due
        fired, timer_due = timers.fire(state, at, now)
        return alerts or fired[:1], min(filter(None, (alert_due, timer_due)), default=None)

    def run_rules(self, scene: S, event: Event, at: datetime) -> Iterator[Fact]:
        """End what the event ends, then start what it starts."""
        profile, fact = scene.profile, event.fact
        if scene.ledger.tasks:
            if event.type in profile.mentioned(self.service):
                yield from tasks.fulfil(scene, event, self.service)
            yield from tasks.lapse(scene, event)
        if scene.ledger.timers:
            yield from timers.stop(scene, event)
        if isinstance(fact, TimerFired) and event.source == self.service:
            rule = profile.rules[fact.rule]
            yield from self._carry_out(scene, rule, event, at, {"rule": fact.rule, "section": rule.section})
        if not (rules := profile.rules_on(self.service, event.heard_as)):
            return
        circumstances = scene.circumstances(event) | {"late": is_late(scene, event, at)}
        for name, rule in rules:
            once_for = _once_for(scene, rule, fact)
            if not rule.hears(event, circumstances) or (name, once_for) in scene.ledger.done:
                continue
            stamp = {"rule": name, "section": rule.section, "once_for": once_for}
            if rule.after or rule.every:
                yield from timers.start(scene, rule, event, stamp)
            elif not self.is_done_already(scene, rule, event):
                yield from self._carry_out(scene, rule, event, at, stamp)

    def _carry_out(self, scene: S, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        if rule.task:
            return tasks.open_task(scene, rule, say(scene, rule.task, event.fact, at), event.fact, at, stamp)
        return self.act(scene, rule, event, at, stamp)


def is_late(scene: Scene, event: Event, at: datetime) -> bool:
    return max(at, event.recorded_at) - event.occurred_at > scene.profile.timers.late_mayday


def say(scene: Scene, text: str, cause: Fact, at: datetime, whole_call: bool = False) -> str:
    if "{" not in text:
        return fill(text, {})
    channel = getattr(cause, "mayday_channel", None) or " and ".join(scene.mayday_channels()) or scene.channel
    words = {
        "who": ", ".join([who(cause), *(getattr(cause, "with_them", ())[:12] if whole_call else ())]),
        "known": known(cause),
        "channel": channel or "the fireground channel",
        "new_channel": scene.new_channel() or "the channel that command names",
        "personnel": getattr(cause, "personnel", None),
        "alarm": scene.alarm,
        "elapsed": max(round((at - (scene.opened_at or at)).total_seconds() / 60), 0),
    }
    return fill(text, words)


def _once_for(scene: Scene, rule: Rule, fact: Fact) -> str | None:
    per = rule.once_per or _usual_rate(rule, fact)
    if per == "incident":
        return per
    number = vars(fact).get(per, scene.operation if per == "operation" else None)
    return f"{per} {number}" if number else None


def _usual_rate(rule: Rule, fact: Fact) -> str:
    if rule.task or isinstance(fact, DispatchRequested):
        return "event"
    if isinstance(fact, AboutButton) or (rule.declare_mayday and hasattr(fact, "activation")):
        return "activation"
    if rule.declare_mayday:
        return "event"
    if rule.broadcast and rule.broadcast != "marker_on":
        return "call" if "mayday.declared" in rule.when else "event"
    return "operation"
