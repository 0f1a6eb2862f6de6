"""Agencies."""

from collections.abc import Iterator
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import Field

from fireground_chassis.web.auth import Admin, Anyone
from fireground_chassis.web.bodies import body_as
from fireground_chassis.web.openapi import accepts
from fireground_contracts.facts import Fact
from fireground_contracts.names import Label, Line, Slug, TimeZone, suggestion
from fireground_contracts.problems import Invalid
from fireground_contracts.region import AgencySaved, Role
from fireground_contracts.shapes import Input, Shape

from ..service import Accountability

router = APIRouter(prefix="/v1", tags=["agencies"])
_EXAMPLE = {"name": "Metro Fire", "profile": "defaults", "timezone": "America/New_York", "channels": ["TAC2"]}


class AgencySettings(Input):
    name: Annotated[Line, Field(min_length=1)]
    profile: Line
    """One of `GET /v1/profiles`: shipped, or one that the agency has uploaded. Incidents already open keep theirs."""
    timezone: TimeZone | None = None
    """Left out, it stays as it is; at first, UTC."""
    channels: Annotated[list[Label], Field(max_length=200)] | None = None
    """The pool that dispatch assigns from, in order. Left out, it stays as it is."""


class Agencies(Shape):
    agencies: list[AgencySaved]


class Me(Agencies):
    name: str
    roles: list[Role]
    agency: str | None
    """Null if the key acts for several, and the `Fireground-Agency` header chose none."""


@router.get("/me")
async def get_me(request: Request, caller: Anyone) -> Me:
    """What this key is, and whom it acts for."""
    agency = caller.agencies[0] if len(caller.agencies) == 1 else None
    listed = await list_agencies(request, caller)
    return Me(name=caller.name, roles=caller.key.roles, agency=agency, agencies=listed.agencies)


@router.get("/agencies")
async def list_agencies(request: Request, caller: Anyone) -> Agencies:
    directory = Accountability.of(request).directory
    await directory.refresh()
    return Agencies(agencies=[agency for name, agency in directory.agencies.items() if caller.acts_for(name)])


@router.get("/agencies/{agency}")
async def get_agency(request: Request, caller: Anyone, agency: str) -> AgencySaved:
    caller.require_agency(agency)
    directory = Accountability.of(request).directory
    await directory.refresh()
    return directory.agencies[agency]


@router.put(
    "/agencies/{agency}",
    openapi_extra=accepts(AgencySettings, _EXAMPLE),
    responses={201: {"model": AgencySaved, "description": "The agency is new."}},
)
async def save_agency(request: Request, response: Response, caller: Admin, agency: Slug) -> AgencySaved:
    """Only the region's admin key can make an agency."""
    service = Accountability.of(request)
    directory = service.directory
    if not caller.sees_all:
        caller.require_agency(agency)
    given = await body_as(request, AgencySettings)

    def saved() -> Iterator[Fact]:
        before = directory.agencies.get(agency)
        if not directory.profile_named(agency, given.profile):
            names = sorted(name for owner, name in directory.latest if owner in (None, agency))
            hint = suggestion(given.profile, names) or f"; there are {', '.join(names)}"
            raise Invalid(f"profile: there is no {given.profile[:80]}{hint}", field="profile")
        response.status_code = 200 if before else 201
        channels = (before.channels if before else []) if given.channels is None else given.channels
        timezone = given.timezone or (before.timezone if before else "UTC")
        now = AgencySaved(
            agency=agency,
            name=given.name,
            profile=given.profile,
            timezone=timezone,
            channels=[*dict.fromkeys(channels)],
        )
        if now != before:
            yield now

    await service.publish(caller.name, saved)
    return directory.agencies[agency]
