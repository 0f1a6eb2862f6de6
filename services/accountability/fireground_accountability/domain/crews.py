"""Check-ins, assignments and air."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts import facts, reports
from fireground_contracts.facts import Fact, Member
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.resolving import resolve, the_one

from .identify import identify, units_called
from .incident import Incident, Origin

OUTSIDE = frozenset({"staging", "rit", "rehab", "command"})


def dispatch_unit(incident: Incident, report: reports.DispatchUnit, origin: Origin) -> Iterator[Fact]:
    yield facts.UnitDispatched(**_crew(incident, report, origin))


def check_in(incident: Incident, report: reports.CheckIn, origin: Origin) -> Iterator[Fact]:
    known = incident.crews.get(qualify(report.unit, origin.agency))
    channel = report.channel or (known.channel if known and known.status != "left" else None) or incident.channel
    yield facts.UnitCheckedIn(**_crew(incident, report, origin), channel=channel)


def assign(incident: Incident, report: reports.Assign, origin: Origin) -> Iterator[Fact]:
    inside = report.assignment not in OUTSIDE if report.hazard_zone is None else report.hazard_zone
    unit = resolve(report.unit, origin.agency, incident.crews)
    yield facts.UnitAssigned(**vars(report) | {"unit": unit, "hazard_zone": inside})


def check_out(incident: Incident, report: reports.CheckOut, origin: Origin) -> Iterator[Fact]:
    yield facts.UnitCheckedOut(unit=resolve(report.unit, origin.agency, incident.crews))


def check_in_member(incident: Incident, report: reports.CheckInMember, origin: Origin) -> Iterator[Fact]:
    member = resolve(report.member, origin.agency, incident.people)
    unit = report.unit and resolve(report.unit, origin.agency, incident.crews)
    known = identify(incident, [], member, report.name, origin)
    person = incident.people.get(member)
    crew = incident.crew_of(person) if person else None
    yield facts.MemberCheckedIn(
        member=member, unit=unit or (crew.id if crew else None), name=report.name or known.name, radio=report.radio
    )


def check_out_member(incident: Incident, report: reports.CheckOutMember, origin: Origin) -> Iterator[Fact]:
    units = [resolve(report.unit, origin.agency, incident.crews)] if report.unit else []
    who = identify(incident, units, report.member, report.name, origin)
    if who.namesakes:
        the_one(str(report.member or report.name), who.namesakes)
    yield facts.MemberCheckedOut(member=who.member, unit=who.unit, name=who.name)


def report_missing(incident: Incident, report: reports.ReportMissing, origin: Origin) -> Iterator[Fact]:
    """Someone who cannot be told from a namesake is still missing, so this is recorded where others are refused."""
    units = units_called(incident, report.unit, origin) if report.unit else []
    who = identify(incident, units, report.member, report.name, origin)
    yield facts.MemberMissing(
        member=who.member,
        unit=who.unit,
        name=who.name or (None if who.member else f"member {report.member}"),
        candidates=who.candidates,
    )


def assign_role(incident: Incident, report: reports.AssignRole, origin: Origin) -> Iterator[Fact]:
    yield facts.RoleAssigned(role=report.role, unit=resolve(report.unit, origin.agency, incident.crews))


def report_air(incident: Incident, report: reports.ReportAir, origin: Origin) -> Iterator[Fact]:
    member = resolve(report.member, origin.agency, incident.people)
    yield facts.AirReported(member=member, psi=report.psi, capacity_psi=report.capacity_psi)


def _crew(incident: Incident, report: reports.UnitWithCrew, origin: Origin) -> dict[str, Any]:
    """The crew as it is given, else as it is known, else as it is rostered."""
    unit = qualify(report.unit, origin.agency)
    known = incident.crews.get(unit)
    roster = origin.rosters.get(agency_of(unit))
    rostered = roster.crews.get(unit) if roster else None
    unnamed = 0
    if report.members is not None:
        given = (Member(**vars(one) | {"id": qualify(one.id, agency_of(unit))}) for one in report.members)
        usual = {one.id: one for one in rostered.members} if rostered else {}
        members = list({one.id: _filled(one, usual.get(one.id)) for one in given}.values())
    else:
        if known and (known.count or known.listed_at > origin.at):
            members = [Member.model_validate(incident.people[one], from_attributes=True) for one in known.members]
            unnamed = known.unnamed
        else:
            members = rostered.members if rostered else []
        members = [one for one in members if not _is_with_another(incident, one.id, unit)]
        if report.count is not None and report.count < len(members):
            members = []  # Fewer came than were listed, and nobody has said who.
    count = len(members) + unnamed if report.count is None else max(report.count, len(members))
    kind = report.kind or (known.kind if known else None) or (rostered.kind if rostered else None)
    return {"unit": unit, "kind": kind, "members": members, "count": count}


def _filled(given: Member, usual: Member | None) -> Member:
    return usual.model_copy(update=given.model_dump(exclude_none=True)) if usual else given


def _is_with_another(incident: Incident, member: str, unit: str) -> bool:
    person = incident.people.get(member)
    crew = incident.crew_of(person) if person else None
    return crew is not None and crew.id != unit
