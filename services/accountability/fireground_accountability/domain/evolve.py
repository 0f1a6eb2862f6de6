"""Fold events into an incident. A board at a past moment folds only some, so nothing here assumes an earlier one."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from fireground_contracts import facts
from fireground_contracts.events import ACCOUNTABILITY, DISPATCH, Event
from fireground_contracts.names import FOUND
from fireground_sop.buttons import note_button

from . import evolve_crews as crews
from .incident import Incident, Mayday, Par, subject_of

_DISPATCHED = (facts.ChannelAssigned, facts.AlarmUpgraded, facts.ResourcesRequested, facts.BroadcastRequested)


def evolve(incident: Incident, event: Event) -> None:
    incident.note(event)
    if event.source == DISPATCH:
        incident.dispatch.evolve(event)
        note_button(incident.activations, event)
        if isinstance(event.fact, _DISPATCHED):
            incident.dispatched.append(event)
    elif event.source == ACCOUNTABILITY:
        incident.ledger.evolve(event)
        if fold := _FOLDS.get(type(event.fact)):
            fold(incident, event.fact, event.occurred_at)


def _par_started(incident: Incident, fact: facts.ParStarted, at: datetime) -> None:
    units = [unit for unit in fact.expected[: len(fact.expected) - len(fact.members)] if unit in incident.crews]
    members = [member for member in fact.members if member in incident.people]
    incident.par, incident.pars_started = Par(fact.par, at, at, units, members), fact.par
    incident.last_par_at = max(incident.last_par_at or at, at)
    incident.par_occasions = {name: when for name, when in incident.par_occasions.items() if when > at}
    incident.par_is_due = False
    for crew in incident.crews.values():
        crew.missed_calls = 0


def _par_reported(incident: Incident, fact: facts.ParReported, at: datetime) -> None:
    for_one_member = fact.member and not fact.unit
    for unit in () if for_one_member else fact.answers_for:
        crew = crews.named(incident, unit, at)
        crew.heard_at = max(crew.heard_at, at)
        if at >= crew.answered_at:
            why = fact.discrepancies.get(unit)
            crew.answered_at, crew.discrepancy = at, (why, fact.par) if why else None
        if fact.par or not incident.par:
            crew.missed_calls, crew.silence = 0, (0, None)
    if incident.par and incident.par.number == fact.par:
        (incident.par.members_reported if for_one_member else incident.par.reported).update(fact.answers_for)
        incident.par.heard_at = max(incident.par.heard_at, at)


def _par_unanswered(incident: Incident, fact: facts.ParUnanswered, at: datetime) -> None:
    crew = crews.named(incident, fact.unit, at)
    if at >= crew.answered_at:
        crew.missed_calls, crew.silence = fact.attempt, (max(crew.silence[0], fact.attempt), fact.par)
    if incident.par and fact.attempt > 1 and incident.silent_in_mayday(fact.unit):
        incident.par.declared_mayday.add(fact.unit)


def _par_completed(incident: Incident, fact: facts.ParCompleted, at: datetime) -> None:
    incident.par, incident.last_par = None, (fact, at)


def _occasion(incident: Incident, name: str, at: datetime) -> None:
    if incident.last_par_at is None or at >= incident.last_par_at:
        incident.par_occasions[name] = max(incident.par_occasions.get(name, at), at)


def _alert_raised(incident: Incident, fact: facts.AlertRaised, at: datetime) -> None:
    if fact.kind == "par_due":
        incident.par_is_due = True


def _benchmark(incident: Incident, fact: facts.BenchmarkReported, at: datetime) -> None:
    _occasion(incident, fact.benchmark, at)


def _priority_traffic(incident: Incident, fact: facts.PriorityTrafficDeclared, at: datetime) -> None:
    if fact.unit:
        crews.named(incident, fact.unit, at)


def _evacuation_ordered(incident: Incident, fact: facts.EvacuationOrdered, at: datetime) -> None:
    _occasion(incident, "evacuation", at)
    if at >= incident.evacuation_changed_at:
        incident.evacuation_at, incident.evacuation_changed_at = incident.evacuation_at or at, at


def _evacuation_ended(incident: Incident, fact: facts.EvacuationEnded, at: datetime) -> None:
    if at >= incident.evacuation_changed_at:
        incident.evacuation_at, incident.evacuation_changed_at = None, at


def _declared(incident: Incident, fact: facts.MaydayDeclared, at: datetime) -> None:
    mayday = incident.maydays[fact.mayday] = Mayday(fact, incident.mode, at, at)
    _open(incident, mayday, at)
    _take_in(incident, mayday, fact, at)
    if incident.par and fact.trigger == "par" and fact.unit:
        incident.par.declared_mayday.add(fact.unit)


def _heard_again(incident: Incident, fact: facts.MaydayHeard, at: datetime) -> None:
    if not (mayday := incident.maydays.get(fact.mayday)):
        return
    before = mayday.known
    kept = {"heard_on": before.heard_on or (fact.heard_on if fact.heard_on == fact.mayday_channel else None)}
    if at < mayday.heard_at:
        kept |= before.model_dump(include={"location", "assignment", "air_psi", "needs", "cause"}, exclude_none=True)
    mayday.known = fact.model_copy(update=kept | {"unparsed": before.unparsed | fact.unparsed})
    mayday.heard_at = max(mayday.heard_at, at)
    if isinstance(fact, facts.MaydayUpdated) and fact.became_real:
        mayday.mode, mayday.ended_at = "live", None
        _open(incident, mayday, at)
    _take_in(incident, mayday, fact, at)


def _open(incident: Incident, mayday: Mayday, at: datetime) -> None:
    if mayday.known.operation > incident.operations:
        incident.operations, incident.roles_at_mayday = mayday.known.operation, dict(incident.roles)
    incident.open_maydays[mayday.number] = mayday
    _occasion(incident, "mayday_declared", at)
    for crew in incident.crews.values():
        if crew.rescue and not crew.rescue.maydays:
            crew.rescue.maydays, mayday.rit_at = [mayday.number], at


def _take_in(incident: Incident, mayday: Mayday, fact: facts.MaydayHeard, at: datetime) -> None:
    if fact.reporting_unit:
        crews.heard_of(incident, fact.reporting_unit, at)
    if not fact.unit:
        return
    crew = crews.heard_of(incident, fact.unit, at)
    if isinstance(fact, facts.MaydayDeclared) and fact.trigger == "voice":
        crew.heard_at = max(crew.heard_at, at)
    heard_on = fact.heard_on or mayday.known.heard_on
    if heard_on and crew.channel and heard_on != crew.channel:
        mayday.wrong_channel = mayday.wrong_channel or f"was heard on {heard_on}, and its unit is on {crew.channel}"


def _acknowledged(incident: Incident, fact: facts.MaydayAcknowledged, at: datetime) -> None:
    if mayday := incident.maydays.get(fact.mayday):
        mayday.acknowledged_at = min(mayday.acknowledged_at or at, at)


def _terminated(incident: Incident, fact: facts.MaydayTerminated, at: datetime) -> None:
    if not (mayday := incident.maydays.get(fact.mayday)):
        return
    incident.open_maydays.pop(fact.mayday, None)
    mayday.ended_at, mayday.outcome, mayday.injury = mayday.ended_at or at, fact.outcome, fact.injury
    if fact.outcome in FOUND:
        crews.found(incident, subject_of(mayday.known), at)
    elif fact.outcome == "effort_terminated":
        crews.lost(incident, subject_of(mayday.known), at)


def _operation_ended(incident: Incident, fact: facts.OperationEnded, at: datetime) -> None:
    _occasion(incident, "mayday_ended", at)


def _drill_ended(incident: Incident, fact: facts.DrillEnded, at: datetime) -> None:
    for mayday in incident.open_maydays.values():
        mayday.ended_at = at
    incident.open_maydays.clear()


def _review_required(incident: Incident, fact: facts.ReviewRequired, at: datetime) -> None:
    incident.reviews_required.add(incident.mode)


def _cisd_recommended(incident: Incident, fact: facts.CisdRecommended, at: datetime) -> None:
    incident.cisd_priority = fact.priority


_FOLDS: dict[type[facts.Fact], Callable[[Incident, Any, datetime], None]] = {
    facts.UnitDispatched: crews.dispatched,
    facts.UnitCheckedIn: crews.checked_in,
    facts.UnitAssigned: crews.assigned,
    facts.UnitCheckedOut: crews.checked_out,
    facts.UnitElsewhere: crews.elsewhere,
    facts.MemberCheckedIn: crews.member_checked_in,
    facts.MemberCheckedOut: crews.member_checked_out,
    facts.MemberMissing: crews.member_missing,
    facts.RoleAssigned: crews.role_assigned,
    facts.AirReported: crews.air_reported,
    facts.RitDeployed: crews.rit_deployed,
    facts.RitReported: crews.rit_reported,
    facts.ChannelMoved: crews.channel_moved,
    facts.ParStarted: _par_started,
    facts.ParReported: _par_reported,
    facts.ParUnanswered: _par_unanswered,
    facts.ParCompleted: _par_completed,
    facts.AlertRaised: _alert_raised,
    facts.BenchmarkReported: _benchmark,
    facts.PriorityTrafficDeclared: _priority_traffic,
    facts.EvacuationOrdered: _evacuation_ordered,
    facts.EvacuationEnded: _evacuation_ended,
    facts.MaydayDeclared: _declared,
    facts.MaydayRepeated: _heard_again,
    facts.MaydayUpdated: _heard_again,
    facts.MaydayAcknowledged: _acknowledged,
    facts.MaydayTerminated: _terminated,
    facts.OperationEnded: _operation_ended,
    facts.DrillEnded: _drill_ended,
    facts.ReviewRequired: _review_required,
    facts.CisdRecommended: _cisd_recommended,
}
