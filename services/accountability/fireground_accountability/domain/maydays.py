"""Maydays. A declaration is never refused, and nothing but command's own report ends one."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts import facts, reports
from fireground_contracts.facts import Fact, MaydayHeard
from fireground_contracts.names import FOUND, bare
from fireground_contracts.problems import Ambiguous, Refusal, Unknown
from fireground_contracts.resolving import meanings

from .identify import Identity, identify, members_called, units_called
from .incident import Crew, Incident, Mayday, Origin
from .lifecycle import open_for_mayday

DETAILS = ("reported_by", "location", "assignment", "air_psi", "needs", "cause", "text")
_CARRIED = {*DETAILS, "reporting_unit", "trigger", "activation", "real"}


def declare(incident: Incident, call: reports.MaydayCall, origin: Origin, **cause: Any) -> Iterator[Fact]:
    """`cause` holds the trigger, and the rule or activation, of a mayday that nobody called."""
    numbered = incident.open_maydays.get(call.mayday or 0)
    yield from open_for_mayday(incident, origin)
    if call.real and incident.mode != "live":
        yield facts.DrillEnded(mayday=len(incident.maydays) + 1)
    first = len(incident.maydays) + 1
    candidates = cause.pop("candidates", [])
    for index, who in enumerate(_people(incident, call, origin, numbered, candidates)):
        same = _open_for(incident, who.member)
        if numbered and index == 0 and not same and _could_be(numbered, who):
            same = numbered
        heard = _heard(incident, call, who, origin, same, index == 0)
        if same and same.number in incident.open_maydays:
            yield facts.MaydayRepeated(**heard)
        else:
            yield facts.MaydayDeclared(**heard | _numbering(incident, first) | cause)


def update(incident: Incident, call: reports.UpdateMayday, origin: Origin) -> Iterator[Fact]:
    try:
        mayday = _meant(incident, call.mayday, call.member, origin, may_name=True)
        who, *others = _people(incident, call, origin, mayday, [])
        if not _could_be(mayday, who):
            raise Unknown(f"mayday {mayday.number} is for {mayday.known.member}; declare another for {who.member}")
    except Refusal:
        if not call.real:
            raise
        yield from declare(incident, call, origin)
        return
    became_real = call.real and incident.mode != "live" and mayday.number in incident.open_maydays
    heard = _heard(incident, call, who, origin, mayday, True)
    if became_real:
        yield facts.DrillEnded(mayday=mayday.number)
        heard |= {"operation": incident.operations + 1, "call": mayday.number}
    yield facts.MaydayUpdated(**heard, became_real=became_real)
    if others:
        more: dict[str, Any] = {
            "mayday": None,
            "member": None,
            "name": None,
            "members": [one.member for one in others],
            "unparsed": {},
        }
        yield from declare(incident, call.model_copy(update=more), origin)


def acknowledge(incident: Incident, report: reports.AcknowledgeMayday, origin: Origin) -> Iterator[Fact]:
    waiting = [mayday for mayday in incident.open_maydays.values() if mayday.acknowledged_at is None]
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
    among = list(incident.open_maydays.values())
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
        raise Unknown(f"{incident.id} has no open mayday")
    if len(among) > 1:
        numbers = [mayday.number for mayday in among]
        raise Ambiguous(f"maydays {' and '.join(map(str, numbers))} are open; give the number", candidates=numbers)
    return among[0]


def _has_ended(mayday: Mayday) -> Refusal:
    return Unknown(f"mayday {mayday.number} has ended; a new call is a new mayday")


def _open_for(incident: Incident, member: str | None) -> Mayday | None:
    return next((mayday for mayday in incident.open_maydays.values() if member and mayday.known.member == member), None)


def _could_be(mayday: Mayday, who: Identity) -> bool:
    return who.member is None or mayday.known.member in (None, who.member)


def _people(
    incident: Incident, call: reports.MaydayCall, origin: Origin, earlier: Mayday | None, candidates: list[str]
) -> list[Identity]:
    units = units_called(incident, call.unit, origin) if call.unit else candidates
    members: list[str | None] = [*filter(None, [call.member]), *(call.members or ())]
    name = call.name
    if earlier:
        units = [unit for unit in units if unit in earlier.units] or units or earlier.units
        name = name or (None if members else earlier.known.name)
        if earlier.known.member and not (members or call.name):
            members = [earlier.known.member]
    if len(members) <= 1:
        return [identify(incident, units, members[0] if members else None, name, origin)]
    people = [identify(incident, units, member, None, origin) for member in members]
    return list({who.member or index: who for index, who in enumerate(people)}.values())


def _numbering(incident: Incident, call: int) -> dict[str, int]:
    operation = incident.operation or incident.operations + 1
    return {"mayday": len(incident.maydays) + 1, "operation": operation, "call": call}


def _heard(
    incident: Incident, call: reports.MaydayCall, who: Identity, origin: Origin, earlier: Mayday | None, first: bool
) -> dict[str, Any]:
    """The fields of the event: what was known, with what this call adds."""
    before = earlier.known if earlier else None
    heard = before.model_dump(include={"mayday", "operation", "call", *_CARRIED}) if before else {}
    heard |= {field: getattr(call, field) for field in DETAILS if getattr(call, field) is not None}
    if before and before.member:
        who = Identity(before.unit or who.unit, before.member, before.name or who.name, [], [])
    unparsed = _unused(call, who) | (call.unparsed if first else {})
    if call.reporting_unit:
        callers = meanings(call.reporting_unit, origin.agency, incident.crews)
        heard["reporting_unit"] = callers[0] if len(callers) == 1 else None
        unparsed |= {"reporting_unit": call.reporting_unit} if len(callers) > 1 else {}
    crew = incident.crews.get(who.unit or "")
    channel = _channel(incident, call, who, crew, before)
    place = before.last_known if before and before.unit == who.unit else crew
    return heard | {
        "unit": who.unit,
        "member": who.member,
        "name": who.name,
        "candidates": who.candidates,
        "caller": _caller(incident, heard.get("reporting_unit") or who.unit),
        "real": call.real or heard.get("real", False),
        "heard_on": call.channel,
        "channel": call.channel or channel,
        "mayday_channel": channel,
        "last_known": facts.LastKnown.model_validate(place, from_attributes=True) if place else facts.LastKnown(),
        "personnel": incident.personnel + (crew.count if crew and crew.status == "responding" else 0),
        "unparsed": unparsed,
    }


def _unused(call: reports.MaydayCall, who: Identity) -> dict[str, Any]:
    """What was said of the person and could not be squared with the board."""
    unused: dict[str, Any] = {}
    if call.unit and who.unit and call.unit not in (who.unit, bare(who.unit)):
        unused["unit"] = call.unit
    if call.name and (who.name or "").casefold() != call.name.strip().casefold():
        unused["name"] = call.name
    if who.namesakes and (call.member or call.members):
        unused["member"] = bare(who.namesakes[0])
    return unused


def _channel(
    incident: Incident, call: reports.MaydayCall, who: Identity, crew: Crew | None, before: MaydayHeard | None
) -> str | None:
    """The one it was first heard on, else its unit's, else the incident's. Only an update can settle it later."""
    shared = {incident.crews[unit].channel for unit in who.candidates if unit in incident.crews}
    units = crew.channel if crew else shared.pop() if len(shared) == 1 else None
    if before and before.mayday_channel:
        if before.heard_on:
            return before.mayday_channel
        filled_in = call.channel if isinstance(call, reports.UpdateMayday) else None
        return filled_in or (units if before.unit != who.unit else None) or before.mayday_channel
    return call.channel or units or incident.channel


def _caller(incident: Incident, unit: str | None) -> list[str]:
    arrivals = [(crew.arrived_at, crew.id) for crew in incident.crews.values() if crew.arrived_at]
    first = min(arrivals, key=lambda arrival: arrival[0])[1] if arrivals else unit
    roles = {"first_on_scene": first, "command": incident.roles.get("command")}
    return [role for role, holder in roles.items() if unit and holder == unit]
