"""The rule engine: the part of deciding that accountability and dispatch share."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any, ClassVar, TypeVar

from fireground_contracts.catalog import FACTS
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact, Mode
from fireground_contracts.subjects.buttons import AboutButton
from fireground_contracts.subjects.dispatch import DispatchRequested
from fireground_contracts.subjects.incidents import DrillEnded, IncidentOpened
from fireground_contracts.subjects.maydays import MaydayHeard
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.subjects.tasks import TimerFired
from fireground_eventlog.stream import Decider

from ..language.conditions import ABOUT_THE_EVENT
from ..language.rule import Rule
from . import tasks, timers
from .alerts import AlertCondition, reconcile
from .circumstances import conditions_hold, rescuers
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
            state.open_work.alerts,
            self.alert_conditions(state),
            at,
            self.timed_alerts_run(state),
            state.last_recorded_at,
        )
        if not (state.open_work.timers or state.open_work.tasks):
            return alerts, alert_due
        overdue, task_due = tasks.fall_overdue(state, at)
        fired, timer_due = timers.fire(state, at, now)
        return alerts or overdue[:1] or fired[:1], min(filter(None, (alert_due, task_due, timer_due)), default=None)

    def run_rules(self, state: S, event: Event, at: datetime) -> Iterator[Fact]:
        """End the tasks and timers that an event ends, and then carry out the rules that it sets off."""
        profile, fact = state.profile, event.fact
        if vars(fact).get("afterwards"):
            return
        if state.open_work.tasks:
            yield from tasks.settle(state, event, self.service)
        if state.open_work.timers:
            yield from timers.stop(state, fact)
        if isinstance(fact, TimerFired) and event.source == self.service:
            rule = profile.rules.get(fact.rule)
            if rule and conditions_hold(state, _tested_when_fired(rule), fact):
                yield from self._carry_out(state, rule, event, at, {"rule": fact.rule, "section": rule.section})
        for name, rule in profile.rules_on(self.service, event.heard_as):
            yield from self._run(state, name, rule, event, at)
        if isinstance(fact, MaydayHeard) and fact.opens_a_mayday() and len(state.open_calls()) == 1:
            yield from self._run_for_rits_already_in(state, event, at)

    def _run(self, state: S, name: str, rule: Rule, event: Event, at: datetime) -> Iterator[Fact]:
        known: dict[str, Any] = {"late": is_late(state, event, at)}
        if rule.task and state.operation_at(event.occurred_at) != state.operation:
            known["mayday_open"] = True  # A late report still opens its tasks, so that they are scored.
        later = _tested_when_fired(rule)
        now = {field: wanted for field, wanted in rule.conditions.items() if field not in later}
        once_for = _once_for(state, rule, event)
        if (name, once_for) in state.open_work.done or not conditions_hold(state, now, event.fact, **known):
            return
        stamp = {"rule": name, "section": rule.section, "once_for": once_for}
        if rule.is_delayed:
            yield from timers.start(state, rule, event, stamp)
        elif not self.is_done_already(state, rule, event):
            yield from self._carry_out(state, rule, event, at, stamp)

    def _run_for_rits_already_in(self, state: S, mayday: Event, at: datetime) -> Iterator[Fact]:
        """A RIT that went in before the mayday was entered sets off the rules that were waiting for an open mayday."""
        for crew in rescuers(state):
            deployed = RitDeployed(unit=crew.id, maydays=[vars(mayday.fact)["mayday"]])
            for name, rule in state.profile.rules_on(self.service, deployed.heard_as()):
                if rule.conditions.get("mayday_open") is True:
                    yield from self._run(state, name, rule, replace(mayday, fact=deployed), at)

    def _carry_out(self, state: S, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        if rule.is_all_clear and state.open_calls():
            return ()
        if rule.task:
            return tasks.open_task(state, rule, event, at, stamp)
        return self.act(state, rule, event, at, stamp)


def is_late(state: SopState, event: Event, at: datetime) -> bool:
    delay = max(at, event.recorded_at) - event.occurred_at
    return event.fact.can_be_late() and delay > state.profile.timers.late_mayday


def _tested_when_fired(rule: Rule) -> dict[str, Any]:
    """Return the part of a delayed rule's `if` that is about the state of the fireground, and not about its event."""
    if not rule.is_delayed:
        return {}
    of_the_event = ABOUT_THE_EVENT.union(*(FACTS[name].model_fields for name in rule.when)) - {"alarm"}
    return {name: wanted for name, wanted in rule.conditions.items() if name not in of_the_event}


def _once_for(state: SopState, rule: Rule, event: Event) -> str | None:
    """Name what the rule must not act on twice, such as `operation 1`, or return None if it acts every time."""
    per = rule.once_per or _default_once_per(rule, event.fact)
    if per in ("incident", "event"):
        return per if per == "incident" else None
    named = vars(event.fact).get(per)
    if per == "operation" and not named:
        named = state.operation_at(event.occurred_at) if rule.task else state.operation
    return f"{per} {named}" if named else None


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
