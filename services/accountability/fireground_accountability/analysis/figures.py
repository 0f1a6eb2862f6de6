"""The figures of each mayday and PAR, as corrected. The analysis and the SQL tables both use these."""

from collections.abc import Iterable
from datetime import datetime

from fireground_contracts.facts import Mode
from fireground_contracts.models import OutputModel
from fireground_contracts.subjects.maydays import Cause, Ending, Injury, MaydayTrigger
from fireground_contracts.subjects.par import ParCompleted, ParStarted

from ..domain.history import History
from ..domain.state import Incident

COUNTED_ELSEWHERE = ("duplicate", "moved")
"""A mayday with one of these outcomes is another mayday, here or at another incident, and is counted there."""


class MaydayFigures(OutputModel):
    mayday: int
    mode: Mode
    trigger: MaydayTrigger
    unit: str | None
    cause: Cause | None
    outcome: Ending | None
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


def par_figures(history: History, number: int) -> ParFigures:
    call = history.pars[number]
    assert isinstance(call.started.fact, ParStarted)
    started_at = history.time_of(call.started.id)
    completed = None if not call.completed or history.in_error(call.completed.id) else call.completed.fact
    completion = completed if isinstance(completed, ParCompleted) else None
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


def _first(history: History, events: Iterable[str]) -> datetime | None:
    return min((history.time_of(event) for event in events if not history.in_error(event)), default=None)
