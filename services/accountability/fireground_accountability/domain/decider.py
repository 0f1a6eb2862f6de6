"""Puts accountability's subjects together with the profile's rules."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from fireground_contracts.catalog import FACTS
from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH
from fireground_contracts.problems import Unknown
from fireground_contracts.reports import Distress, Report
from fireground_contracts.subjects.buttons import ContactAttempted
from fireground_contracts.subjects.incidents import IncidentReopened, OpenIncident
from fireground_contracts.subjects.maydays import MaydayAcknowledged, MaydayTerminated, MaydayUpdated, OperationEnded
from fireground_contracts.subjects.par import ParCompleted
from fireground_eventlog.stream import Stream
from fireground_scene.apply import apply_to_scene
from fireground_sop.engine.alerts import AlertCondition
from fireground_sop.engine.rules import SopEngine, Stamp
from fireground_sop.engine.state import ProfileLookup
from fireground_sop.language.rule import Rule

from . import air, channels, crews, dispatch, evacuation, lifecycle, par, rit, tasks
from .maydays import calls
from .maydays.automatic import declare_for
from .review import corrections, follow_up, settlements
from .review.tracking import track_event
from .state import Incident

SUBJECTS = (
    lifecycle.SUBJECT,
    calls.SUBJECT,
    evacuation.SUBJECT,
    crews.SUBJECT,
    rit.SUBJECT,
    air.SUBJECT,
    par.SUBJECT,
    channels.SUBJECT,
    dispatch.SUBJECT,
    tasks.SUBJECT,
    corrections.SUBJECT,
    settlements.SUBJECT,
    follow_up.SUBJECT,
)
"""Subjects apply an event in this order, and alerts that fall due together are raised in it."""

DECISIONS = {report: decide for subject in SUBJECTS for report, decide in subject.decide.items()}
_APPLY = {fact: [one.apply[fact] for one in SUBJECTS if fact in one.apply] for fact in FACTS.values()}
_FOLLOW = {fact: [one.follow[fact] for one in SUBJECTS if fact in one.follow] for fact in FACTS.values()}
_ALERTS = [subject.alerts for subject in SUBJECTS if subject.alerts]


def decide(incident: Incident, report: Report, context: ReportContext) -> Iterable[Fact]:
    can_open = isinstance(report, OpenIncident) or (isinstance(report, Distress) and report.is_a_call)
    if incident.opening is None and not can_open:
        raise Unknown(f"there is no incident {incident.id} that this key may see")
    return DECISIONS[type(report)](incident, report, context)


def apply_event(incident: Incident, event: Event) -> None:
    incident.apply_shared(event)
    if event.source == ACCOUNTABILITY:
        incident.open_work.apply(event)
        apply_to_scene(incident, event)
        for apply in _APPLY.get(type(event.fact), ()):
            apply(incident, event.fact, event.occurred_at)
    elif event.source == DISPATCH:
        dispatch.apply_dispatch_event(incident, event)


class AccountabilityRules(SopEngine[Incident]):
    service = ACCOUNTABILITY

    def apply(self, state: Incident, event: Event) -> None:
        apply_event(state, event)
        track_event(state, event)

    def follow(self, state: Incident, event: Event, at: datetime) -> Iterator[Fact]:
        fact = event.fact
        if state.pin is None:
            return
        if state.opening is None:  # A button has opened this incident at dispatch.
            yield from lifecycle.open_for_call(state, ReportContext(state.host, at))
        if isinstance(fact, ContactAttempted) and fact.result == "mayday":
            yield from declare_for(state, event, "emergency_button", {})
        yield from self.run_rules(state, event, at)
        for follow in _FOLLOW.get(type(fact), ()):
            yield from follow(state, fact)

    def alert_conditions(self, state: Incident) -> Iterable[AlertCondition]:
        return [condition for alerts in _ALERTS for condition in alerts(state)]

    def act(self, state: Incident, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        return declare_for(state, event, str(rule.declare_mayday), stamp)

    def is_done_already(self, state: Incident, rule: Rule, event: Event) -> bool:
        """Command need not acknowledge again a drill's mayday that turns out to be real."""
        fact = event.fact
        acknowledged = isinstance(fact, MaydayUpdated) and state.maydays[fact.mayday].acknowledged_at
        return bool(acknowledged) and any("mayday.acknowledged" in trigger.when for trigger in rule.done_by)

    def is_call_open(self, state: Incident, seqs: range) -> bool:
        return any(event.seq in seqs for number in state.open_maydays for event in state.history.maydays[number])

    def earliest_time(self, state: Incident, fact: Fact) -> datetime | None:
        if isinstance(fact, MaydayAcknowledged | MaydayTerminated):
            return state.maydays[fact.mayday].declared_at
        if isinstance(fact, IncidentReopened):
            return state.closed_at
        if isinstance(fact, OperationEnded):
            return max(mayday.ended_at for mayday in state.maydays.values() if mayday.ended_at)
        if isinstance(fact, ParCompleted) and state.par:
            return state.par.heard_at
        return super().earliest_time(state, fact)


def new_stream(incident: str, profiles: ProfileLookup) -> Stream[Incident]:
    return Stream(incident, ACCOUNTABILITY, AccountabilityRules(), Incident(incident, profiles))
