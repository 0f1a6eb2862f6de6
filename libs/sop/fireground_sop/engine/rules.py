"""The rule engine: the part of deciding that accountability and dispatch share."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any, ClassVar, TypeVar

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact, Mode
from fireground_contracts.subjects.buttons import AboutButton
from fireground_contracts.subjects.dispatch import DispatchRequested
from fireground_contracts.subjects.incidents import DrillEnded, IncidentOpened
from fireground_contracts.subjects.maydays import MaydayHeard
from fireground_contracts.subjects.tasks import TimerFired
from fireground_contracts.wording import who
from fireground_eventlog.stream import Decider

from ..language.rule import PLACEHOLDER, Rule
from . import tasks, timers
from .alerts import AlertCondition, reconcile
from .state import SopState

S = TypeVar("S", bound=SopState)
Stamp = dict[str, Any]
"""The fields of `ByRule`, which say on an event which rule brought it about."""


class SopEngine(Decider[S]):
    service: ClassVar[str]

    def act(self, state: S, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        """Carry out a rule whose action is not a task."""
        raise NotImplementedError

    def alert_conditions(self, state: S) -> Iterable[AlertCondition]:
        """List everything that is wrong now, or will be at a known time."""
        raise NotImplementedError

    def timed_alerts_run(self, state: S) -> bool:
        return state.timers_run

    def is_done_already(self, state: S, rule: Rule, event: Event) -> bool:
        """Whether what a rule asks for has been done before the event that sets the rule off."""
        return False

    def mode(self, state: S, fact: Fact) -> Mode:
        if isinstance(fact, IncidentOpened) and state.pin is None:
            return fact.mode
        return "live" if isinstance(fact, DrillEnded) else state.mode

    def earliest_time(self, state: S, fact: Fact) -> datetime | None:
        return state.open_work.opened_at(fact)

    def due(self, state: S, at: datetime, now: datetime) -> tuple[list[Fact], datetime | None]:
        if state.pin is None:
            return [], None
        alerts, alert_due = reconcile(
            state.open_work.alerts, self.alert_conditions(state), at, self.timed_alerts_run(state)
        )
        if not state.open_work.timers:
            return alerts, alert_due
        fired, timer_due = timers.fire(state, at, now)
        return alerts or fired[:1], min(filter(None, (alert_due, timer_due)), default=None)

    def run_rules(self, state: S, event: Event, at: datetime) -> Iterator[Fact]:
        """End the tasks and timers that an event ends, and then carry out the rules that it sets off."""
        profile, fact = state.profile, event.fact
        if state.open_work.tasks:
            if event.type in profile.mentioned(self.service):
                yield from tasks.fulfil(state, event, self.service)
            yield from tasks.lapse(state, event)
        if state.open_work.timers:
            yield from timers.stop(state, event)
        if isinstance(fact, TimerFired) and event.source == self.service and (rule := profile.rules.get(fact.rule)):
            yield from self._carry_out(state, rule, event, at, {"rule": fact.rule, "section": rule.section})
        if not (rules := profile.rules_on(self.service, event.heard_as)):
            return
        circumstances = state.circumstances(event) | {"late": is_late(state, event, at)}
        for name, rule in rules:
            once_for = _once_for(state, rule, fact)
            if not rule.hears(event, circumstances) or (name, once_for) in state.open_work.done:
                continue
            stamp = {"rule": name, "section": rule.section, "once_for": once_for}
            if rule.after or rule.every:
                yield from timers.start(state, rule, event, stamp)
            elif not self.is_done_already(state, rule, event):
                yield from self._carry_out(state, rule, event, at, stamp)

    def _carry_out(self, state: S, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        if rule.task:
            return tasks.open_task(state, rule, fill_in(state, rule.task, event.fact, at), event.fact, at, stamp)
        return self.act(state, rule, event, at, stamp)


def is_late(state: SopState, event: Event, at: datetime) -> bool:
    return max(at, event.recorded_at) - event.occurred_at > state.profile.timers.late_mayday


def fill_in(state: SopState, text: str, cause: Fact, at: datetime, whole_call: bool = False) -> str:
    """Fill in the placeholders of a rule's text. With `whole_call`, `{who}` names everyone that the call was for."""
    if "{" not in text:
        return " ".join(text.split())
    channel = getattr(cause, "mayday_channel", None) or " and ".join(state.mayday_channels()) or state.channel
    words = {
        "who": ", ".join([who(cause), *(getattr(cause, "with_them", ())[:12] if whole_call else ())]),
        "known": cause.details() if isinstance(cause, MaydayHeard) else "",
        "channel": channel or "the fireground channel",
        "new_channel": state.new_channel() or "the channel that command names",
        "personnel": getattr(cause, "personnel", None),
        "alarm": state.alarm,
        "elapsed": max(round((at - (state.opened_at or at)).total_seconds() / 60), 0),
    }
    return " ".join(re.sub(PLACEHOLDER, lambda found: str(words.get(found[1], "")), text).split())


def _once_for(state: SopState, rule: Rule, fact: Fact) -> str | None:
    """Name what the rule must not act on twice, such as `operation 1`, or return None if it acts every time."""
    per = rule.once_per or _default_once_per(rule, fact)
    if per == "incident":
        return per
    number = vars(fact).get(per, state.operation if per == "operation" else None)
    return f"{per} {number}" if number else None


def _default_once_per(rule: Rule, fact: Fact) -> str:
    if rule.task or isinstance(fact, DispatchRequested):
        return "event"
    if isinstance(fact, AboutButton) or (rule.declare_mayday and hasattr(fact, "activation")):
        return "activation"
    if rule.declare_mayday:
        return "event"
    if rule.broadcast and rule.broadcast != "marker_on":
        return "call" if "mayday.declared" in rule.when else "event"
    return "operation"
