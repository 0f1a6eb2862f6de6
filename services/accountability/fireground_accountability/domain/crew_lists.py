"""Works out which unit a dispatch or a check-in is of, and who is on it."""

from collections.abc import Collection
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.names import agency_of, closest, qualify, same_words
from fireground_contracts.subjects.crews import CrewMember, Member, UnitWithCrew

from .identify import members_meant
from .state import Incident


def crew_fields(incident: Incident, report: UnitWithCrew, context: ReportContext) -> dict[str, Any]:
    """Work out a unit's crew: as the report lists it, else as it is already known, else as it is rostered."""
    unit = own_unit_meant(incident, report.unit, context)
    known = incident.crews.get(unit)
    roster = context.rosters.get(agency_of(unit))
    rostered = roster.crews.get(unit) if roster else None
    unnamed = 0
    if report.members is not None:
        given = [
            Member(id=member_meant(incident, one, unit, context), name=one.name, role=one.role, radio=one.radio)
            for one in report.members
        ]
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
    return {"unit": unit, "kind": kind, "members": members, "count": count, "by_agency": context.agency}


def own_unit_meant(incident: Incident, name: str, context: ReportContext) -> str:
    """Find the unit among its own agency's. A bare name never means another agency's unit here."""
    own = qualify(name, context.agency)
    roster = context.rosters.get(agency_of(own))
    rostered: Collection[str] = roster.crews if roster else ()
    # If the roster has both spellings, they are two units.
    here = [one for one in closest(own, [], incident.crews) if one == own or not (own in rostered and one in rostered)]
    found = here or closest(own, [], rostered)
    return found[0] if len(found) == 1 else own


def member_meant(incident: Incident, given: CrewMember, unit: str, context: ReportContext) -> str:
    own = qualify(given.id, agency_of(unit))
    found, *others = members_meant(incident, own, context)
    known_name = incident.people[found].name if found in incident.people else None
    has_another_name = given.name and known_name and not same_words(given.name, known_name)
    return own if others or has_another_name else found


def _filled_from_roster(given: Member, rostered: Member | None) -> Member:
    return rostered.model_copy(update=given.model_dump(exclude_none=True)) if rostered else given
