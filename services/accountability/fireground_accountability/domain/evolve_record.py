"""Fold an event into the record, once the incident has taken it in."""

from collections.abc import Callable, Iterator
from typing import Any

from fireground_contracts import facts
from fireground_contracts.events import Event

from .incident import Incident
from .record import EVERYTHING, Logged, Review, RollCall, Subject

Touched = Iterator[Subject]


def evolve_record(incident: Incident, event: Event) -> None:
    record = incident.record
    record.logged[event.id] = Logged(
        event.id, event.type, event.source, event.seq, event.occurred_at, event.caused_by, event.actor
    )
    fold = _FOLDS.get(type(event.fact))
    touched = list(fold(incident, event.fact, event)) if fold else []
    if event.type in record.awaited:
        touched += _could_fulfil(incident, event)
    if touched:
        record.touched[event.id] = touched


def _checked_in(incident: Incident, fact: facts.UnitCheckedIn, event: Event) -> Touched:
    incident.record.check_ins[fact.unit].append(event.id)
    yield from (("mayday", number) for number, one in incident.maydays.items() if one.known.unit == fact.unit)


def _declared(incident: Incident, fact: facts.MaydayDeclared, event: Event) -> Touched:
    record = incident.record
    in_already = [
        deployment
        for unit, deployment in record.deployments.items()
        if (rescue := incident.crews[unit].rescue) and fact.mayday in rescue.maydays
    ]
    record.maydays[fact.mayday] = [event, *in_already]
    yield "mayday", fact.mayday


def _about(incident: Incident, numbers: list[int], event: Event) -> Touched:
    for number in numbers:
        if number in incident.record.maydays:
            incident.record.maydays[number].append(event)
            yield "mayday", number


def _about_one(incident: Incident, fact: facts.MaydayAcknowledged | facts.MaydayHeard, event: Event) -> Touched:
    return _about(incident, [fact.mayday], event)


def _rit_deployed(incident: Incident, fact: facts.RitDeployed, event: Event) -> Touched:
    incident.record.deployments[fact.unit] = event
    return _about(incident, fact.maydays, event)


def _rit_reported(incident: Incident, fact: facts.RitReported, event: Event) -> Touched:
    if fact.status != "located":
        return
    at = event.occurred_at
    down = [m.number for m in incident.maydays.values() if m.declared_at <= at <= (m.ended_at or at)]
    served = [
        number
        for number in down
        if any(
            one.type == "rit.deployed" and vars(one.fact)["unit"] == fact.unit
            for one in incident.record.maydays[number]
        )
    ]
    yield from _about(incident, served or down, event)


def _task_opened(incident: Incident, fact: facts.TaskOpened, event: Event) -> Touched:
    incident.record.tasks[fact.owner, fact.number] = [event]
    yield "task", (fact.owner, fact.number)
    rule = incident.profile.rules.get(fact.task) if incident.pin else None
    for trigger in rule.done_by if rule else ():
        for named in trigger.when:
            incident.record.awaited.setdefault(named, set()).add(fact.task)


def _task_ended(incident: Incident, fact: facts.TaskEnded, event: Event) -> Touched:
    if events := incident.record.tasks.get((fact.owner, fact.number)):
        events.append(event)
        yield "task", (fact.owner, fact.number)


def _could_fulfil(incident: Incident, event: Event) -> Touched:
    record, circumstances = incident.record, incident.circumstances(event)
    for name in record.awaited[event.type]:
        if any(trigger.hears(event, circumstances) for trigger in incident.profile.rules[name].done_by):
            record.fulfilments[name].append(event)
            if record.corrections:
                yield EVERYTHING


def _ending(incident: Incident, fact: facts.Fact, event: Event) -> Touched:
    record = incident.record
    record.endings.append(event)
    if record.corrections or isinstance(fact, facts.DrillEnded):
        yield EVERYTHING


def _par_started(incident: Incident, fact: facts.ParStarted, event: Event) -> Touched:
    incident.record.pars[fact.par] = RollCall(event)
    yield "par", fact.par


def _par_reported(incident: Incident, fact: facts.ParReported, event: Event) -> Touched:
    if (call := incident.record.pars.get(fact.par or 0)) and not call.completed:
        call.answers.append(event.id)
    return iter(())


def _par_completed(incident: Incident, fact: facts.ParCompleted, event: Event) -> Touched:
    if call := incident.record.pars.get(fact.par):
        call.completed = event
        yield "par", fact.par


def _review_required(incident: Incident, fact: facts.ReviewRequired, event: Event) -> Touched:
    incident.record.reviews[event.mode] = Review(event)
    yield "review", event.mode


def _review_completed(incident: Incident, fact: facts.ReviewCompleted, event: Event) -> Touched:
    for mode, review in incident.record.reviews.items():
        if review.completed is None or mode == event.mode:
            review.completed = event
            yield "review", mode


def _corrected(incident: Incident, fact: facts.CorrectionMade, event: Event) -> Touched:
    incident.record.corrections[fact.event] = fact
    yield EVERYTHING


_FOLDS: dict[type[facts.Fact], Callable[[Incident, Any, Event], Touched]] = {
    facts.UnitCheckedIn: _checked_in,
    facts.MaydayDeclared: _declared,
    facts.MaydayRepeated: _about_one,
    facts.MaydayUpdated: _about_one,
    facts.MaydayAcknowledged: _about_one,
    facts.MaydayTerminated: _about_one,
    facts.RitDeployed: _rit_deployed,
    facts.RitReported: _rit_reported,
    facts.TaskOpened: _task_opened,
    facts.TaskCompleted: _task_ended,
    facts.TaskDeclined: _task_ended,
    facts.TaskLapsed: _task_ended,
    facts.OperationEnded: _ending,
    facts.DrillEnded: _ending,
    facts.IncidentClosed: _ending,
    facts.ParStarted: _par_started,
    facts.ParReported: _par_reported,
    facts.ParCompleted: _par_completed,
    facts.ReviewRequired: _review_required,
    facts.ReviewCompleted: _review_completed,
    facts.CorrectionMade: _corrected,
}
