"""What command does about a mayday: acknowledge it, move it to its fire, end it, and amend its ending."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.fields import CLOCKS_DIFFER_BY
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.problems import Ambiguous, Forbidden, Invalid, MaydayOpen
from fireground_contracts.subjects.maydays import (
    FOUND,
    AcknowledgeMayday,
    MaydayAcknowledged,
    MaydayMoved,
    MaydayTerminated,
    MoveMayday,
    OperationEnded,
    TerminateMayday,
)

from ..identify import members_called
from ..state import Incident, Mayday
from .finding import has_ended, mayday_meant, open_by_then


def acknowledge(incident: Incident, report: AcknowledgeMayday, context: ReportContext) -> Iterator[Fact]:
    waiting = [one for one in open_by_then(incident, context) if one.acknowledged_at is None or one.called_again_at]
    number = waiting[0].number if len(waiting) == 1 and not (report.mayday or report.member) else report.mayday
    known = mayday_meant(incident, number, report.member, context).known
    yield MaydayAcknowledged(mayday=known.mayday, unit=known.unit, member=known.member)


def terminate(incident: Incident, report: TerminateMayday, context: ReportContext) -> Iterator[Fact]:
    if mayday := _ended_mayday_meant(incident, report, context):
        yield _amendment(incident, mayday, report, context)
        return
    mayday = mayday_meant(incident, report.mayday, report.member, context)
    _require_a_part(incident, mayday, context, "end")
    if mayday.last_call_at > context.at + CLOCKS_DIFFER_BY and incident.mode != "history":
        raise MaydayOpen(
            f"mayday {mayday.number} was called again at {mayday.last_call_at.isoformat()}, after the time of this "
            "report, so it stays open; if it is over now, send this again with no time"
        )
    if report.outcome == "duplicate" and not any(_could_repeat(mayday, other) for other in incident.maydays.values()):
        raise Invalid(
            f"outcome: {incident.id} has no other mayday that mayday {mayday.number} could be a duplicate of; "
            "if the person is at another incident, send mayday.moved",
            field="outcome",
        )
    yield _ending(mayday, outcome=report.outcome, injury=report.injury)


def _could_repeat(mayday: Mayday, other: Mayday) -> bool:
    return other is not mayday and other.mode == mayday.mode and other.outcome not in ("duplicate", "moved")


def _ended_mayday_meant(incident: Incident, report: TerminateMayday, context: ReportContext) -> Mayday | None:
    """Return the mayday that a report is about, if that one has ended. An open mayday that fits comes first."""
    fitting = [mayday for mayday in incident.maydays.values() if report.mayday in (None, mayday.number)]
    if report.member:
        members = members_called(incident, report.member, [], context)
        fitting = [mayday for mayday in fitting if mayday.known.member in members]
    if not report.mayday:
        fitting = [mayday for mayday in fitting if mayday.outcome not in ("duplicate", "moved")]
    if not fitting or not all(mayday.ended_at for mayday in fitting):
        return None
    if len(fitting) > 1 and not report.member:
        if not report.injury:
            return None
        numbers = [mayday.number for mayday in fitting]
        raise Ambiguous(f"maydays {' and '.join(map(str, numbers))} have ended; give the number", candidates=numbers)
    return fitting[-1]


def _amendment(incident: Incident, mayday: Mayday, report: TerminateMayday, context: ReportContext) -> Fact:
    _require_a_part(incident, mayday, context, "amend")
    if mayday.outcome == "effort_terminated" and report.outcome in FOUND:
        return _ending(mayday, outcome=report.outcome, injury=report.injury or mayday.injury)
    if mayday.outcome in (None, "moved", "duplicate") or report.injury in (None, mayday.injury):
        raise has_ended(mayday)
    return _ending(mayday, outcome=mayday.outcome, injury=report.injury, amends=True)


def _ending(mayday: Mayday, **how: Any) -> Fact:
    return MaydayTerminated(mayday=mayday.number, unit=mayday.known.unit, member=mayday.known.member, **how)


def _require_a_part(incident: Incident, mayday: Mayday, context: ReportContext, action: str) -> None:
    """Refuse a guest that has nobody here any more, unless the host has let it in or the mayday is its own member's."""
    agency = context.agency
    is_theirs = any(name and agency_of(name) == agency for name in (mayday.known.member, *mayday.units))
    if not (agency == incident.host or agency in incident.shared_with or is_theirs or incident.has_people_of(agency)):
        raise Forbidden(f"{agency} has nobody at {incident.id}, so only {incident.host} can {action} this mayday")


def mayday_to_move(incident: Incident, report: MoveMayday, context: ReportContext) -> Mayday:
    mayday = mayday_meant(incident, report.mayday, None, context)
    if mayday.ended_at:
        raise has_ended(mayday)
    _require_a_part(incident, mayday, context, "move")
    if qualify(report.incident, context.agency) == incident.id:
        raise Invalid(f"incident: mayday {mayday.number} is at {incident.id} already", field="incident")
    return mayday


def move(incident: Incident, report: MoveMayday, context: ReportContext) -> Iterator[Fact]:
    """End a mayday here. It has been declared at its fire by now, so it is open somewhere at every moment."""
    mayday = mayday_to_move(incident, report, context)
    yield MaydayMoved(mayday=mayday.number, incident=qualify(report.incident, context.agency))
    yield _ending(mayday, outcome="moved")


def end_operation(incident: Incident, cause: Fact) -> Iterator[Fact]:
    if incident.operation and not incident.open_maydays:
        outcomes = {one.outcome for one in incident.maydays.values() if one.known.operation == incident.operation}
        moved = outcomes - {"duplicate"} == {"moved"}
        yield OperationEnded(operation=incident.operation, anyone_missing=incident.anyone_in_doubt, moved=moved)
