"""API keys. Only a key's digest is stored, so it is shown once."""

import secrets
from collections.abc import Iterator
from datetime import datetime
from typing import Annotated

from fastapi import Body
from pydantic import Field

from fireground_chassis.auth.authenticator import ADMIN_ROLES
from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import Admin
from fireground_chassis.directory import digest_of
from fireground_chassis.http.routing import new_router
from fireground_contracts.facts import Fact
from fireground_contracts.fields import Line, Slug
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.names import ACCOUNTABILITY
from fireground_contracts.problems import Forbidden, Unknown
from fireground_contracts.reports import Role
from fireground_contracts.subjects.region import KeyIssued, KeyRevoked

from ..context import Context, ContextDep

router = new_router(prefix="/v1", tags=["keys"])
_KEYS = "/agencies/{agency}/keys"


class KeyRequest(InputModel):
    name: Annotated[Line, Field(min_length=1, max_length=100)]
    """Every event that the key causes carries this as its `actor`."""
    roles: Annotated[list[Role], Field(min_length=1, max_length=20)]
    agencies: list[Slug] = Field(default_factory=list, max_length=1000)
    """More agencies to act for, as a regional dispatch centre does. The caller must be an admin of each."""


class Key(OutputModel):
    id: str
    name: str
    roles: list[Role]
    agencies: list[str] | None
    issued_at: datetime


class NewKey(Key):
    key: str


class Keys(OutputModel):
    keys: list[Key]


@router.post(_KEYS, status_code=201)
async def issue_key(
    service: ContextDep,
    caller: Admin,
    agency: str,
    wanted: Annotated[KeyRequest, Body(examples=[{"name": "cad", "roles": ["cad"]}])],
) -> NewKey:
    caller.require_agency(agency)
    for other in wanted.agencies:
        caller.require_agency(other)
    agencies = list(dict.fromkeys([agency, *wanted.agencies]))
    return await _issue(service, caller.name, wanted.name, wanted.roles, agencies)


@router.get(_KEYS)
async def list_keys(service: ContextDep, caller: Admin, agency: str) -> Keys:
    """Lists every key in force that acts for this agency."""
    caller.require_agency(agency)
    directory = service.directory
    await directory.refresh()
    theirs = (key for key in directory.keys.values() if agency in (key.agencies or ()))
    return Keys(keys=[Key(**vars(key), issued_at=directory.issued_at[key.id]) for key in theirs])


@router.delete(_KEYS + "/{key}", status_code=204)
async def revoke_key(service: ContextDep, caller: Admin, agency: str, key: str) -> None:
    """Revokes a key. Every service refuses it within a second."""
    revoked = await _own_key(service, caller, agency, key)
    await service.write_to_directory(caller.name, lambda: [KeyRevoked(id=revoked.id)])


@router.post(_KEYS + "/{key}/rotation", status_code=201)
async def rotate_key(service: ContextDep, caller: Admin, agency: str, key: str) -> NewKey:
    """Replaces a key at once. To change over with no gap, issue a second key and revoke the first afterwards."""
    old = await _own_key(service, caller, agency, key)
    return await _issue(service, caller.name, old.name, old.roles, old.agencies, replaces=[old.id])


@router.post("/admin-key/rotation", status_code=201)
async def rotate_admin_key(service: ContextDep, caller: Admin) -> NewKey:
    """Replaces the admin key that the first start made. A key in `FIREGROUND_ADMIN_KEY` is changed there."""
    if caller.key.agencies is not None:
        raise Forbidden("only the region's admin key can do this")
    stored = [key.id for key in service.directory.keys.values() if key.agencies is None]
    return await _issue(service, caller.name, "admin", ADMIN_ROLES, None, replaces=stored)


async def first_admin_key(service: Context) -> str | None:
    """Make the region's admin key and return it, unless the region has one already."""
    secret, key = _new("admin", ADMIN_ROLES, None)

    def if_none() -> Iterator[Fact]:
        if all(other.agencies is not None for other in service.directory.keys.values()):
            yield key

    await service.write_to_directory(ACCOUNTABILITY, if_none)
    return secret if key.sha256 in service.directory.keys else None


async def _own_key(service: Context, caller: Caller, agency: str, wanted: str) -> KeyIssued:
    caller.require_agency(agency)
    await service.directory.refresh()
    for key in service.directory.keys.values():
        if key.id == wanted and key.agencies and agency in key.agencies:
            if not all(map(caller.acts_for, key.agencies)):
                raise Forbidden("this key also acts for other agencies; ask the region's admin")
            return key
    raise Unknown(f"{agency} has no key {wanted[:80]}")


async def _issue(
    service: Context,
    actor: str,
    name: str,
    roles: list[Role],
    agencies: list[str] | None,
    replaces: list[str] | None = None,
) -> NewKey:
    secret, key = _new(name, roles, agencies)
    await service.write_to_directory(actor, lambda: [key, *(KeyRevoked(id=old) for old in replaces or ())])
    return NewKey(**vars(key), issued_at=service.directory.issued_at[key.id], key=secret)


def _new(name: str, roles: list[Role], agencies: list[str] | None) -> tuple[str, KeyIssued]:
    secret = f"fg_{secrets.token_hex(24)}"
    roles = list(dict.fromkeys(roles))
    return secret, KeyIssued(
        id=secrets.token_hex(8), name=name, roles=roles, agencies=agencies, sha256=digest_of(secret)
    )
