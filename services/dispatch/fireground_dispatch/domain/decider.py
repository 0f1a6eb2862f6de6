"""Dispatch's deciding code: it carries out the profile's rules on what it reads in the log."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import DISPATCH
from fireground_contracts.problems import Unknown
from fireground_contracts.reports import Report
from fireground_contracts.subjects.buttons import AttemptContact, PressButton
from fireground_contracts.subjects.calls import CallRelayed
from fireground_contracts.subjects.channels import ChannelAssigned
from fireground_contracts.subjects.dispatch import (
    AlarmUpgraded,
    BroadcastRequested,
    BroadcastTransmitted,
    MarkTransmitted,
    ResourcesRequested,
)
from fireground_contracts.subjects.incidents import DrillEnded, IncidentClosed, IncidentReopened
from fireground_contracts.subjects.maydays import MaydayCall, MaydayDeclared, MaydayHeard, OperationEnded
from fireground_contracts.subjects.par import ParReported
from fireground_contracts.subjects.radio import HearRadio
from fireground_contracts.subjects.tasks import AboutTask, AlertRaised
from fireground_contracts.subjects.withdrawals import ReportWithdrawn
from fireground_contracts.wording import who
from fireground_eventlog.stream import Stream
from fireground_scene.relaying import recorded_as
from fireground_sop.engine import tasks
from fireground_sop.engine.alerts import AlertCondition
from fireground_sop.engine.rules import SopEngine, Stamp, is_late
from fireground_sop.engine.state import ProfileLookup
from fireground_sop.engine.texts import fill_in, mayday_told_of, words_for
from fireground_sop.engine.withdrawing import allowed_by
from fireground_sop.language.rule import Rule

from . import buttons, withdrawals
from .pool import Pool
from .radio import hear
from .state import KEPT_EVENTS, DispatchState, apply_event, apply_withdrawal

NO_CHANNEL = "A channel is needed, and the agency's pool has none free"


def decide(state: DispatchState, report: Report, context: ReportContext) -> Iterable[Fact]:
    if isinstance(report, PressButton):
        return buttons.press(state, report, context)
    if isinstance(report, MaydayCall):
        return buttons.relay_mayday(state, report, context)
    if state.pin is None:
        raise Unknown(f"there is no incident {state.id}")
    if isinstance(report, AttemptContact):
        return buttons.attempt_contact(state, report)
    if isinstance(report, HearRadio):
        return hear(state, report, context)
    if isinstance(report, MarkTransmitted):
        return _mark_transmitted(state, report)
    assert isinstance(report, AboutTask)
    return tasks.end_by_report(state, report.model_copy(update={"owner": "dispatch"}), context.at)


class DispatchRules(SopEngine[DispatchState]):
    service = DISPATCH

    def __init__(self, pool: Pool) -> None:
        self.pool = pool

    def apply(self, state: DispatchState, event: Event) -> None:
        if state.record.add(event):
            apply_withdrawal(state)
        elif state.record.counts(event):
            apply_event(state, event)

    def keeps(self, state: DispatchState, event: Event) -> bool:
        if state.mode == "history":
            return isinstance(event.fact, IncidentClosed | IncidentReopened | DrillEnded)
        return (
            type(event.fact) in KEPT_EVENTS
            or (isinstance(event.fact, ParReported) and event.fact.out)
            or (state.pin is not None and event.type in state.profile.mentioned(DISPATCH))
        )

    def follow(self, state: DispatchState, event: Event, at: datetime) -> Iterator[Fact]:
        fact = event.fact
        if state.pin is None or state.mode == "history":
            return
        if isinstance(fact, CallRelayed) and event.source != DISPATCH:
            yield buttons.record_press(state, fact.report)
        if isinstance(fact, ReportWithdrawn):
            yield from withdrawals.after_withdrawal(state)
        yield from allowed_by(fact, self.run_rules(state, event, at))
        if isinstance(fact, OperationEnded) and fact.moved:
            yield from withdrawals.after_move(state, fact.operation)

    def is_call_open(self, state: DispatchState, seqs: range) -> bool:
        calls = [event for event in state.record.events if event.source == DISPATCH and event.seq in seqs]
        if relays := [event.id for event in calls if isinstance(event.fact, CallRelayed)]:
            maydays = recorded_as(state.record, relays, MaydayHeard)
            return not maydays or any(heard.mayday in state.open_maydays for heard in maydays)
        return any(seq in seqs for activation in state.unresolved() for seq in activation.press_seqs)

    def timed_alerts_run(self, state: DispatchState) -> bool:
        """An unresolved button's timer outlives the closing."""
        return state.mode != "history"

    def alert_conditions(self, state: DispatchState) -> Iterator[AlertCondition]:
        if state.lacks_channel:
            yield AlertCondition("no_channel", NO_CHANNEL)
        for activation in state.unresolved():
            press = activation.press
            due = None if activation.call_failed else activation.pressed_at + state.profile.timers.button_unresolved
            text = f"The emergency button of {who(press)} is unresolved"
            yield AlertCondition(
                "button_unresolved", text, due, press.unit, press.member, press.name, activation=press.activation
            )

    def act(self, state: DispatchState, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        if rule.assign_channel:
            return self._assign_channel(state, rule.assign_channel, stamp)
        if rule.broadcast:
            return _broadcast(state, rule, event.fact, at, stamp)
        if isinstance(event.fact, MaydayDeclared) and is_late(state, event, at):
            return ()
        return _raise_alarm(state, rule, stamp) if rule.raise_alarm else _send(state, rule, event.fact, stamp)

    def _assign_channel(self, state: DispatchState, wanted: str, stamp: Stamp) -> Iterator[Fact]:
        if channel := self.pool.choose(state, wanted):
            yield ChannelAssigned(channel=channel, **stamp)
        elif not state.lacks_channel:
            yield AlertRaised(kind="no_channel", text=NO_CHANNEL)


def _mark_transmitted(state: DispatchState, report: MarkTransmitted) -> Iterator[Fact]:
    asked = next((event.fact for event in state.record.events if event.id == report.event), None)
    if not isinstance(asked, BroadcastRequested):
        raise Unknown(f"{state.id} has no broadcast with the id {report.event[:80]}")
    yield BroadcastTransmitted(event=report.event, kind=asked.kind)


def _raise_alarm(state: DispatchState, rule: Rule, stamp: Stamp) -> Iterator[Fact]:
    level = rule.raise_alarm if isinstance(rule.raise_alarm, int) else state.alarm + 1
    if level > state.alarm:
        yield AlarmUpgraded(level=level, **_alerting(state), **stamp)


def _send(state: DispatchState, rule: Rule, cause: Fact, stamp: Stamp) -> Iterator[Fact]:
    if rule.send_by_alarm:
        levels = [level for level in rule.send_by_alarm if level <= state.alarm]
        if not levels:
            return
        resources = rule.send_by_alarm[max(levels)]
    else:
        resources = rule.send if isinstance(rule.send, dict) else getattr(cause, "resources", None) or {}
    yield ResourcesRequested(resources=resources, **_alerting(state), **stamp)


def _alerting(state: DispatchState) -> dict[str, Any]:
    """Return who is to send the units, and what they must be told."""
    return {"channel": state.operation_channel, "mayday": max(state.open_maydays, default=None), "agency": state.host}


def _broadcast(state: DispatchState, rule: Rule, cause: Fact, at: datetime, stamp: Stamp) -> Iterator[Fact]:
    channels = list(state.used)
    if rule.broadcast == "marker_off":
        if state.markers_on is None:
            return
        channels = list(dict.fromkeys(state.markers_on))
    elif rule.channels == "mayday":
        own = state.open_maydays.get(getattr(cause, "mayday", None) or 0)
        channels = [own] if own and rule.broadcast == "mayday" else state.mayday_channels() or channels
    assert rule.broadcast and rule.text
    words, told_of = words_for(state, rule, cause, at), mayday_told_of(state, cause)
    yield BroadcastRequested(
        kind=rule.broadcast,
        channels=channels,
        tone=rule.tone,
        text=fill_in(rule.text, words),
        mayday=told_of.mayday if told_of else None,
        words=words,
        **stamp,
    )


def new_stream(incident: str, profiles: ProfileLookup, pool: Pool) -> Stream[DispatchState]:
    return Stream(incident, DISPATCH, DispatchRules(pool), DispatchState(incident, profiles))
