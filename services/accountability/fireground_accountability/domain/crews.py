"""Check-ins, assignments, roles and missing members. Their events are applied by `fireground_scene`."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare, the_one
from fireground_contracts.subjects.crews import (
    Assign,
    AssignRole,
    CheckIn,
    CheckInMember,
    CheckOut,
    CheckOutMember,
    CrewChanged,
    DispatchUnit,
    GoEnRoute,
    ListCrew,
    MemberCheckedIn,
    MemberCheckedOut,
    MemberMissing,
    ReportMissing,
    RoleAssigned,
    UnitAssigned,
    UnitCheckedIn,
    UnitCheckedOut,
    UnitDispatched,
    UnitEnRoute,
)
from fireground_contracts.wording import who
from fireground_scene.people import Someone
from fireground_sop.engine.alerts import AlertCondition
from fireground_sop.language.vocabulary import RIT_WORDS

from .crew_lists import crew_fields, own_unit_meant
from .identify import identify, members_meant, units_called
from .state import Incident
from .subject import Subject

OUTSIDE = frozenset(
    {"staging", "rit", "rehab", "command", "on_deck", "recycle", "water_supply", "medical_standby", "evacuated"}
)
"""The assignments that are outside the hazard zone. A profile can add words, and any other word counts as inside."""


def dispatch_unit(incident: Incident, report: DispatchUnit, context: ReportContext) -> Iterator[Fact]:
    yield UnitDispatched(**crew_fields(incident, report, context))


def go_en_route(incident: Incident, report: GoEnRoute, context: ReportContext) -> Iterator[Fact]:
    yield UnitEnRoute(unit=own_unit_meant(incident, report.unit, context))


def list_crew(incident: Incident, report: ListCrew, context: ReportContext) -> Iterator[Fact]:
    yield CrewChanged(**crew_fields(incident, report, context))


def check_in(incident: Incident, report: CheckIn, context: ReportContext) -> Iterator[Fact]:
    fields = crew_fields(incident, report, context)
    known = incident.crews.get(fields["unit"])
    own_channel = known.channel if known and known.status != "left" else None
    channel = incident.channel_meant(report.channel, context) or own_channel or incident.working_channel(context.at)
    yield UnitCheckedIn(**fields, channel=channel)


def assign(incident: Incident, report: Assign, context: ReportContext) -> Iterator[Fact]:
    words = incident.profile.assignments
    assignment = "rit" if report.assignment in RIT_WORDS or report.assignment in words.rit else report.assignment
    is_outside = assignment in OUTSIDE or assignment in words.outside
    yield UnitAssigned(
        unit=incident.unit_meant(report.unit, context),
        assignment=assignment,
        division=report.division,
        location=report.location,
        depth_ft=report.depth_ft,
        hazard_zone=not is_outside if report.hazard_zone is None else report.hazard_zone,
    )


def check_out(incident: Incident, report: CheckOut, context: ReportContext) -> Iterator[Fact]:
    yield UnitCheckedOut(unit=incident.unit_meant(report.unit, context))


def check_in_member(incident: Incident, report: CheckInMember, context: ReportContext) -> Iterator[Fact]:
    member = the_one(report.member, members_meant(incident, report.member, context))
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


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    work_cycle, max_depth = incident.profile.timers.work_cycle, incident.profile.limits.depth_ft
    for someone in incident.missing:
        yield AlertCondition("member_missing", f"{who(someone)} is missing", **someone._asdict())
    if work_cycle and incident.anyone_inside:
        yield from _work_cycles(incident, work_cycle)
    for member, other in incident.also_listed.items():
        person = incident.people[member]
        if incident.crews[other].on_scene:
            text = f"{person.name or bare(member)} is with {bare(person.unit or '')}, and {bare(other)} lists them too"
            yield AlertCondition("on_two_crews", text, unit=person.unit, member=member, name=person.name)
    for crew in incident.crews.values():
        if crew.not_checked_in:
            yield AlertCondition("not_checked_in", f"{bare(crew.id)} has not checked in", unit=crew.id)
        if crew.elsewhere and crew.on_scene:
            text = f"{bare(crew.id)} is also checked in at another incident"
            yield AlertCondition("at_two_incidents", text, unit=crew.id)
        if crew.depth_ft and max_depth and crew.depth_ft > max_depth:
            yield AlertCondition("too_deep", f"{bare(crew.id)} is more than {max_depth} ft in", unit=crew.id)


def _work_cycles(incident: Incident, cycle: timedelta) -> Iterator[AlertCondition]:
    """Yield the work cycles that are over, and the next to end. Only the next one sets the timer."""
    inside, over_if_since = incident.inside_by_unit(), incident.last_recorded_at - cycle
    next_since = min([since for since in inside.values() if since > over_if_since], default=over_if_since)
    for unit, since in inside.items():
        if since <= next_since:
            text = f"{who_is_inside(incident, unit, since)} has been inside for a full work cycle"
            yield AlertCondition("work_cycle", text, since + cycle, unit)


def who_is_inside(incident: Incident, unit: str | None, since: datetime) -> str:
    """Name the crew that has been inside since this time, or else its member who has."""
    crew = incident.crews.get(unit or "")
    if crew and crew.inside_since == since:
        return bare(crew.id)
    people = [incident.people[member] for member, theirs in incident.own_clocks.items() if theirs == since]
    named = [Someone(person.id, person.unit, person.name) for person in people]
    named += [someone for someone, theirs in incident.held_inside() if theirs == since]
    someone = next(one for one in named if one.unit == unit)
    return who(someone) if someone.member or someone.name or not unit else f"Someone of {bare(unit)}"


SUBJECT = Subject(
    decide={
        DispatchUnit: dispatch_unit,
        GoEnRoute: go_en_route,
        ListCrew: list_crew,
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
