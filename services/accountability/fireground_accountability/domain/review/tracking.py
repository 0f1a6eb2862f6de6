"""Adds each event to the incident's history, and notes which of the analysis's figures it may have changed."""

from collections.abc import Callable, Iterator
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import SERVICE_NAMES
from fireground_contracts.subjects.crews import UnitCheckedIn
from fireground_contracts.subjects.incidents import DrillEnded, IncidentClosed, IncidentReopened
from fireground_contracts.subjects.maydays import (
    MaydayAcknowledged,
    MaydayDeclared,
    MaydayHeard,
    MaydayRepeated,
    MaydayTerminated,
    MaydayUpdated,
    OperationEnded,
)
from fireground_contracts.subjects.par import ParCompleted, ParReported, ParStarted
from fireground_contracts.subjects.review import CorrectionMade, ReviewCompleted, ReviewRequired, TaskSettled
from fireground_contracts.subjects.rit import RitDeployed, RitReported
from fireground_contracts.subjects.tasks import (
    TaskCompleted,
    TaskDeclined,
    TaskFact,
    TaskLapsed,
    TaskOpened,
    TaskOverdue,
)
from fireground_contracts.subjects.withdrawals import ReportWithdrawn

from ..history import EVERY_TASK, EVERYTHING, FigureKey, Review, RollCall
from ..state import Incident

Touched = Iterator[FigureKey]
_NOT_EVIDENCE = ("air.", "alert.", "notification.", "note.", "radio.", "cad.")
"""Events of these types are many, and bear on no duty unless a rule names them."""
_ENDINGS = (MaydayTerminated, OperationEnded, IncidentClosed, IncidentReopened)


def track_event(incident: Incident, event: Event) -> None:
    history = incident.history
    history.logged[event.id] = event
    history.withdrawn = incident.record.withdrawn
    track = _TRACK.get(type(event.fact))
    touched = list(track(incident, event.fact, event)) if track else []
    if _is_evidence(incident, event):
        touched += _keep_as_evidence(incident, event)
    if touched:
        history.touched[event.id] = touched


def _checked_in(incident: Incident, fact: UnitCheckedIn, event: Event) -> Touched:
    incident.history.check_ins[fact.unit].append(event.id)
    yield from (("mayday", number) for number, one in incident.maydays.items() if one.known.unit == fact.unit)


def _declared(incident: Incident, fact: MaydayDeclared, event: Event) -> Touched:
    history = incident.history
    in_already = [
        deployment
        for unit, deployment in history.deployments.items()
        if (crew := incident.crews.get(unit)) and crew.rescue and fact.mayday in crew.rescue.maydays
    ]
    history.maydays[fact.mayday] = [event, *in_already]
    yield "mayday", fact.mayday


def _about(incident: Incident, numbers: list[int], event: Event) -> Touched:
    for number in numbers:
        if number in incident.history.maydays:
            incident.history.maydays[number].append(event)
            yield "mayday", number


def _about_one(incident: Incident, fact: MaydayAcknowledged | MaydayHeard, event: Event) -> Touched:
    return _about(incident, [fact.mayday], event)


def _rit_deployed(incident: Incident, fact: RitDeployed, event: Event) -> Touched:
    incident.history.deployments[fact.unit] = event
    return _about(incident, fact.maydays, event)


def _rit_reported(incident: Incident, fact: RitReported, event: Event) -> Touched:
    if fact.status != "located":
        return
    at = event.occurred_at
    down = [m.number for m in incident.maydays.values() if m.declared_at <= at <= (m.ended_at or at)]
    served = [
        number
        for number in down
        if any(
            one.type == "rit.deployed" and vars(one.fact)["unit"] == fact.unit
            for one in incident.history.maydays[number]
        )
    ]
    yield from _about(incident, served or down, event)


def _task_opened(incident: Incident, fact: TaskOpened, event: Event) -> Touched:
    incident.history.tasks[fact.owner, fact.number] = [event]
    yield "task", (fact.owner, fact.number)


def _task_ended(incident: Incident, fact: TaskFact, event: Event) -> Touched:
    if events := incident.history.tasks.get((fact.owner, fact.number)):
        events.append(event)
        yield EVERY_TASK if vars(fact).get("afterwards") else ("task", (fact.owner, fact.number))


def _task_settled(incident: Incident, fact: TaskSettled, event: Event) -> Touched:
    incident.history.settlements[fact.owner, fact.number].append(event)
    yield EVERY_TASK


def _is_evidence(incident: Incident, event: Event) -> bool:
    if not event.type.startswith(_NOT_EVIDENCE):
        return True
    return bool(incident.pin) and any(event.type in incident.profile.mentioned(name) for name in SERVICE_NAMES)


def _keep_as_evidence(incident: Incident, event: Event) -> Touched:
    """Keep an event for scoring. While reports come in order, only a task's own events and endings change its score."""
    history = incident.history
    history.evidence.append(event)
    is_late = event.caused_by is None and event.occurred_at < history.latest_at
    if is_late:
        history.out_of_order_until = history.latest_at
    elif event.caused_by is None:
        history.latest_at = event.occurred_at
    if history.tasks and (is_late or isinstance(event.fact, _ENDINGS) or _board_may_be_wrong(incident)):
        yield EVERY_TASK


def _board_may_be_wrong(incident: Incident) -> bool:
    """Whether a task that is still running may have been judged from a mistaken or incomplete record."""
    history = incident.history
    if history.corrections or history.out_of_order_until == LONG_AGO:
        return bool(history.corrections)
    running = [task.at for work in (incident.open_work, incident.dispatch_work) for task in work.tasks.values()]
    running += [
        mayday.declared_at for mayday in incident.maydays.values() if mayday.known.operation == incident.operation
    ]
    return any(began_at <= history.out_of_order_until for began_at in running)


def _closed(incident: Incident, fact: IncidentClosed, event: Event) -> Touched:
    if not fact.overtaken:
        incident.history.closings.append(event.id)
    if incident.history.corrections:
        yield EVERYTHING


def _par_started(incident: Incident, fact: ParStarted, event: Event) -> Touched:
    incident.history.pars[fact.par] = RollCall(event)
    yield "par", fact.par


def _par_reported(incident: Incident, fact: ParReported, event: Event) -> Touched:
    if (call := incident.history.pars.get(fact.par or 0)) and (
        not call.completed or incident.history.in_error(call.completed.id)
    ):
        call.answers.append(event.id)
    return iter(())


def _par_completed(incident: Incident, fact: ParCompleted, event: Event) -> Touched:
    if call := incident.history.pars.get(fact.par):
        call.completed = event
        yield "par", fact.par


def _review_required(incident: Incident, fact: ReviewRequired, event: Event) -> Touched:
    incident.history.reviews[event.mode] = Review(event)
    yield "review", event.mode


def _review_completed(incident: Incident, fact: ReviewCompleted, event: Event) -> Touched:
    for mode, review in incident.history.reviews.items():
        if review.completed is None or mode == event.mode:
            review.completed = event
            yield "review", mode


def _corrected(incident: Incident, fact: CorrectionMade, event: Event) -> Touched:
    incident.history.corrections[fact.event] = fact
    yield EVERYTHING


_TRACK: dict[type[Fact], Callable[[Incident, Any, Event], Touched]] = {
    UnitCheckedIn: _checked_in,
    MaydayDeclared: _declared,
    MaydayRepeated: _about_one,
    MaydayUpdated: _about_one,
    MaydayAcknowledged: _about_one,
    MaydayTerminated: _about_one,
    RitDeployed: _rit_deployed,
    RitReported: _rit_reported,
    TaskOpened: _task_opened,
    TaskCompleted: _task_ended,
    TaskDeclined: _task_ended,
    TaskLapsed: _task_ended,
    TaskOverdue: _task_ended,
    TaskSettled: _task_settled,
    DrillEnded: lambda incident, fact, event: iter([EVERYTHING]),
    IncidentClosed: _closed,
    ParStarted: _par_started,
    ParReported: _par_reported,
    ParCompleted: _par_completed,
    ReviewRequired: _review_required,
    ReviewCompleted: _review_completed,
    CorrectionMade: _corrected,
    ReportWithdrawn: lambda incident, fact, event: iter([EVERYTHING]),
}
