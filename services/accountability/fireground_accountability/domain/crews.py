"""Check-ins, assignments, roles and missing members. Their events are applied by `fireground_scene`."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import agency_of, bare, qualify, resolve, the_one
from fireground_contracts.subjects.crews import (
    Assign,
    AssignRole,
    CheckIn,
    CheckInMember,
    CheckOut,
    CheckOutMember,
    DispatchUnit,
    Member,
    MemberCheckedIn,
    MemberCheckedOut,
    MemberMissing,
    ReportMissing,
    RoleAssigned,
    UnitAssigned,
    UnitCheckedIn,
    UnitCheckedOut,
    UnitDispatched,
    UnitWithCrew,
)
from fireground_contracts.wording import who
from fireground_sop.engine.alerts import AlertCondition

from .identify import identify, units_called
from .state import Incident
from .subject import Subject

OUTSIDE = frozenset({"staging", "rit", "rehab", "command"})
"""The assignments that are outside the hazard zone. Any other word counts as inside."""


def dispatch_unit(incident: Incident, report: DispatchUnit, context: ReportContext) -> Iterator[Fact]:
    yield UnitDispatched(**_crew_fields(incident, report, context))


def check_in(incident: Incident, report: CheckIn, context: ReportContext) -> Iterator[Fact]:
    known = incident.crews.get(qualify(report.unit, context.agency))
    channel = report.channel or (known.channel if known and known.status != "left" else None) or incident.channel
    yield UnitCheckedIn(**_crew_fields(incident, report, context), channel=channel)


def assign(incident: Incident, report: Assign, context: ReportContext) -> Iterator[Fact]:
    yield UnitAssigned(
        unit=incident.unit_meant(report.unit, context),
        assignment=report.assignment,
        division=report.division,
        location=report.location,
        depth_ft=report.depth_ft,
        hazard_zone=report.assignment not in OUTSIDE if report.hazard_zone is None else report.hazard_zone,
    )


def check_out(incident: Incident, report: CheckOut, context: ReportContext) -> Iterator[Fact]:
    yield UnitCheckedOut(unit=incident.unit_meant(report.unit, context))


def check_in_member(incident: Incident, report: CheckInMember, context: ReportContext) -> Iterator[Fact]:
    member = resolve(report.member, context.agency, incident.people)
    crew = incident.crew_of(incident.people.get(member))
    yield MemberCheckedIn(
        member=member,
        unit=incident.unit_meant(report.unit, context) if report.unit else crew and crew.id,
        name=report.name or identify(incident, [], member, None, context).name,
        radio=report.radio,
    )


def check_out_member(incident: Incident, report: CheckOutMember, context: ReportContext) -> Iterator[Fact]:
    units = [incident.unit_meant(report.unit, context)] if report.unit else []
    person = identify(incident, units, report.member, report.name, context)
    if person.namesakes:
        the_one(str(report.member or report.name), person.namesakes)
    yield MemberCheckedOut(member=person.member, unit=person.unit, name=person.name)


def report_missing(incident: Incident, report: ReportMissing, context: ReportContext) -> Iterator[Fact]:
    """Record that someone is missing. Unlike other reports, this one is not refused when its name is ambiguous."""
    units = units_called(incident, report.unit, context) if report.unit else []
    person = identify(incident, units, report.member, report.name, context)
    yield MemberMissing(
        member=person.member,
        unit=person.unit,
        name=person.name or (None if person.member else f"member {report.member}"),
        candidates=person.candidates,
    )


def assign_role(incident: Incident, report: AssignRole, context: ReportContext) -> Iterator[Fact]:
    yield RoleAssigned(role=report.role, unit=incident.unit_meant(report.unit, context))


def _crew_fields(incident: Incident, report: UnitWithCrew, context: ReportContext) -> dict[str, Any]:
    """Work out a unit's crew: as the report lists it, else as it is already known, else as it is rostered."""
    unit = qualify(report.unit, context.agency)
    known = incident.crews.get(unit)
    roster = context.rosters.get(agency_of(unit))
    rostered = roster.crews.get(unit) if roster else None
    unnamed = 0
    if report.members is not None:
        given = (Member(**vars(one) | {"id": qualify(one.id, agency_of(unit))}) for one in report.members)
        usual = {one.id: one for one in rostered.members} if rostered else {}
        members = list({one.id: _filled_from_roster(one, usual.get(one.id)) for one in given}.values())
    else:
        if known and (known.count or known.listed_at > context.at):
            members = [Member.model_validate(incident.people[one], from_attributes=True) for one in known.members]
            unnamed = known.unnamed
        else:
            members = rostered.members if rostered else []
        members = [one for one in members if incident.crew_of(incident.people.get(one.id)) in (None, known)]
        if report.count is not None and report.count < len(members):
            members = []  # Fewer came than were listed, and nobody has said who.
    count = len(members) + unnamed if report.count is None else max(report.count, len(members))
    kind = report.kind or (known.kind if known else None) or (rostered.kind if rostered else None)
    return {"unit": unit, "kind": kind, "members": members, "count": count}


def _filled_from_roster(given: Member, rostered: Member | None) -> Member:
    return rostered.model_copy(update=given.model_dump(exclude_none=True)) if rostered else given


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    work_cycle, max_depth = incident.profile.timers.work_cycle, incident.profile.limits.depth_ft
    for someone in incident.missing:
        yield AlertCondition("member_missing", f"{who(someone)} is missing", **someone._asdict())
    for crew in incident.crews.values():
        if crew.entries and work_cycle:
            text = f"{bare(crew.id)} has been inside for a full work cycle"
            yield AlertCondition("work_cycle", text, crew.entries[0] + work_cycle, crew.id)
        if crew.not_checked_in:
            yield AlertCondition("not_checked_in", f"{bare(crew.id)} has not checked in", unit=crew.id)
        if crew.elsewhere and crew.on_scene:
            text = f"{bare(crew.id)} is also checked in at another incident"
            yield AlertCondition("at_two_incidents", text, unit=crew.id)
        if crew.depth_ft and max_depth and crew.depth_ft > max_depth:
            yield AlertCondition("too_deep", f"{bare(crew.id)} is more than {max_depth} ft in", unit=crew.id)


SUBJECT = Subject(
    decide={
        DispatchUnit: dispatch_unit,
        CheckIn: check_in,
        Assign: assign,
        CheckOut: check_out,
        CheckInMember: check_in_member,
        CheckOutMember: check_out_member,
        ReportMissing: report_missing,
        AssignRole: assign_role,
    },
    alerts=alerts,
)
