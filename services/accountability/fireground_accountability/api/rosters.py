"""Rosters: today's crews and radios."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import Field

from fireground_chassis.web.auth import Caller, allow
from fireground_chassis.web.bodies import file_body, parse_json
from fireground_chassis.web.openapi import FILE, accepts
from fireground_contracts.facts import Member
from fireground_contracts.names import Id, Keyword, agency_of, qualify
from fireground_contracts.problems import Invalid
from fireground_contracts.reading import read
from fireground_contracts.region import RosteredCrew, RosterSet, roster_stream
from fireground_contracts.reports import CrewMember
from fireground_contracts.shapes import Input, Shape

from ..service import Accountability
from .roster_file import read_roster

router = APIRouter(prefix="/v1/agencies/{agency}/roster", tags=["rosters"])
Keeper = Annotated[Caller, allow("cad", "command", "dispatcher", "admin")]


class CrewToday(Input):
    unit: Id
    kind: Keyword | None = None
    members: Annotated[list[CrewMember], Field(max_length=200)]


class CrewsToday(Input):
    crews: Annotated[list[CrewToday], Field(max_length=5000)]


class Roster(Shape):
    crews: list[RosteredCrew]


_BODY = accepts(CrewsToday, {"crews": [{"unit": "E1", "members": [{"id": 101, "name": "Alder", "radio": 7101}]}]})
_BODY["requestBody"]["content"] |= FILE


@router.get("")
async def get_roster(request: Request, caller: Keeper, agency: str) -> Roster:
    caller.require_agency(agency)
    roster = await Accountability.of(request).directory.roster(agency)
    return Roster(crews=[crew for crew in roster.crews.values() if crew.members])


@router.put("", openapi_extra=_BODY)
async def replace_roster(request: Request, caller: Keeper, agency: str) -> Roster:
    """The whole roster, as JSON or as a CSV or .xlsx file. Incidents keep their crews as they were."""
    return await _set(request, caller, agency, replaces_all=True)


@router.patch("", openapi_extra=_BODY)
async def change_roster(request: Request, caller: Keeper, agency: str) -> Roster:
    """Only these units. A member listed here leaves any other."""
    return await _set(request, caller, agency, replaces_all=False)


async def _set(request: Request, caller: Caller, agency: str, replaces_all: bool) -> Roster:
    caller.require_agency(agency)
    raw = await file_body(request)
    is_json = raw.removeprefix(b"\xef\xbb\xbf").lstrip().startswith((b"{", b"["))
    crews = read(CrewsToday, parse_json(raw)).crews if is_json else await asyncio.to_thread(_from_file, raw)
    fact = RosterSet(crews=_checked(crews, agency), replaces_all=replaces_all)
    await Accountability.of(request).publish(caller.name, lambda: iter([fact]), roster_stream(agency))
    return await get_roster(request, caller, agency)


def _from_file(raw: bytes) -> list[CrewToday]:
    crews: dict[str, CrewToday] = {}
    try:
        rows = read_roster(raw)
    except ValueError as error:
        raise Invalid(str(error), field="body") from None
    for row in rows:
        member = {"id": row.member, "name": row.name, "role": row.role, "radio": row.radio}
        try:
            crew = read(CrewToday, {"unit": row.unit, "kind": row.kind, "members": [member]})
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
