"""Rosters: today's crews and radios."""

import asyncio
from typing import Annotated

from fastapi import Request
from pydantic import Field

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import allow
from fireground_chassis.http.bodies import file_body, parse_json
from fireground_chassis.http.openapi import FILE, accepts
from fireground_chassis.http.routing import new_router
from fireground_chassis.http.validation import validate
from fireground_contracts.fields import Id, Keyword
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.problems import Invalid
from fireground_contracts.subjects.crews import CrewMember, Member
from fireground_contracts.subjects.region import RosteredCrew, RosterSet, roster_stream

from ..context import Context, ContextDep
from .roster_file import read_roster

router = new_router(prefix="/v1/agencies/{agency}/roster", tags=["rosters"])
RosterEditor = Annotated[Caller, allow("cad", "command", "dispatcher", "admin")]


class CrewToday(InputModel):
    unit: Id
    kind: Keyword | None = None
    members: Annotated[list[CrewMember], Field(max_length=200)]


class CrewsToday(InputModel):
    crews: Annotated[list[CrewToday], Field(max_length=5000)]


class Roster(OutputModel):
    crews: list[RosteredCrew]


_BODY = accepts(CrewsToday, {"crews": [{"unit": "E1", "members": [{"id": 101, "name": "Alder", "radio": 7101}]}]})
_BODY["requestBody"]["content"] |= FILE


@router.get("")
async def get_roster(service: ContextDep, caller: RosterEditor, agency: str) -> Roster:
    caller.require_agency(agency)
    roster = await service.directory.roster(agency)
    return Roster(crews=[crew for crew in roster.crews.values() if crew.members])


@router.put("", openapi_extra=_BODY)
async def replace_roster(request: Request, service: ContextDep, caller: RosterEditor, agency: str) -> Roster:
    """Replaces the whole roster, from JSON or from a CSV or .xlsx file. Incidents keep their crews as they were."""
    return await _set(request, service, caller, agency, replaces_all=True)


@router.patch("", openapi_extra=_BODY)
async def change_roster(request: Request, service: ContextDep, caller: RosterEditor, agency: str) -> Roster:
    """Replaces the crews of these units only. A member who is listed here leaves any other unit."""
    return await _set(request, service, caller, agency, replaces_all=False)


async def _set(request: Request, service: Context, caller: Caller, agency: str, replaces_all: bool) -> Roster:
    caller.require_agency(agency)
    raw = await file_body(request)
    is_json = raw.removeprefix(b"\xef\xbb\xbf").lstrip().startswith((b"{", b"["))
    crews = validate(CrewsToday, parse_json(raw)).crews if is_json else await asyncio.to_thread(_from_file, raw)
    fact = RosterSet(crews=_checked(crews, agency), replaces_all=replaces_all)
    await service.write_to_directory(caller.name, lambda: [fact], roster_stream(agency))
    return await get_roster(service, caller, agency)


def _from_file(raw: bytes) -> list[CrewToday]:
    crews: dict[str, CrewToday] = {}
    try:
        rows = read_roster(raw)
    except ValueError as error:
        raise Invalid(str(error), field="body") from None
    for row in rows:
        member = {"id": row.member, "name": row.name, "role": row.role, "radio": row.radio}
        try:
            crew = validate(CrewToday, {"unit": row.unit, "kind": row.kind, "members": [member]})
        except Invalid as refusal:
            raise Invalid(f"line {row.line}: {refusal.detail.removeprefix('members.0.')}", field="body") from None
        if known := crews.get(crew.unit):
            known.members, known.kind = known.members + crew.members, known.kind or crew.kind
        crews.setdefault(crew.unit, crew)
    return list(crews.values())


def _checked(crews: list[CrewToday], agency: str) -> list[RosteredCrew]:
    listed: dict[str, RosteredCrew] = {}
    riding: dict[str, str] = {}
    for crew in crews:
        unit = qualify(crew.unit, agency)
        if agency_of(unit) != agency or unit in listed:
            raise Invalid(
                f"crews: {unit} is " + ("listed twice" if unit in listed else f"not {agency}'s"), field="crews"
            )
        members = [Member(**vars(member) | {"id": qualify(member.id, agency)}) for member in crew.members]
        for member in members:
            if member.id in riding:
                raise Invalid(f"crews: {member.id} is listed on {riding[member.id]} and again on {unit}", field="crews")
            riding[member.id] = unit
        listed[unit] = RosteredCrew(unit=unit, kind=crew.kind, members=members)
    return list(listed.values())
