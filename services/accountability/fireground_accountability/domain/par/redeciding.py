"""Works a PAR's events out again, after a report before them was taken back."""

from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.subjects.par import (
    AnswerPar,
    ParCompleted,
    ParReported,
    ParStarted,
    ParUnanswered,
    ReportSilence,
)

from ..state import Incident
from .applying import apply_completed
from .calling import record_answer, record_silence, roll_call
from .completing import awaited, completion


def redecide_start(incident: Incident, fact: ParStarted, at: datetime) -> Fact:
    if incident.par and at >= incident.par.started_at:
        apply_completed(incident, completion(incident, incident.par, superseded=True), at)
    return roll_call(incident, fact.par)


def redecide_answer(incident: Incident, fact: ParReported, at: datetime) -> Fact:
    said = fact.model_dump(include={"unit", "member", "division", "count", "missing", "out"})
    return next(record_answer(incident, AnswerPar.model_construct(**said), ReportContext(incident.host, at)))


def redecide_silence(incident: Incident, fact: ParUnanswered, at: datetime) -> Fact:
    return next(record_silence(incident, ReportSilence(unit=fact.unit), ReportContext(incident.host, at)))


def redecide_completion(incident: Incident, fact: ParCompleted, at: datetime) -> Fact | None:
    par = incident.par
    is_complete = par and par.number == fact.par and not fact.superseded and not awaited(incident, par)
    return completion(incident, par) if par and is_complete else None
