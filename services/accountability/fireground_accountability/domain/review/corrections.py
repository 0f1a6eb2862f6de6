"""Notes, corrections and reviews. They add to the history. Only taking a report back changes the board."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.catalog import FACTS, REPORTS
from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.fields import in_utc
from fireground_contracts.names import suggestion
from fireground_contracts.problems import Ambiguous, Invalid, Unknown
from fireground_contracts.reports import COMMAND
from fireground_contracts.subjects.review import (
    AboutEvent,
    AddNote,
    CompleteReview,
    CorrectionMade,
    MakeCorrection,
    NoteAdded,
    ReviewCompleted,
)

from ..history import History
from ..state import Incident
from ..subject import Subject
from ..withdrawals import withdrawal_for

_CALLS = ("mayday.declared", "mayday.repeated", "mayday.updated", "emergency_button.pressed", "mayday.moved")
_CANNOT_BE_IN_ERROR = {
    **dict.fromkeys(_CALLS, "a call for help stays on the record; command ends a false one, and a note can explain it"),
    "mayday.terminated": "a mayday's end stays on the record; if someone is still in trouble, declare a new mayday",
    "incident.opened": "an incident's opening stays on the record",
    "incident.closed": "an incident's closing stays on the record",
    "cad.snapshot": "take back the check-in or other event that followed from the snapshot",
    "incident.shared": "the agency can still see the incident",
}
_ONLY_COMMAND_TAKES_BACK = ("mayday.terminated", "incident.closed", "incident.shared")
"""Marking these as in error would make the analysis disagree with the board, unless they are taken back there too."""
_AMENDED_BY_SENDING_AGAIN = ("correction.made", "review.completed")


def add_note(incident: Incident, note: AddNote, context: ReportContext) -> Iterator[Fact]:
    about = _event_meant(incident, note).id if note.names_an_event else None
    yield NoteAdded(author=note.author, text=note.text, reason=note.reason, event=about)


def correct(incident: Incident, correction: MakeCorrection, context: ReportContext) -> Iterator[Fact]:
    incident.require_host(context, "correct its record; add a note instead")
    entry = _event_meant(incident, correction)
    if entry.type in _AMENDED_BY_SENDING_AGAIN:
        raise Invalid(f"event: to amend a {entry.type}, send another: the latest counts", field="event")
    if entry.caused_by or entry.type not in REPORTS:
        instead = f"; correct its cause, {entry.caused_by}" if entry.caused_by else ""
        raise Invalid(f"event: nobody reported this {entry.type}: the software wrote it{instead}", field="event")
    is_taken_back = context.has_role(COMMAND) and entry.type in _ONLY_COMMAND_TAKES_BACK
    if correction.in_error and entry.type in _CANNOT_BE_IN_ERROR and not is_taken_back:
        raise Invalid(f"in_error: {_CANNOT_BE_IN_ERROR[entry.type]}", field="in_error")
    time = correction.time and _checked_time(incident.history, entry, correction.time, context)
    made = CorrectionMade(
        author=correction.author,
        reason=correction.reason,
        event=entry.id,
        type=entry.type,
        was=entry.occurred_at,
        time=time,
        in_error=correction.in_error,
    )
    yield made
    yield from withdrawal_for(incident, made, context)


def complete_review(incident: Incident, review: CompleteReview, context: ReportContext) -> Iterator[Fact]:
    incident.require_host(context, "complete its review")
    incident.require_no_open_mayday("complete the review")
    yield ReviewCompleted(**review.model_dump())


def _event_meant(incident: Incident, report: AboutEvent) -> Event:
    logged = incident.history.logged
    given = {"id": report.event, "seq": report.seq, "type": report.type}
    wanted = {name: value for name, value in given.items() if value} | ({"source": report.source} if report.seq else {})
    found = [one for one in logged.values() if all(getattr(one, name) == value for name, value in wanted.items())]
    found.sort(key=lambda one: one.occurred_at)
    if report.nth:
        found = found[report.nth - 1 : report.nth]
    if not found:
        described = ", ".join(f"{name} {value}" for name, value in (wanted | {"nth": report.nth}).items() if value)
        hint = suggestion(report.type, FACTS) if report.type and report.type not in FACTS else ""
        raise Unknown(f"{incident.id} has no event with {described}{hint}")
    if len(found) > 1:
        raise Ambiguous(
            f"{incident.id} has {len(found)} events of type {report.type}; give nth, seq or event",
            candidates=[one.id for one in found[:50]],
        )
    return found[0]


def _checked_time(history: History, entry: Event, given: datetime, context: ReportContext) -> datetime:
    zone = given.tzinfo or context.zone
    if zone is None:
        raise Invalid("time: give its offset, as in 2026-03-14T02:21:07Z", field="time")
    time = in_utc(given, zone)
    if time > context.at:
        raise Invalid(f"time: {time.isoformat()} is later than this correction", field="time")
    for number, (declared, *later) in history.maydays.items():
        answers = [
            e for e in later if e.type in ("mayday.acknowledged", "mayday.terminated") and not history.in_error(e.id)
        ]
        for answer in answers:
            times = {one.id: history.time_of(one.id) for one in (declared, answer)}
            if entry.id in times and (times := times | {entry.id: time})[answer.id] < times[declared.id]:
                verb = answer.type.removeprefix("mayday.")
                raise Invalid(
                    f"time: mayday {number} would be {verb} at {times[answer.id].isoformat()}, before it was declared"
                    f" at {times[declared.id].isoformat()}; correct the other event first",
                    field="time",
                )
    return time


SUBJECT = Subject(decide={AddNote: add_note, MakeCorrection: correct, CompleteReview: complete_review})
