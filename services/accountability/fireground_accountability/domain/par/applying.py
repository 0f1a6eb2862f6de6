"""Updates an incident's PAR from its events."""

from datetime import datetime

from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayHeard, OperationEnded
from fireground_contracts.subjects.par import ParCompleted, ParReported, ParStarted, ParUnanswered
from fireground_contracts.subjects.tasks import AlertRaised

from ..state import Incident, Par, ParAnswers
from .alerts import next_par_at


def apply_started(incident: Incident, fact: ParStarted, at: datetime) -> None:
    incident.pars_started = max(incident.pars_started, fact.par)
    if incident.par and at < incident.par.started_at:
        return
    units = [unit for unit in fact.expected[: len(fact.expected) - len(fact.members)] if unit in incident.crews]
    members = [member for member in fact.members if member in incident.people]
    incident.par = Par(fact.par, at, at, units, members)
    incident.last_par_at = max(incident.last_par_at or at, at)
    incident.par_occasions = [(when, name) for when, name in incident.par_occasions if when > at]
    incident.par_is_due &= at < incident.last_par_at
    for answers in incident.par_answers.values():
        answers.missed_calls = 0


def apply_answer(incident: Incident, fact: ParReported, at: datetime) -> None:
    for unit in fact.units():
        answers = incident.par_answers.setdefault(unit, ParAnswers())
        if at >= answers.answered_at:
            answers.answered_at = at
            answers.discrepancy, answers.discrepancy_in_par = fact.discrepancies.get(unit), fact.par
        if fact.par or not incident.par:
            answers.missed_calls = answers.longest_silence = 0
    if (par := incident.par) and par.number == fact.par:
        (par.units_answered if fact.units() else par.members_answered).update(fact.answers_for)
        par.heard_at = max(par.heard_at, at)


def apply_silence(incident: Incident, fact: ParUnanswered, at: datetime) -> None:
    answers = incident.par_answers.setdefault(fact.unit, ParAnswers())
    if at >= answers.answered_at:
        answers.missed_calls, answers.silent_in_par = fact.attempt, fact.par
        answers.longest_silence = max(answers.longest_silence, fact.attempt)
    if incident.par and fact.attempt > 1 and incident.has_mayday_for_silence(fact.unit):
        incident.par.silent_in_mayday.add(fact.unit)


def apply_completed(incident: Incident, fact: ParCompleted, at: datetime) -> None:
    if incident.par and incident.par.number != fact.par:
        return
    incident.par = None
    if incident.last_par is None or fact.started_at >= incident.last_par[0].started_at:
        incident.last_par = (fact, at)


def apply_mayday(incident: Incident, fact: MaydayHeard, at: datetime) -> None:
    if fact.opens_a_mayday() and fact.call == fact.mayday:
        note_occasion(incident, "mayday_declared", at)
    if incident.par and isinstance(fact, MaydayDeclared) and fact.trigger == "par" and fact.unit:
        incident.par.silent_in_mayday.add(fact.unit)


def apply_alert(incident: Incident, fact: AlertRaised, at: datetime) -> None:
    if fact.kind == "par_due" and (routine_at := next_par_at(incident)) and routine_at <= at:
        incident.par_is_due = True


def apply_operation_ended(incident: Incident, fact: OperationEnded, at: datetime) -> None:
    if not fact.moved:
        note_occasion(incident, "mayday_ended", at)


def note_occasion(incident: Incident, name: str, at: datetime) -> None:
    if incident.last_par_at is None or at >= incident.last_par_at:
        incident.par_occasions.append((at, name))
