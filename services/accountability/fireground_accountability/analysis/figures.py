"""The figures of each mayday, obligation and PAR, as corrected. The analysis and the SQL tables both take these."""

from collections.abc import Iterable
from datetime import datetime
from itertools import dropwhile, takewhile
from typing import Literal

from fireground_contracts.events import Event
from fireground_contracts.facts import Mode
from fireground_contracts.models import OutputModel
from fireground_contracts.subjects.incidents import DrillEnded, IncidentClosed
from fireground_contracts.subjects.maydays import Cause, Injury, MaydayTrigger, OperationEnded, Outcome
from fireground_contracts.subjects.par import ParCompleted, ParStarted
from fireground_contracts.subjects.tasks import Level, Owner, TaskEnded, TaskLapsed, TaskOpened
from fireground_sop.engine.tasks import is_about

from ..domain.history import History, TaskKey
from ..domain.state import Incident

Result = Literal["met", "late", "declined", "missed", "not_needed", "open"]


class MaydayFigures(OutputModel):
    mayday: int
    mode: Mode
    trigger: MaydayTrigger
    unit: str | None
    cause: Cause | None
    outcome: Outcome | None
    """Null while it is open, and for a drill's mayday that a real one overtook."""
    injury: Injury | None
    is_open: bool
    declared_at: datetime
    seconds_since_arrival: float | None
    """From its unit's first check-in."""
    seconds_to_acknowledge: float | None
    seconds_to_rit: float | None
    """Zero if a RIT was in already."""
    seconds_to_locate: float | None
    """To the first `located` report of a RIT that served it."""
    seconds_to_end: float | None


class Obligation(OutputModel):
    owner: Owner
    number: int
    task: str
    mode: Mode
    level: Level
    section: str | None
    text: str
    mayday: int | None
    opened_at: datetime
    due_at: datetime
    due_is_default: bool
    """The SOP gives no time: this one is the software's."""
    ended_at: datetime | None
    by: str | None
    """The key that ticked or declined it, or sent the report that fulfilled it."""
    reason: str | None
    result: Result


class ParFigures(OutputModel):
    par: int
    mode: Mode
    started_at: datetime
    expected: int
    seconds: float | None
    """Null while it is open, and if another replaced it."""
    superseded: bool
    all_accounted: bool | None
    unanswered: list[str]


def seconds(start: datetime, end: datetime | None) -> float | None:
    return None if end is None else round(max((end - start).total_seconds(), 0), 3)


def mayday_figures(incident: Incident, number: int) -> MaydayFigures:
    history, mayday = incident.history, incident.maydays[number]
    declaration, *later = history.maydays[number]
    declared_at = history.time_of(declaration.id)
    arrived_at = _first(history, history.check_ins.get(mayday.known.unit or "", ()))

    def until(named: str) -> float | None:
        return seconds(declared_at, _first(history, (event.id for event in later if event.type == named)))

    return MaydayFigures(
        mayday=number,
        mode=mayday.mode,
        trigger=mayday.known.trigger,
        unit=mayday.known.unit,
        cause=mayday.known.cause,
        outcome=mayday.outcome,
        injury=mayday.injury,
        is_open=number in incident.open_maydays,
        declared_at=declared_at,
        seconds_since_arrival=seconds(arrived_at, declared_at) if arrived_at and arrived_at <= declared_at else None,
        seconds_to_acknowledge=until("mayday.acknowledged"),
        seconds_to_rit=until("rit.deployed"),
        seconds_to_locate=until("rit.reported"),
        seconds_to_end=until("mayday.terminated"),
    )


def obligation(incident: Incident, key: TaskKey) -> Obligation:
    history = incident.history
    opening, *ends = history.tasks[key]
    task = opening.fact
    assert isinstance(task, TaskOpened)
    end = ends[0] if ends else None
    called_for = _called_for(incident, task, opening, end)
    opened_at = history.time_of(called_for or opening.id)
    due_at = task.due_at + (opened_at - opening.occurred_at)
    if end and end.type != "task.lapsed" and (history.in_error(end.id) or history.in_error(end.caused_by)):
        end = _instead(history, task, opening.mode, opened_at)
    ended_at = max(history.time_of(end.id), opened_at) if end else None
    has_lapsed = end is not None and isinstance(end.fact, (TaskLapsed, *_ENDINGS))
    reason = end.fact.reason if end and isinstance(end.fact, TaskEnded) else None
    result: Result
    if called_for is None:
        result, reason = "not_needed", "what called for it was entered in error"
    elif end is None or ended_at is None:
        result = "open"
    elif has_lapsed:
        result = "missed" if task.level == "shall" and task.section and ended_at > due_at else "not_needed"
    elif end.type == "task.declined":
        result = "declined"
    else:
        result = "late" if ended_at > due_at else "met"
    return Obligation(
        **vars(task) | {"due_at": due_at},
        mode=opening.mode,
        opened_at=opened_at,
        ended_at=ended_at,
        by=None if end is None or has_lapsed else _reporter(history, end),
        reason=reason,
        result=result,
    )


def par_figures(history: History, number: int) -> ParFigures:
    call = history.pars[number]
    assert isinstance(call.started.fact, ParStarted)
    started_at = history.time_of(call.started.id)
    completion = call.completed.fact if call.completed and isinstance(call.completed.fact, ParCompleted) else None
    ended_at = None
    if call.completed and completion and not completion.superseded:
        # The completion's own time may be that of an answer that has since been corrected.
        last = call.completed.caused_by or call.completed.id
        ended_at = max(
            history.time_of(one) for one in (last, *call.answers) if one == last or not history.in_error(one)
        )
    return ParFigures(
        par=number,
        mode=call.started.mode,
        started_at=started_at,
        expected=len(call.started.fact.expected),
        seconds=seconds(started_at, ended_at),
        superseded=bool(completion and completion.superseded),
        all_accounted=completion.all_accounted if completion else None,
        unanswered=completion.unanswered if completion else [],
    )


_ENDINGS = (OperationEnded, DrillEnded, IncidentClosed)


def _first(history: History, events: Iterable[str]) -> datetime | None:
    return min((history.time_of(event) for event in events if not history.in_error(event)), default=None)


def _called_for(incident: Incident, task: TaskOpened, opening: Event, end: Event | None) -> str | None:
    """The opening or, if its cause was entered in error, a true entry of that type that came before the task ended."""
    history = incident.history
    if end is None or not history.in_error(opening.caused_by):
        return opening.id
    rule, named = incident.profile.rules.get(task.task), history.logged[opening.caused_by or ""].type
    if rule is None or rule.conditions or task.mayday or task.activation:
        return None
    since = dropwhile(lambda one: one.id != opening.id, history.logged.values())
    while_open = takewhile(lambda one: one.id != end.id, since)
    return next((one.id for one in while_open if one.type == named and not history.in_error(one.id)), None)


def _instead(history: History, task: TaskOpened, mode: Mode, opened_at: datetime) -> Event | None:
    """What would have ended a task, had the entry that did end it never been made."""
    fulfilling = [
        event
        for event in history.fulfilments.get(task.task, ())
        if event.mode == mode and is_about(event.fact, task.mayday, task.activation)
    ]
    lapsing = [
        event
        for event in history.endings
        if not isinstance(event.fact, OperationEnded) or event.fact.operation == task.operation
    ]
    since = [
        one for one in (*fulfilling, *lapsing) if not history.in_error(one.id) and history.time_of(one.id) >= opened_at
    ]
    return min(since, key=lambda event: history.time_of(event.id), default=None)


def _reporter(history: History, event: Event) -> str:
    logged = history.logged[event.id]
    while logged.caused_by in history.logged:
        logged = history.logged[logged.caused_by]
    return logged.actor
