"""Accountability's deciding code: which function takes which report, and what follows from each event."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import Any

from fireground_contracts import facts, reports
from fireground_contracts.chain import Chain
from fireground_contracts.events import ACCOUNTABILITY, Event
from fireground_contracts.facts import FACTS, Fact
from fireground_contracts.problems import Unknown
from fireground_contracts.resolving import resolve
from fireground_sop import tasks
from fireground_sop.alerts import Concern
from fireground_sop.engine import Engine, Stamp
from fireground_sop.rule import Rule
from fireground_sop.scene import Profiles

from . import afterwards, crews, hindsight, lifecycle, maydays, par, rescue
from .concerns import concerns
from .evolve import evolve
from .evolve_record import evolve_record
from .incident import Incident, Origin
from .uncalled import declare_for


def decide(incident: Incident, report: reports.Report, origin: Origin) -> Iterable[Fact]:
    can_open = isinstance(report, reports.OpenIncident) or (isinstance(report, reports.Distress) and report.is_a_call)
    if incident.opening is None and not can_open:
        raise Unknown(f"there is no incident {incident.id} that this key may see")
    return _DECISIONS[type(report)](incident, report, origin)


def _as_it_is(incident: Incident, report: reports.Report, origin: Origin) -> Iterator[Fact]:
    fields = dict(vars(report))
    if fields.get("unit"):
        fields["unit"] = resolve(fields["unit"], origin.agency, incident.crews)
    yield FACTS[report.named](**fields)


def _tick(incident: Incident, report: reports.AboutTask, origin: Origin) -> Iterator[Fact]:
    return tasks.tick(incident, report)


_DECISIONS: dict[type[reports.Report], Callable[[Incident, Any, Origin], Iterable[Fact]]] = {
    reports.OpenIncident: lifecycle.open_incident,
    reports.ShareIncident: lifecycle.share,
    reports.CloseIncident: lifecycle.close,
    reports.DispatchUnit: crews.dispatch_unit,
    reports.CheckIn: crews.check_in,
    reports.Assign: crews.assign,
    reports.CheckOut: crews.check_out,
    reports.CheckInMember: crews.check_in_member,
    reports.CheckOutMember: crews.check_out_member,
    reports.ReportMissing: crews.report_missing,
    reports.AssignRole: crews.assign_role,
    reports.ReportAir: crews.report_air,
    reports.ReportBenchmark: _as_it_is,
    reports.DeclarePriorityTraffic: _as_it_is,
    reports.OrderEvacuation: _as_it_is,
    reports.EndEvacuation: _as_it_is,
    reports.StartPar: par.start_par,
    reports.AnswerPar: par.record_answer,
    reports.ReportSilence: par.record_silence,
    reports.DeclareMayday: maydays.declare,
    reports.UpdateMayday: maydays.update,
    reports.AcknowledgeMayday: maydays.acknowledge,
    reports.TerminateMayday: maydays.terminate,
    reports.DeployRit: rescue.deploy_rit,
    reports.ReportRitProgress: rescue.report_progress,
    reports.RequestDispatch: rescue.request_dispatch,
    reports.MoveChannel: rescue.move_channel,
    reports.CompleteTask: _tick,
    reports.DeclineTask: _tick,
    reports.AddNote: hindsight.add_note,
    reports.MakeCorrection: hindsight.correct,
    reports.CompleteReview: hindsight.complete_review,
}
_CAN_END_A_PAR = (
    facts.ParStarted,
    facts.ParReported,
    facts.ParUnanswered,
    facts.UnitCheckedOut,
    facts.MemberCheckedOut,
    facts.MaydayDeclared,
)


class Accountability(Engine[Incident]):
    service = ACCOUNTABILITY

    def evolve(self, state: Incident, event: Event) -> None:
        evolve(state, event)
        evolve_record(state, event)

    def concerns(self, scene: Incident) -> Iterable[Concern]:
        return concerns(scene)

    def follow(self, state: Incident, event: Event, at: datetime) -> Iterator[Fact]:
        fact = event.fact
        if state.pin is None:
            return
        if state.opening is None:
            yield from lifecycle.open_for_mayday(state, Origin(state.host, at))
        if isinstance(fact, facts.ContactAttempted) and fact.result == "mayday":
            yield from declare_for(state, event, "emergency_button", {})
        yield from self.run_rules(state, event, at)
        if isinstance(fact, facts.ParReported):
            yield from par.named_missing(state, fact)
        elif isinstance(fact, facts.MaydayTerminated):
            yield from maydays.end_operation(state)
            yield from afterwards.after_mayday(state, fact)
        elif isinstance(fact, facts.IncidentClosed):
            yield from afterwards.after_closing(state)
        if isinstance(fact, _CAN_END_A_PAR):
            yield from par.conclude(state)

    def act(self, scene: Incident, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        return declare_for(scene, event, str(rule.declare_mayday), stamp)

    def is_done_already(self, scene: Incident, rule: Rule, event: Event) -> bool:
        """Command need not acknowledge again a drill's mayday that turns out to be real."""
        fact = event.fact
        acknowledged = isinstance(fact, facts.MaydayUpdated) and scene.maydays[fact.mayday].acknowledged_at
        return bool(acknowledged) and any("mayday.acknowledged" in trigger.when for trigger in rule.done_by)

    def is_call_open(self, state: Incident, seqs: range) -> bool:
        return any(event.seq in seqs for number in state.open_maydays for event in state.record.maydays[number])

    def not_before(self, state: Incident, fact: Fact) -> datetime | None:
        if isinstance(fact, facts.MaydayAcknowledged | facts.MaydayTerminated):
            return state.maydays[fact.mayday].declared_at
        if isinstance(fact, facts.IncidentReopened):
            return state.closed_at
        if isinstance(fact, facts.OperationEnded):
            return max(mayday.ended_at for mayday in state.maydays.values() if mayday.ended_at)
        if isinstance(fact, facts.ParCompleted) and state.par:
            return state.par.heard_at
        return state.ledger.began(fact)


def new_chain(incident: str, profiles: Profiles) -> Chain[Incident]:
    return Chain(incident, ACCOUNTABILITY, Accountability(), Incident(incident, profiles))
