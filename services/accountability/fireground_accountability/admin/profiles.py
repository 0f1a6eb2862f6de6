"""SOP profiles: the shipped ones, an agency's own, and the one that an incident runs by."""

import asyncio
from collections.abc import Iterator
from typing import Annotated

from fastapi import Query, Request
from pydantic import Field

from fireground_chassis.auth.dependencies import Anyone, BoardReader, Trainer
from fireground_chassis.http.bodies import file_body
from fireground_chassis.http.openapi import ACCEPTS_FILE
from fireground_chassis.http.routing import new_router
from fireground_contracts.facts import Fact
from fireground_contracts.fields import Slug
from fireground_contracts.models import OutputModel
from fireground_contracts.names import ACCOUNTABILITY, suggestion
from fireground_contracts.problems import Invalid, Unknown
from fireground_contracts.subjects.incidents import Pin
from fireground_contracts.subjects.region import ProfilePublished
from fireground_files.text import decode
from fireground_files.yaml_source import Notice, Source, SourceError
from fireground_sop import library
from fireground_sop.language.profile import Profile

from ..context import Context, ContextDep
from .profile_texts import save_text

router = new_router(prefix="/v1", tags=["profiles"])


class Finding(OutputModel):
    line: int
    place: str
    """The path to the value, such as `rules.par.due`. It is empty if the finding is about the whole file."""
    message: str
    """What is wrong, and how to mend it."""


class ProfileCheck(OutputModel):
    valid: bool
    """The file can be uploaded. With warnings it can too, unless the upload is `strict`."""
    errors: list[Finding]
    warnings: list[Finding]
    profile: Profile | None
    """The profile with all that it inherits, if the file is valid."""


class ProfileSummary(Pin):
    title: str
    agency: str | None
    """The agency that uploaded the profile, or null for a shipped one."""
    warnings: list[Finding] = Field(default_factory=list)
    """What the file may not mean. Only the answer to an upload has these."""


class Profiles(OutputModel):
    profiles: list[ProfileSummary]


@router.get("/profiles")
async def list_profiles(service: ContextDep, caller: Anyone) -> Profiles:
    """Lists the shipped profiles, and those that the key's agencies have uploaded."""
    await service.directory.refresh()
    return Profiles(
        profiles=[
            ProfileSummary(**vars(pin), title=service.profiles(pin).title, agency=owner)
            for (owner, _), pin in service.directory.latest_profiles.items()
            if owner is None or caller.acts_for(owner)
        ]
    )


@router.get("/profiles/{name}")
async def get_profile(service: ContextDep, caller: Anyone, name: str) -> Profile:
    """Returns a shipped profile, with its mnemonic, its conditions for calling a mayday, its prompts and its rules."""
    return await _named(service, None, name)


@router.get("/agencies/{agency}/profiles/{name}")
async def get_agency_profile(service: ContextDep, caller: Anyone, agency: str, name: str) -> Profile:
    caller.require_agency(agency)
    return await _named(service, agency, name)


@router.put(
    "/agencies/{agency}/profiles/{name}",
    openapi_extra=ACCEPTS_FILE,
)
async def upload_profile(
    request: Request,
    service: ContextDep,
    caller: Trainer,
    agency: str,
    name: Slug,
    strict: Annotated[bool, Query(description="Refuse a file that has warnings.")] = False,
) -> ProfileSummary:
    """Takes the file itself, as YAML or JSON. If the agency uses this name, its next incident runs by the profile."""
    caller.require_agency(agency)
    raw = await file_body(request)
    try:
        profile, warnings = await read_profile(service, agency, name, raw)
    except SourceError as error:
        raise Invalid(str(error), field="body") from None
    if strict and warnings:
        raise Invalid("\n".join(map(str, warnings)), field="body")

    def if_changed() -> Iterator[Fact]:
        if service.directory.latest_profiles.get((agency, name)) != profile.pin:
            yield ProfilePublished(agency=agency, document=profile.document, **vars(profile.pin))

    await service.write_to_directory(caller.name, if_changed)
    await save_text(service, caller.name, agency, profile.pin, decode(raw))
    return ProfileSummary(**vars(profile.pin), title=profile.title, agency=agency, warnings=_findings(warnings))


@router.post(
    "/agencies/{agency}/profiles/{name}/check",
    openapi_extra=ACCEPTS_FILE,
)
async def check_profile(
    request: Request, service: ContextDep, caller: Trainer, agency: str, name: Slug
) -> ProfileCheck:
    """Takes a file as an upload does, stores nothing, and lists its errors and warnings by line."""
    caller.require_agency(agency)
    try:
        profile, warnings = await read_profile(service, agency, name, await file_body(request))
    except SourceError as error:
        return ProfileCheck(valid=False, errors=_findings(error.faults), warnings=[], profile=None)
    return ProfileCheck(valid=True, errors=[], warnings=_findings(warnings), profile=profile)


@router.get("/incidents/{incident}/profile")
async def get_incident_profile(service: ContextDep, caller: BoardReader, incident: str) -> Profile:
    """Returns the version of the profile that the incident opened with."""
    return await service.read_incident(caller, incident, lambda found: found.profile)


async def publish_shipped_profiles(service: Context) -> None:
    """Add to the directory each shipped profile that is new or has changed since the last start."""

    def changed() -> Iterator[Fact]:
        for profile in map(library.shipped, library.shipped_names()):
            if service.directory.latest_profiles.get((None, profile.name)) != profile.pin:
                yield ProfilePublished(agency=None, document=profile.document, **vars(profile.pin))

    await service.write_to_directory(ACCOUNTABILITY, changed)


async def read_profile(service: Context, agency: str, name: str, raw: bytes) -> library.Checked:
    await service.directory.refresh()

    def parent(extends: str) -> Profile:
        own = service.directory.latest_profiles.get((agency, extends))
        if extends == name and name not in library.shipped_names():
            raise SourceError("a profile cannot extend itself")
        return service.profiles(own) if own and extends != name else library.shipped(extends)

    def read() -> library.Checked:
        source = Source(name, raw)
        source.data["name"] = name
        profile = library.resolve(source, name, parent)
        return library.Checked(profile, library.warnings_about(source, profile))

    return await asyncio.to_thread(read)


def _findings(notices: list[Notice]) -> list[Finding]:
    return [Finding(line=notice.line, place=notice.place, message=notice.message) for notice in notices]


async def _named(service: Context, agency: str | None, name: str) -> Profile:
    await service.directory.refresh()
    if pin := service.directory.profile_named(agency, name):
        return service.profiles(pin)
    raise Unknown(f"there is no profile {name[:80]}{suggestion(name, library.shipped_names())}")
