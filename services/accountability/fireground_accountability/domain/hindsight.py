"""Notes, corrections and reviews. They add to the record, and change nothing on the board."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts import facts, reports
from fireground_contracts.facts import Fact
from fireground_contracts.names import in_utc, suggestion
from fireground_contracts.problems import Ambiguous, Forbidden, Invalid, Unknown

from .incident import Incident, Origin
from .record import Logged, Record
from .rescue import refuse_while_mayday_is_open

_CALLS = ("mayday.declared", "mayday.repeated", "mayday.updated", "emergency_button.pressed")
_STAND = {
    **dict.fromkeys(_CALLS, "a call for help stays on the record; command ends a false one, and a note can explain it"),
    "mayday.terminated": "a mayday's end stays on the record; if someone is still in trouble, declare a new mayday",
    "incident.opened": "an incident's opening stays on the record",
    "incident.closed": "an incident's closing stays on the record",
    "incident.shared": "the agency can still see the incident",
}
_SENT_AGAIN = ("correction.made", "review.completed")


def add_note(incident: Incident, note: reports.AddNote, origin: Origin) -> Iterator[Fact]:
    about = _meant(incident, note).id if note.names_an_event else None
    yield facts.NoteAdded(author=note.author, text=note.text, reason=note.reason, event=about)


def correct(incident: Incident, correction: reports.MakeCorrection, origin: Origin) -> Iterator[Fact]:
    _is_hosts(incident, origin, "correct its record; add a note instead")
    entry = _meant(incident, correction)
    if entry.type in _SENT_AGAIN:
        raise Invalid(f"event: to amend a {entry.type}, send another: the latest counts", field="event")
    if entry.caused_by or entry.type not in reports.REPORTS:
        instead = f"; correct its cause, {entry.caused_by}" if entry.caused_by else ""
        raise Invalid(f"event: nobody reported this {entry.type}: the software wrote it{instead}", field="event")
    if correction.in_error and entry.type in _STAND:
        raise Invalid(f"in_error: {_STAND[entry.type]}", field="in_error")
    time = correction.time and _possible_time(incident.record, entry, correction.time, origin)
    yield facts.CorrectionMade(
        author=correction.author,
        reason=correction.reason,
        event=entry.id,
        type=entry.type,
        was=entry.at,
        time=time,
        in_error=correction.in_error,
    )


def complete_review(incident: Incident, review: reports.CompleteReview, origin: Origin) -> Iterator[Fact]:
    _is_hosts(incident, origin, "complete its review")
    refuse_while_mayday_is_open(incident, "complete the review")
    yield facts.ReviewCompleted(**review.model_dump())


def _is_hosts(incident: Incident, origin: Origin, deed: str) -> None:
    if origin.agency != incident.host:
        raise Forbidden(f"only {incident.host}, the host of {incident.id}, can {deed}")


def _meant(incident: Incident, report: reports.AboutEvent) -> Logged:
    logged = incident.record.logged
    given = {"id": report.event, "seq": report.seq, "type": report.type}
    wanted = {name: value for name, value in given.items() if value} | ({"source": report.source} if report.seq else {})
    found = [one for one in logged.values() if all(getattr(one, name) == value for name, value in wanted.items())]
    found.sort(key=lambda one: one.at)
    if report.nth:
        found = found[report.nth - 1 : report.nth]
    if not found:
        described = ", ".join(f"{name} {value}" for name, value in (wanted | {"nth": report.nth}).items() if value)
        hint = suggestion(report.type, facts.FACTS) if report.type and report.type not in facts.FACTS else ""
        raise Unknown(f"{incident.id} has no event with {described}{hint}")
    if len(found) > 1:
        raise Ambiguous(
            f"{incident.id} has {len(found)} events of type {report.type}; give nth, seq or event",
            candidates=[one.id for one in found[:50]],
        )
    return found[0]


def _possible_time(record: Record, entry: Logged, given: datetime, origin: Origin) -> datetime:
    zone = given.tzinfo or origin.zone
    if zone is None:
        raise Invalid("time: give its offset, as in 2026-03-14T02:21:07Z", field="time")
    time = in_utc(given, zone)
    if time > origin.at:
        raise Invalid(f"time: {time.isoformat()} is later than this correction", field="time")
    for number, (declared, *later) in record.maydays.items():
        answers = [
            e for e in later if e.type in ("mayday.acknowledged", "mayday.terminated") and not record.in_error(e.id)
        ]
        for answer in answers:
            times = {one.id: record.time_of(one.id) for one in (declared, answer)}
            if entry.id in times and (times := times | {entry.id: time})[answer.id] < times[declared.id]:
                verb = answer.type.removeprefix("mayday.")
                raise Invalid(
                    f"time: mayday {number} would be {verb} at {times[answer.id].isoformat()}, before it was declared"
                    f" at {times[declared.id].isoformat()}; correct the other event first",
                    field="time",
                )
    return time
