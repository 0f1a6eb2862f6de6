"""Signing in as a person. The provider is needed only here: what comes of it is an ordinary key that soon expires."""

from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Annotated, Literal

from fastapi import Request
from pydantic import Field

from fireground_chassis.auth import sign_ins
from fireground_chassis.auth.dependencies import Admin, Anyone, authenticator_of
from fireground_chassis.directory import digest_of
from fireground_chassis.http.openapi import accepts
from fireground_chassis.http.routing import new_router
from fireground_contracts.fields import Line, Prose
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.problems import Forbidden, Unknown
from fireground_contracts.reports import Role
from fireground_contracts.subjects.access import PersonSignedIn
from fireground_contracts.subjects.region import KeyRevoked

from ..context import Context, ContextDep
from . import provider
from .keyless import RATE_LIMITED, read_body
from .provider import Identity, SignInStart

router = new_router(tags=["sign-in"])


class SignInOptions(OutputModel):
    has_provider: bool


class SignInPage(InputModel):
    page: Literal["board", "console"]
    """The page that the provider sends the browser back to."""


class SignInAnswer(SignInPage):
    code: Annotated[Prose, Field(min_length=1)]
    nonce: Annotated[Line, Field(min_length=1)]
    code_verifier: Annotated[Line, Field(min_length=1)]


class SignIn(OutputModel):
    id: str
    name: str
    roles: list[Role]
    agencies: list[str]
    signed_in_at: datetime
    expires_at: datetime


class PersonalKey(SignIn):
    key: str


class PersonalKeys(OutputModel):
    keys: list[PersonalKey]
    """A key has the same roles in all its agencies, so someone whose roles differ by agency gets several."""


class SignInList(OutputModel):
    sign_ins: list[SignIn]


@router.get("/auth/options")
async def get_sign_in_options(service: ContextDep) -> SignInOptions:
    """Says whether people can sign in as themselves. It needs no key."""
    return SignInOptions(has_provider=bool(service.settings.oidc_issuer))


@router.post("/auth/sign-in/start", dependencies=RATE_LIMITED, openapi_extra=accepts(SignInPage, {"page": "console"}))
async def start_sign_in(request: Request, service: ContextDep) -> SignInStart:
    return await provider.start(service.settings, (await read_body(request, SignInPage)).page)


@router.post(
    "/auth/sign-in",
    status_code=201,
    dependencies=RATE_LIMITED,
    openapi_extra=accepts(SignInAnswer, {"page": "console", "code": "c", "nonce": "n", "code_verifier": "v"}),
)
async def finish_sign_in(request: Request, service: ContextDep) -> PersonalKeys:
    """Exchanges the provider's code for the person's keys, which have the roles that their groups are mapped to."""
    identity = await provider.finish(service.settings, **vars(await read_body(request, SignInAnswer)))
    directory = service.directory
    await directory.refresh()
    agencies_by_roles: defaultdict[tuple[Role, ...], list[str]] = defaultdict(list)
    for agency in directory.groups:
        if roles := sign_ins.roles_of(identity.groups, directory, agency):
            agencies_by_roles[tuple(roles)].append(agency)
    if not agencies_by_roles:
        groups = ", ".join(identity.groups)[:500] or f"none in the claim {service.settings.oidc_groups_claim}"
        raise Forbidden(f"no agency gives a role to the groups of {identity.name} ({groups}); ask your admin")
    return PersonalKeys(
        keys=[await _issue(service, identity, list(roles), agencies) for roles, agencies in agencies_by_roles.items()]
    )


@router.delete("/v1/me/sign-in", status_code=204)
async def sign_out(service: ContextDep, caller: Anyone) -> None:
    """Revokes the caller's key, if a person got it by signing in."""
    if not isinstance(caller.key, PersonSignedIn):
        raise Unknown("this key did not come from signing in; an admin can revoke it")
    await _revoke(service, caller.name, caller.key.id)


@router.get("/v1/agencies/{agency}/sign-ins")
async def list_sign_ins(request: Request, caller: Admin, agency: str) -> SignInList:
    """Lists the people who are signed in for this agency."""
    caller.require_agency(agency)
    keys = await authenticator_of(request).sign_ins.in_force(agency)
    return SignInList(sign_ins=[SignIn(**vars(key)) for key in sorted(keys, key=lambda key: key.name)])


@router.delete("/v1/agencies/{agency}/sign-ins/{sign_in}", status_code=204)
async def end_sign_in(request: Request, service: ContextDep, caller: Admin, agency: str, sign_in: str) -> None:
    """Signs a person out. They can sign in again for as long as the provider keeps them in a mapped group."""
    if sign_in not in {one.id for one in (await list_sign_ins(request, caller, agency)).sign_ins}:
        raise Unknown(f"{agency} has no sign-in {sign_in[:80]}")
    await _revoke(service, caller.name, sign_in)


async def _issue(service: Context, identity: Identity, roles: list[Role], agencies: list[str]) -> PersonalKey:
    now = datetime.now(UTC)
    expires_at = now + timedelta(hours=service.settings.oidc_hours)
    secret = sign_ins.new_secret(expires_at)
    mapped = {one.group for agency in agencies for one in service.directory.groups[agency]}
    key = PersonSignedIn(
        id=str(sign_ins.id_of(secret)),
        name=identity.name,
        roles=roles,
        agencies=agencies,
        sha256=digest_of(secret),
        person=identity.person,
        groups=sorted(mapped.intersection(identity.groups)),
        signed_in_at=now,
        expires_at=expires_at,
    )
    await service.write_to_directory(key.name, lambda: [key], sign_ins.sign_in_stream(key.id))
    return PersonalKey(**vars(key), key=secret)


async def _revoke(service: Context, actor: str, key_id: str) -> None:
    await service.write_to_directory(actor, lambda: [KeyRevoked(id=key_id)], sign_ins.sign_in_stream(key_id))
