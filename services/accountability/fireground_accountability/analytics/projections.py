"""One row for each mayday, obligation, PAR and review. A routine event touches none of them."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from fireground_contracts.events import Event
from fireground_eventlog.postgres.projections import Projection
from fireground_eventlog.postgres.statements import Row

from ..analysis.figures import mayday_figures, par_figures
from ..analysis.scores import obligations
from ..domain.history import EVERYTHING
from ..domain.state import Incident

VIEWS = Path(__file__).with_name("views.sql").read_text(encoding="utf-8")
_WHOSE = 'incident text COLLATE "C", agency text COLLATE "C" NOT NULL, mode text NOT NULL'


def _touched(incident: Incident, events: Sequence[Event], kind: str, every: Iterable[Any]) -> Iterable[Any]:
    """Return the keys of the rows of one kind that these events have changed. `every` has all the keys."""
    touched = incident.history.touched
    subjects = {subject for event in events if event.id in touched for subject in touched[event.id]}
    return (
        every
        if EVERYTHING in subjects or (f"every {kind}", None) in subjects
        else [key for of, key in subjects if of == kind]
    )


def _whose(incident: Incident) -> Row:
    return {"incident": incident.id, "agency": incident.host}


def _maydays(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    for number in _touched(incident, events, "mayday", incident.history.maydays):
        yield _whose(incident) | vars(mayday_figures(incident, number))


def _obligations(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    keys = _touched(incident, events, "task", incident.history.tasks)
    for one in obligations(incident, keys) if keys else ():
        yield _whose(incident) | one.model_dump(exclude={"text", "by", "reason", "settled_by"})


def _pars(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    history = incident.history
    for number in _touched(incident, events, "par", history.pars):
        par = par_figures(history, number)
        in_error = history.in_error(history.pars[number].started.id)
        yield _whose(incident) | vars(par) | {"unanswered": len(par.unanswered), "in_error": in_error}


def _reviews(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    history = incident.history
    for mode in _touched(incident, events, "review", history.reviews):
        review = history.reviews[mode]
        completion = review.completed.fact.model_dump(mode="json") if review.completed else {}
        yield _whose(incident) | {
            "mode": mode,
            "required_at": history.time_of(review.required.id),
            "reasons": vars(review.required.fact)["reasons"],
            "completed_at": review.completed and review.completed.occurred_at,
            **{name: completion.get(name) for name in ("author", "findings", "actions")},
        }


def _corrected_times(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    history = incident.history
    if history.corrections and _touched(incident, events, "everything", [incident.id]):
        opening = next(one.id for one in history.logged.values() if one.type == "incident.opened")
        closings = [history.time_of(event) for event in history.closings if not history.in_error(event)]
        closed_at = closings[-1] if closings else None
        yield {"incident": incident.id, "opened_at": history.time_of(opening), "closed_at": closed_at}


FIGURES = (
    Projection(
        table="maydays",
        key=("incident", "mayday"),
        columns=f"""{_WHOSE}, mayday integer, trigger text NOT NULL, unit text, cause text, outcome text, injury text,
            is_open boolean NOT NULL, declared_at timestamptz NOT NULL, seconds_since_arrival float8,
            seconds_to_acknowledge float8, seconds_to_rit float8, seconds_to_locate float8, seconds_to_end float8""",
        indexes=("(agency, declared_at)", "(incident, mayday) WHERE outcome IN ('duplicate', 'moved')"),
        rows=_maydays,
    ),
    Projection(
        table="obligations",
        key=("incident", "owner", "number"),
        columns=f"""{_WHOSE}, owner text, number integer, task text NOT NULL, level text NOT NULL, section text,
            mayday integer, opened_at timestamptz NOT NULL, due_at timestamptz NOT NULL,
            due_is_default boolean NOT NULL, ended_at timestamptz, result text NOT NULL, role text,
            round integer""",
        indexes=("(agency, opened_at)",),
        rows=_obligations,
    ),
    Projection(
        table="pars",
        key=("incident", "par"),
        columns=f"""{_WHOSE}, par integer, started_at timestamptz NOT NULL, expected integer NOT NULL, seconds float8,
            superseded boolean NOT NULL, all_accounted boolean, unanswered integer NOT NULL,
            in_error boolean NOT NULL""",
        indexes=("(agency, started_at)",),
        rows=_pars,
    ),
    Projection(
        table="reviews",
        key=("incident", "mode"),
        columns=f"""{_WHOSE}, required_at timestamptz NOT NULL, reasons text[] NOT NULL, completed_at timestamptz,
            author text, findings text, actions json""",
        indexes=("(required_at, incident)",),
        rows=_reviews,
    ),
    Projection(
        table="corrected_times",
        key=("incident",),
        columns='incident text COLLATE "C", opened_at timestamptz NOT NULL, closed_at timestamptz',
        rows=_corrected_times,
    ),
)
