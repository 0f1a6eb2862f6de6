"""Declaring, updating, acknowledging and ending a mayday."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import same_words
from fireground_contracts.problems import Ambiguous, Refusal, Unknown
from fireground_contracts.subjects.incidents import DrillEnded
from fireground_contracts.subjects.maydays import (
    FOUND,
    AcknowledgeMayday,
    DeclareMayday,
    MaydayAcknowledged,
    MaydayCall,
    MaydayDeclared,
    MaydayHeard,
    MaydayRepeated,
    MaydayTerminated,
    MaydayUpdated,
    OperationEnded,
    TerminateMayday,
    UpdateMayday,
)
from fireground_contracts.wording import who

from ..identify import Identity, members_called
from ..lifecycle import open_for_call
from ..state import Incident, Mayday
from ..subject import Subject
from .alerts import alerts
from .details import mayday_fields, people_in

CLOCKS_DIFFER_BY = timedelta(seconds=2)

# Deciding


def declare(incident: Incident, call: MaydayCall, context: ReportContext, **cause: Any) -> Iterator[Fact]:
    """Declare a mayday for each person in a call, or repeat the one that they have.

    For a mayday that nobody called, `cause` holds its trigger and its rule or activation.
    """
    candidates = cause.pop("candidates", [])
    numbered = incident.open_maydays.get(call.mayday or 0)
    if numbered and _is_someone_else(numbered, people_in(incident, call, context, None, candidates)[0]):
        numbered = None
    yield from open_for_call(incident, context)
    first = len(incident.maydays) + 1
    if call.real and incident.mode == "drill":
        yield DrillEnded(mayday=first)
    people = people_in(incident, call, context, numbered, candidates)
    for person in people:
        same = _open_for(incident, person.member) or (numbered if person is people[0] else None)
        fields = mayday_fields(incident, call, person, context, same, person is people[0])
        if same and same.number in incident.open_maydays:
            yield MaydayRepeated(**fields)
        else:
            fields["with_them"] = [who(other) for other in people if other is not person]
            yield MaydayDeclared(**fields | _numbering(incident, first) | cause)


def update(incident: Incident, call: UpdateMayday, context: ReportContext) -> Iterator[Fact]:
    became_real = call.real and incident.mode == "drill"
    try:
        mayday = _mayday_meant(incident, call.mayday, call.member, context, may_name=True)
        people = people_in(incident, call, context, mayday, [])
        person, *others = sorted(people, key=lambda one: one.member != mayday.known.member)
        # Only its number can say that a mayday was put down to the wrong name or unit.
        is_guess = call.member and not call.mayday and _is_someone_else(mayday, person)
        if is_guess or (person.member and mayday.known.member not in (None, person.member)):
            raise Unknown(f"mayday {mayday.number} is for {who(mayday.known)}; declare another for {person.member}")
        if became_real and mayday.ended_at:
            raise _has_ended(mayday)
    except Refusal:
        if not call.real:
            raise
        yield from declare(incident, call, context)
        return
    fields = mayday_fields(incident, call, person, context, mayday, True)
    if became_real:
        yield DrillEnded(mayday=mayday.number)
        fields |= {"operation": incident.operations + 1, "call": mayday.number}
    yield MaydayUpdated(**fields, became_real=became_real)
    if others:
        rest: dict[str, Any] = {"members": [one.member for one in others], "unparsed": {}}
        yield from declare(
            incident, call.model_copy(update=dict.fromkeys(["mayday", "member", "name"]) | rest), context
        )


def acknowledge(incident: Incident, report: AcknowledgeMayday, context: ReportContext) -> Iterator[Fact]:
    waiting = [mayday for mayday in _open_by_then(incident, context) if mayday.acknowledged_at is None]
    number = waiting[0].number if len(waiting) == 1 and not (report.mayday or report.member) else report.mayday
    known = _mayday_meant(incident, number, report.member, context).known
    yield MaydayAcknowledged(mayday=known.mayday, unit=known.unit, member=known.member)


def terminate(incident: Incident, report: TerminateMayday, context: ReportContext) -> Iterator[Fact]:
    mayday = incident.maydays.get(report.mayday or 0)
    found_at_last = mayday and mayday.outcome == "effort_terminated" and report.outcome in FOUND and not report.member
    if not (mayday and found_at_last):
        mayday = _mayday_meant(incident, report.mayday, report.member, context)
        if mayday.ended_at:
            raise _has_ended(mayday)
    known = mayday.known
    yield MaydayTerminated(
        mayday=known.mayday, unit=known.unit, member=known.member, outcome=report.outcome, injury=report.injury
    )


def end_operation(incident: Incident, ending: MaydayTerminated) -> Iterator[Fact]:
    if incident.operation and not incident.open_maydays:
        yield OperationEnded(operation=incident.operation, anyone_missing=bool(incident.missing))


def _mayday_meant(
    incident: Incident, number: int | None, member: str | None, context: ReportContext, may_name: bool = False
) -> Mayday:
    """Find the mayday that a report is about. One that has ended counts only for a report from before its end."""
    among = _open_by_then(incident, context)
    if number:
        mayday = incident.maydays.get(number)
        if mayday is None:
            raise Unknown(f"{incident.id} has no mayday {number}")
        if mayday.ended_at and mayday.ended_at <= context.at:
            raise _has_ended(mayday)
        among = [mayday]
    if member:
        meant = members_called(incident, member, among[0].units if number else [], context)
        theirs = [mayday for mayday in among if mayday.known.member in meant]
        nameless = may_name and any(mayday.known.member is None for mayday in among)
        if len(meant) > 1 and not number:
            raise Ambiguous(f"{member} could be {' or '.join(meant)}; name the agency", candidates=meant)
        if not (theirs or nameless):
            raise Unknown(f"{' or '.join(meant)} has no open mayday" + (f" numbered {number}" if number else ""))
        among = theirs or among
    if not among:
        raise Unknown(f"{incident.id} had no open mayday at the time of this report")
    if len(among) > 1:
        numbers = [mayday.number for mayday in among]
        raise Ambiguous(f"maydays {' and '.join(map(str, numbers))} are open; give the number", candidates=numbers)
    return among[0]


def _has_ended(mayday: Mayday) -> Refusal:
    return Unknown(f"mayday {mayday.number} has ended; a new call is a new mayday")


def _open_for(incident: Incident, member: str | None) -> Mayday | None:
    return next((mayday for mayday in incident.open_maydays.values() if member and mayday.known.member == member), None)


def _open_by_then(incident: Incident, context: ReportContext) -> list[Mayday]:
    """List the open maydays that a report can be about. A delayed report must not land on a later mayday."""
    return [mayday for mayday in incident.open_maydays.values() if mayday.declared_at <= context.at + CLOCKS_DIFFER_BY]


def _is_someone_else(mayday: Mayday, person: Identity) -> bool:
    known = mayday.known
    if known.member and person.member:
        return known.member != person.member
    other_name = known.name and person.name and not same_words(known.name, person.name)
    return bool(other_name or (person.unit and mayday.units and person.unit not in mayday.units))


def _numbering(incident: Incident, call: int) -> dict[str, int]:
    operation = incident.operation or incident.operations + 1
    return {"mayday": len(incident.maydays) + 1, "operation": operation, "call": call}


# Applying


def apply_declared(incident: Incident, fact: MaydayDeclared, at: datetime) -> None:
    mayday = incident.maydays[fact.mayday] = Mayday(fact, incident.mode, at, at)
    _open(incident, mayday)
    _check_channel(incident, mayday, fact)


def apply_heard_again(incident: Incident, fact: MaydayHeard, at: datetime) -> None:
    if not (mayday := incident.maydays.get(fact.mayday)):
        return
    before = mayday.known
    kept = {"heard_on": before.heard_on or (fact.heard_on if fact.heard_on == fact.mayday_channel else None)}
    if at < mayday.heard_at:  # A late report replaces nothing newer.
        kept |= before.model_dump(include={"location", "assignment", "air_psi", "needs", "cause"}, exclude_none=True)
    mayday.known = fact.model_copy(update=kept | {"unparsed": before.unparsed | fact.unparsed})
    mayday.heard_at = max(mayday.heard_at, at)
    if fact.opens_a_mayday():
        mayday.mode, mayday.ended_at = "live", None
        _open(incident, mayday)
    _check_channel(incident, mayday, fact)


def apply_acknowledged(incident: Incident, fact: MaydayAcknowledged, at: datetime) -> None:
    if mayday := incident.maydays.get(fact.mayday):
        mayday.acknowledged_at = min(mayday.acknowledged_at or at, at)


def apply_terminated(incident: Incident, fact: MaydayTerminated, at: datetime) -> None:
    if mayday := incident.maydays.get(fact.mayday):
        incident.open_maydays.pop(fact.mayday, None)
        mayday.ended_at, mayday.outcome, mayday.injury = mayday.ended_at or at, fact.outcome, fact.injury


def apply_drill_ended(incident: Incident, fact: DrillEnded, at: datetime) -> None:
    for mayday in incident.open_maydays.values():
        mayday.ended_at = at
    incident.open_maydays.clear()


def _open(incident: Incident, mayday: Mayday) -> None:
    if mayday.known.operation > incident.operations:
        incident.operations = mayday.known.operation
    incident.open_maydays[mayday.number] = mayday


def _check_channel(incident: Incident, mayday: Mayday, fact: MaydayHeard) -> None:
    crew, heard_on = incident.crews.get(fact.unit or ""), fact.heard_on or mayday.known.heard_on
    if crew and heard_on and crew.channel and heard_on != crew.channel:
        mayday.wrong_channel = mayday.wrong_channel or f"was heard on {heard_on}, and its unit is on {crew.channel}"


SUBJECT = Subject(
    decide={DeclareMayday: declare, UpdateMayday: update, AcknowledgeMayday: acknowledge, TerminateMayday: terminate},
    apply={
        MaydayDeclared: apply_declared,
        MaydayRepeated: apply_heard_again,
        MaydayUpdated: apply_heard_again,
        MaydayAcknowledged: apply_acknowledged,
        MaydayTerminated: apply_terminated,
        DrillEnded: apply_drill_ended,
    },
    follow={MaydayTerminated: end_operation},
    alerts=alerts,
)
