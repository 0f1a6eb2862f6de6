"""Maydays. A declaration is never refused, and nothing but command's own report ends one."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from fireground_contracts import facts, reports
from fireground_contracts.facts import Fact
from fireground_contracts.names import FOUND
from fireground_contracts.problems import Ambiguous, Refusal, Unknown
from fireground_contracts.resolving import same_words
from fireground_sop import words

from .hearing import heard_of, people_in
from .identify import Identity, members_called
from .incident import Incident, Mayday, Origin
from .lifecycle import open_for_mayday

CLOCKS_DIFFER_BY = timedelta(seconds=2)


def declare(incident: Incident, call: reports.MaydayCall, origin: Origin, **cause: Any) -> Iterator[Fact]:
    """`cause` holds the trigger, and the rule or activation, of a mayday that nobody called."""
    candidates = cause.pop("candidates", [])
    numbered = incident.open_maydays.get(call.mayday or 0)
    if numbered and _is_someone_else(numbered, people_in(incident, call, origin, None, candidates)[0]):
        numbered = None
    yield from open_for_mayday(incident, origin)
    first = len(incident.maydays) + 1
    if call.real and incident.mode == "drill":
        yield facts.DrillEnded(mayday=first)
    people = people_in(incident, call, origin, numbered, candidates)
    for who in people:
        same = _open_for(incident, who.member) or (numbered if who is people[0] else None)
        heard = heard_of(incident, call, who, origin, same, who is people[0])
        if same and same.number in incident.open_maydays:
            yield facts.MaydayRepeated(**heard)
        else:
            heard["with_them"] = [words.who(other) for other in people if other is not who]
            yield facts.MaydayDeclared(**heard | _numbering(incident, first) | cause)


def update(incident: Incident, call: reports.UpdateMayday, origin: Origin) -> Iterator[Fact]:
    became_real = call.real and incident.mode == "drill"
    try:
        mayday = _meant(incident, call.mayday, call.member, origin, may_name=True)
        people = people_in(incident, call, origin, mayday, [])
        who, *others = sorted(people, key=lambda one: one.member != mayday.known.member)
        # Only its number can say that a mayday was put down to the wrong name or unit.
        is_guess = call.member and not call.mayday and _is_someone_else(mayday, who)
        if is_guess or (who.member and mayday.known.member not in (None, who.member)):
            raise Unknown(f"mayday {mayday.number} is for {words.who(mayday.known)}; declare another for {who.member}")
        if became_real and mayday.ended_at:
            raise _has_ended(mayday)
    except Refusal:
        if not call.real:
            raise
        yield from declare(incident, call, origin)
        return
    heard = heard_of(incident, call, who, origin, mayday, True)
    if became_real:
        yield facts.DrillEnded(mayday=mayday.number)
        heard |= {"operation": incident.operations + 1, "call": mayday.number}
    yield facts.MaydayUpdated(**heard, became_real=became_real)
    if others:
        rest: dict[str, Any] = {"members": [one.member for one in others], "unparsed": {}}
        yield from declare(incident, call.model_copy(update=dict.fromkeys(["mayday", "member", "name"]) | rest), origin)


def acknowledge(incident: Incident, report: reports.AcknowledgeMayday, origin: Origin) -> Iterator[Fact]:
    waiting = [mayday for mayday in _open_by_then(incident, origin) if mayday.acknowledged_at is None]
    number = waiting[0].number if len(waiting) == 1 and not (report.mayday or report.member) else report.mayday
    known = _meant(incident, number, report.member, origin).known
    yield facts.MaydayAcknowledged(mayday=known.mayday, unit=known.unit, member=known.member)


def terminate(incident: Incident, report: reports.TerminateMayday, origin: Origin) -> Iterator[Fact]:
    mayday = incident.maydays.get(report.mayday or 0)
    found_at_last = mayday and mayday.outcome == "effort_terminated" and report.outcome in FOUND and not report.member
    if not (mayday and found_at_last):
        mayday = _meant(incident, report.mayday, report.member, origin)
        if mayday.ended_at:
            raise _has_ended(mayday)
    known = mayday.known
    yield facts.MaydayTerminated(
        mayday=known.mayday, unit=known.unit, member=known.member, outcome=report.outcome, injury=report.injury
    )


def end_operation(incident: Incident) -> Iterator[Fact]:
    if incident.operation and not incident.open_maydays:
        yield facts.OperationEnded(operation=incident.operation, anyone_missing=bool(incident.missing))


def _meant(
    incident: Incident, number: int | None, member: str | None, origin: Origin, may_name: bool = False
) -> Mayday:
    """The mayday that a report is about. One that has ended counts only for a report from before its end."""
    among = _open_by_then(incident, origin)
    if number:
        mayday = incident.maydays.get(number)
        if mayday is None:
            raise Unknown(f"{incident.id} has no mayday {number}")
        if mayday.ended_at and mayday.ended_at <= origin.at:
            raise _has_ended(mayday)
        among = [mayday]
    if member:
        meant = members_called(incident, member, among[0].units if number else [], origin)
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


def _open_by_then(incident: Incident, origin: Origin) -> list[Mayday]:
    """A report that was held up must not land on a mayday that was called after it was made."""
    return [mayday for mayday in incident.open_maydays.values() if mayday.declared_at <= origin.at + CLOCKS_DIFFER_BY]


def _is_someone_else(mayday: Mayday, who: Identity) -> bool:
    known = mayday.known
    if known.member and who.member:
        return known.member != who.member
    other_name = known.name and who.name and not same_words(known.name, who.name)
    return bool(other_name or (who.unit and mayday.units and who.unit not in mayday.units))


def _numbering(incident: Incident, call: int) -> dict[str, int]:
    operation = incident.operation or incident.operations + 1
    return {"mayday": len(incident.maydays) + 1, "operation": operation, "call": call}
