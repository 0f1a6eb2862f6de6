"""SOP profiles: the shipped ones, an agency's own, and the one that an incident runs by."""

import asyncio
from collections.abc import Iterator

from fastapi import APIRouter, Request

from fireground_chassis.web.auth import Admin, Anyone, Reader
from fireground_chassis.web.bodies import file_body
from fireground_chassis.web.openapi import FILE
from fireground_contracts.facts import Fact, Pin
from fireground_contracts.names import Slug, suggestion
from fireground_contracts.problems import Invalid, Unknown
from fireground_contracts.region import ProfilePublished
from fireground_contracts.shapes import Shape
from fireground_sop import library
from fireground_sop.profile import Profile
from fireground_sop.source import Source, SourceError

from ..service import Accountability

router = APIRouter(prefix="/v1", tags=["profiles"])


class ProfileSummary(Pin):
    title: str
    agency: str | None
    """Null for a shipped profile."""


class Profiles(Shape):
    profiles: list[ProfileSummary]


@router.get("/profiles")
async def list_profiles(request: Request, caller: Anyone) -> Profiles:
    """The shipped profiles, and those that the key's agencies have uploaded."""
    service = Accountability.of(request)
    await service.directory.refresh()
    return Profiles(
        profiles=[
            ProfileSummary(**vars(pin), title=service.profile(pin).title, agency=owner)
            for (owner, _), pin in service.directory.latest.items()
            if owner is None or caller.acts_for(owner)
        ]
    )


@router.get("/profiles/{name}")
async def get_profile(request: Request, caller: Anyone, name: str) -> Profile:
    """A shipped profile, with its mnemonic, its conditions for calling a mayday, its prompts and its rules."""
    return await _named(Accountability.of(request), None, name)


@router.get("/agencies/{agency}/profiles/{name}")
async def get_agency_profile(request: Request, caller: Anyone, agency: str, name: str) -> Profile:
    caller.require_agency(agency)
    return await _named(Accountability.of(request), agency, name)


@router.put(
    "/agencies/{agency}/profiles/{name}",
    openapi_extra={"requestBody": {"required": True, "content": FILE}},
)
async def upload_profile(request: Request, caller: Admin, agency: str, name: Slug) -> ProfileSummary:
    """The file itself, as YAML or JSON. If the agency uses this name, its next incident runs by it."""
    caller.require_agency(agency)
    service, raw = Accountability.of(request), await file_body(request)
    await service.directory.refresh()

    def parent(extends: str) -> Profile:
        own = service.directory.latest.get((agency, extends))
        if extends == name and name not in library.shipped_names():
            raise SourceError("a profile cannot extend itself")
        return service.profile(own) if own and extends != name else library.shipped(extends)

    def read() -> Profile:
        source = Source(name, raw)
        source.data["name"] = name
        return library.resolve(source, name, parent)

    try:
        profile = await asyncio.to_thread(read)
    except SourceError as error:
        raise Invalid(str(error), field="body") from None

    def if_changed() -> Iterator[Fact]:
        if service.directory.latest.get((agency, name)) != profile.pin:
            yield ProfilePublished(agency=agency, document=profile.document, **vars(profile.pin))

    await service.publish(caller.name, if_changed)
    return ProfileSummary(**vars(profile.pin), title=profile.title, agency=agency)


@router.get("/incidents/{incident}/profile")
async def get_incident_profile(request: Request, caller: Reader, incident: str) -> Profile:
    """The version that the incident opened with."""
    return await Accountability.of(request).look(caller, incident, lambda found: found.profile)


async def _named(service: Accountability, agency: str | None, name: str) -> Profile:
    await service.directory.refresh()
    if pin := service.directory.profile_named(agency, name):
        return service.profile(pin)
    raise Unknown(f"there is no profile {name[:80]}{suggestion(name, library.shipped_names())}")
