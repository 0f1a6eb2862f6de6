"""Puts accountability's subjects together with the profile's rules."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import chain

from fireground_contracts.catalog import FACTS
from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Dated, Fact
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH
from fireground_contracts.problems import Unknown
from fireground_contracts.reports import Distress, Report
from fireground_contracts.subjects.air import AirReported
from fireground_contracts.subjects.buttons import ButtonPressed, ContactAttempted
from fireground_contracts.subjects.cad import Snapshot
from fireground_contracts.subjects.calls import CallRelayed
from fireground_contracts.subjects.incidents import IncidentReopened, OpenIncident
from fireground_contracts.subjects.maydays import (
    MaydayAcknowledged,
    MaydayHeard,
    MaydayMoved,
    MaydayTerminated,
    MaydayUpdated,
    OperationEnded,
)
from fireground_contracts.subjects.par import ParCompleted
from fireground_contracts.subjects.tasks import NEVER, AlertFact
from fireground_contracts.subjects.withdrawals import ReportWithdrawn
from fireground_eventlog.stream import Stream
from fireground_scene.apply import apply_to_scene
from fireground_scene.relaying import as_sent, recorded_as
from fireground_sop.engine.alerts import Alert, AlertCondition, AlertKey, reconcile
from fireground_sop.engine.rules import SopEngine, Stamp
from fireground_sop.engine.state import ProfileLookup
from fireground_sop.engine.withdrawing import allowed_by, settle_tasks_again
from fireground_sop.language.rule import Rule

from . import (
    air,
    channels,
    command,
    crews,
    dispatch,
    evacuation,
    lifecycle,
    radio,
    requests,
    rit,
    tasks,
    withdrawals,
)
from .cad import subject as cad
from .maydays import subject as maydays
from .maydays.automatic import declare_for
from .par import subject as par
from .review import corrections, follow_up, settlements
from .review.tracking import track_event
from .state import Incident

SUBJECTS = (
    withdrawals.SUBJECT,
    maydays.SUBJECT,
    command.SUBJECT,
    evacuation.SUBJECT,
    crews.SUBJECT,
    rit.SUBJECT,
    air.SUBJECT,
    par.SUBJECT,
    channels.SUBJECT,
    dispatch.SUBJECT,
    requests.SUBJECT,
    cad.SUBJECT,
    radio.SUBJECT,
    tasks.SUBJECT,
    corrections.SUBJECT,
    settlements.SUBJECT,
    follow_up.SUBJECT,
    lifecycle.SUBJECT,
)
"""Subjects apply an event in this order, and alerts that fall due together are raised in it."""

DECISIONS = {report: decide for subject in SUBJECTS for report, decide in subject.decide.items()}
_APPLY = {fact: [one.apply[fact] for one in SUBJECTS if fact in one.apply] for fact in FACTS.values()}
_FOLLOW = {fact: [one.follow[fact] for one in SUBJECTS if fact in one.follow] for fact in FACTS.values()}
_REDECIDE = {fact: again for subject in SUBJECTS for fact, again in subject.redecide.items()}
_ALERTS = [subject.alerts for subject in SUBJECTS if subject.alerts]
_ANSWERS_TO_A_MAYDAY = (MaydayAcknowledged, MaydayTerminated, MaydayMoved)


def decide(incident: Incident, report: Report, context: ReportContext) -> Iterable[Fact | Dated]:
    if incident.opening is None and not _can_open(report):
        raise Unknown(f"there is no incident {incident.id} that this key may see")
    return DECISIONS[type(report)](incident, report, context)


def _can_open(report: Report) -> bool:
    return isinstance(report, OpenIncident | Snapshot) or (isinstance(report, Distress) and report.is_a_call)


def apply_event(incident: Incident, event: Event) -> None:
    incident.apply_shared(event)
    incident.placing_changed = False
    if event.source == ACCOUNTABILITY:
        incident.open_work.apply(event)
        apply_to_scene(incident, event)
        for apply in _APPLY.get(type(event.fact), ()):
            apply(incident, event.fact, event.occurred_at)
    elif event.source == DISPATCH:
        dispatch.apply_dispatch_event(incident, event)


def apply_withdrawal(incident: Incident) -> None:
    """Make the incident again from the events that still count."""
    again, record = Incident(incident.id, incident.profiles), incident.record
    # A report can write one event before its own, as a new PAR does to end the last one.
    first = next((index for index, event in enumerate(record.events) if not record.counts(event)), len(record.events))
    for index, event in enumerate(record.events):
        fact = event.fact if record.counts(event) else None
        if fact and index >= first - 1 and (redecide := _REDECIDE.get(type(fact))):
            fact = redecide(again, fact, event.occurred_at)
        if fact:
            apply_event(again, event if fact is event.fact else replace(event, fact=fact))
        if (
            isinstance(event.fact, ParCompleted)
            and not event.fact.superseded
            and event.fact.par in incident.history.pars
        ):
            incident.history.pars[event.fact.par].completed = replace(event, fact=fact) if fact else None
    again.history, again.pars_started, again.placing_changed = incident.history, incident.pars_started, True
    incident.replace_with(again)


class AccountabilityRules(SopEngine[Incident]):
    service = ACCOUNTABILITY

    def apply(self, state: Incident, event: Event) -> None:
        if state.record.add(event):
            apply_withdrawal(state)
        elif state.record.counts(event):
            apply_event(state, event)
        track_event(state, event)
        if state.placing_changed:
            state.last_placing_change = event.id
        _note_what_alerts_need(state, event.fact)

    def due(self, state: Incident, at: datetime, now: datetime) -> tuple[list[Fact], datetime | None]:
        """If only air has changed, look only at those members. A reading then costs the same at a fire of any size."""
        if state.alerts_hold_until is None or at >= state.alerts_hold_until:
            facts, due = super().due(state, at, now)
        else:
            alerts, members = state.open_work.alerts, sorted(state.air_changed)
            raised: dict[AlertKey, Alert] = {key: alerts[key] for one in members if (key := ("low_air", one)) in alerts}
            facts = reconcile(raised, air.low_air(state, members), at, state.timers_run, state.last_recorded_at)[0]
            due = None if state.alerts_hold_until == NEVER else state.alerts_hold_until
        if not facts and state.pin:
            state.alerts_hold_until = due or NEVER
            state.air_changed.clear()
        return facts, due

    def follow(self, state: Incident, event: Event, at: datetime) -> Iterator[Fact]:
        fact = event.fact
        if state.pin is None:
            return
        if state.opening is None:  # A button has opened this incident at dispatch.
            yield from lifecycle.open_for_call(state, ReportContext(state.host, at))
        if isinstance(fact, ContactAttempted) and fact.result == "mayday":
            yield from declare_for(state, event, "emergency_button", {})
        if isinstance(fact, CallRelayed) and event.source == DISPATCH:
            yield from (one for one in decide(state, *as_sent(event, fact)) if isinstance(one, Fact))
        if isinstance(fact, ReportWithdrawn):
            yield from settle_tasks_again(state, ACCOUNTABILITY)
        if state.record.counts(event):
            yield from allowed_by(fact, self.run_rules(state, event, at))
        for follow in _FOLLOW.get(type(fact), ()):
            yield from follow(state, fact)

    def alert_conditions(self, state: Incident) -> Iterable[AlertCondition]:
        return chain.from_iterable([alerts(state) for alerts in _ALERTS])

    def act(self, state: Incident, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        return declare_for(state, event, str(rule.declare_mayday), stamp)

    def is_done_already(self, state: Incident, rule: Rule, event: Event) -> bool:
        """Command need not acknowledge again a drill's mayday that turns out to be real."""
        fact = event.fact
        acknowledged = isinstance(fact, MaydayUpdated) and state.maydays[fact.mayday].acknowledged_at
        return bool(acknowledged) and any("mayday.acknowledged" in trigger.when for trigger in rule.done_by)

    def is_call_open(self, state: Incident, seqs: range) -> bool:
        calls = [event for event in state.record.events if event.source == ACCOUNTABILITY and event.seq in seqs]
        if relays := [event.id for event in calls if isinstance(event.fact, CallRelayed)]:
            presses = recorded_as(state.record, relays, ButtonPressed)
            return not presses or any(state.activations[press.activation].result is None for press in presses)
        return any(isinstance(one.fact, MaydayHeard) and one.fact.mayday in state.open_maydays for one in calls)

    def earliest_time(self, state: Incident, fact: Fact) -> datetime | None:
        if isinstance(fact, _ANSWERS_TO_A_MAYDAY):
            return state.maydays[fact.mayday].declared_at
        if isinstance(fact, IncidentReopened):
            return state.closed_at
        if isinstance(fact, OperationEnded):
            return max(mayday.ended_at for mayday in state.maydays.values() if mayday.ended_at)
        if isinstance(fact, ParCompleted) and state.par and state.par.number == fact.par:
            return state.par.heard_at
        return super().earliest_time(state, fact)


def _note_what_alerts_need(incident: Incident, fact: Fact) -> None:
    if isinstance(fact, AirReported) and not incident.profile.limits.cylinders:
        incident.air_changed.add(fact.member)
    elif not (isinstance(fact, AlertFact) and fact.kind == "low_air"):
        incident.alerts_hold_until = None


def new_stream(incident: str, profiles: ProfileLookup) -> Stream[Incident]:
    return Stream(incident, ACCOUNTABILITY, AccountabilityRules(), Incident(incident, profiles))
