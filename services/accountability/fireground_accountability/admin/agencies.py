"""The routes for agencies and their settings."""

from collections.abc import Iterator
from typing import Annotated

from fastapi import Body, Response
from pydantic import Field

from fireground_chassis.auth.dependencies import Admin, Anyone
from fireground_chassis.http.routing import new_router
from fireground_contracts.facts import Fact
from fireground_contracts.fields import Label, Line, Slug, TimeZone
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.names import suggestion
from fireground_contracts.problems import Invalid
from fireground_contracts.reports import Role
from fireground_contracts.subjects.region import AgencySaved

from ..context import ContextDep

router = new_router(prefix="/v1", tags=["agencies"])
_EXAMPLE = {"name": "Metro Fire", "profile": "defaults", "timezone": "America/New_York", "channels": ["TAC2"]}
_FEED_SETTINGS = {"talkgroups", "feed_silence_seconds"}


class AgencySettings(InputModel):
    name: Annotated[Line, Field(min_length=1)]
    profile: Line
    """One of `GET /v1/profiles`: shipped, or one that the agency has uploaded. Incidents already open keep theirs."""
    timezone: TimeZone | None = None
    """If this is left out, it stays as it is. A new agency starts with UTC."""
    channels: Annotated[list[Label], Field(max_length=200)] | None = None
    """The pool that dispatch assigns from, in order. If this is left out, it stays as it is."""
    talkgroups: Annotated[dict[Annotated[int, Field(ge=0, lt=2**32)], Label], Field(max_length=2000)] | None = None
    """The channel that each talkgroup is, by the talkgroup's number. If this is left out, it stays as it is."""
    feed_silence_seconds: Annotated[int, Field(ge=0, le=604_800)] | None = None
    """How long the CAD may send no snapshot before boards say so; 0 is for ever. If left out, it stays as it is."""


class Agencies(OutputModel):
    agencies: list[AgencySaved]


class Me(Agencies):
    name: str
    roles: list[Role]
    agency: str | None
    """Null if the key acts for several, and the `Fireground-Agency` header chose none."""
    is_regional: bool
    """Whether this is the region's admin key, which can make agencies."""


@router.get("/me")
async def get_me(service: ContextDep, caller: Anyone) -> Me:
    """Says what this key is, and which agencies it acts for."""
    agency = caller.agencies[0] if len(caller.agencies) == 1 else None
    listed = await list_agencies(service, caller)
    return Me(
        name=caller.name,
        roles=caller.key.roles,
        agency=agency,
        agencies=listed.agencies,
        is_regional=caller.key.agencies is None,
    )


@router.get("/agencies")
async def list_agencies(service: ContextDep, caller: Anyone) -> Agencies:
    directory = service.directory
    await directory.refresh()
    return Agencies(agencies=[agency for name, agency in directory.agencies.items() if caller.acts_for(name)])


@router.get("/agencies/{agency}")
async def get_agency(service: ContextDep, caller: Anyone, agency: str) -> AgencySaved:
    caller.require_agency(agency)
    directory = service.directory
    await directory.refresh()
    return directory.agencies[agency]


@router.put(
    "/agencies/{agency}",
    responses={201: {"model": AgencySaved, "description": "The agency is new."}},
)
async def save_agency(
    service: ContextDep,
    response: Response,
    caller: Admin,
    agency: Slug,
    given: Annotated[AgencySettings, Body(examples=[_EXAMPLE])],
) -> AgencySaved:
    """Makes or changes an agency. Only the region's admin key can make one."""
    directory = service.directory
    if not caller.sees_all:
        caller.require_agency(agency)

    def if_changed() -> Iterator[Fact]:
        before = directory.agencies.get(agency)
        if not directory.profile_named(agency, given.profile):
            names = sorted(name for owner, name in directory.latest_profiles if owner in (None, agency))
            hint = suggestion(given.profile, names) or f"; there are {', '.join(names)}"
            raise Invalid(f"profile: there is no {given.profile[:80]}{hint}", field="profile")
        response.status_code = 200 if before else 201
        channels = (before.channels if before else []) if given.channels is None else given.channels
        timezone = given.timezone or (before.timezone if before else "UTC")
        after = AgencySaved(
            agency=agency,
            name=given.name,
            profile=given.profile,
            timezone=timezone,
            timezone_chosen=bool(given.timezone or (before and before.timezone_chosen)),
            channels=[*dict.fromkeys(channels)],
            **(before.model_dump(include=_FEED_SETTINGS) if before else {})
            | given.model_dump(mode="json", include=_FEED_SETTINGS, exclude_none=True),
        )
        if after != before:
            yield after

    await service.write_to_directory(caller.name, if_changed)
    return directory.agencies[agency]
