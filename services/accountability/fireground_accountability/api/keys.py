"""API keys. Only a key's digest is stored, so it is shown once."""

import secrets
from collections.abc import Iterator
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import Field

from fireground_chassis.directory import digest_of
from fireground_chassis.web.auth import ADMIN_ROLES, Admin, Caller
from fireground_chassis.web.bodies import body_as
from fireground_chassis.web.openapi import accepts
from fireground_contracts.facts import Fact
from fireground_contracts.names import Line, Slug
from fireground_contracts.problems import Forbidden, Unknown
from fireground_contracts.region import KeyIssued, KeyRevoked, Role
from fireground_contracts.shapes import Input, Shape

from ..service import Accountability

router = APIRouter(prefix="/v1", tags=["keys"])
_KEYS = "/agencies/{agency}/keys"


class KeyRequest(Input):
    name: Annotated[Line, Field(min_length=1, max_length=100)]
    """Every event that the key causes carries this as its `actor`."""
    roles: Annotated[list[Role], Field(min_length=1, max_length=20)]
    agencies: list[Slug] = Field(default_factory=list, max_length=1000)
    """More agencies to act for, as a regional dispatch centre does. The caller must be an admin of each."""


class Key(Shape):
    id: str
    name: str
    roles: list[Role]
    agencies: list[str] | None
    issued_at: datetime


class NewKey(Key):
    key: str


class Keys(Shape):
    keys: list[Key]


@router.post(_KEYS, status_code=201, openapi_extra=accepts(KeyRequest, {"name": "cad", "roles": ["cad"]}))
async def issue_key(request: Request, caller: Admin, agency: str) -> NewKey:
    caller.require_agency(agency)
    wanted = await body_as(request, KeyRequest)
    for other in wanted.agencies:
        caller.require_agency(other)
    agencies = list(dict.fromkeys([agency, *wanted.agencies]))
    return await _issue(Accountability.of(request), caller.name, wanted.name, wanted.roles, agencies)


@router.get(_KEYS)
async def list_keys(request: Request, caller: Admin, agency: str) -> Keys:
    """Every key in force that acts for this agency."""
    caller.require_agency(agency)
    directory = Accountability.of(request).directory
    await directory.refresh()
    theirs = (key for key in directory.keys.values() if agency in (key.agencies or ()))
    return Keys(keys=[Key(**vars(key), issued_at=directory.issued_at[key.id]) for key in theirs])


@router.delete(_KEYS + "/{key}", status_code=204)
async def revoke_key(request: Request, caller: Admin, agency: str, key: str) -> None:
    """Every service refuses it within a second."""
    service = Accountability.of(request)
    revoked = await _own_key(service, caller, agency, key)
    await service.publish(caller.name, lambda: iter([KeyRevoked(id=revoked.id)]))


@router.post(_KEYS + "/{key}/rotation", status_code=201)
async def rotate_key(request: Request, caller: Admin, agency: str, key: str) -> NewKey:
    """Replace a key at once. To change over with no gap, issue a second key and revoke the first afterwards."""
    service = Accountability.of(request)
    old = await _own_key(service, caller, agency, key)
    return await _issue(service, caller.name, old.name, old.roles, old.agencies, replaces=[old.id])


@router.post("/admin-key/rotation", status_code=201)
async def rotate_admin_key(request: Request, caller: Admin) -> NewKey:
    """Replace the admin key that the first start made. One in `FIREGROUND_ADMIN_KEY` is changed there."""
    if caller.key.agencies is not None:
        raise Forbidden("only the region's admin key can do this")
    service = Accountability.of(request)
    stored = [key.id for key in service.directory.keys.values() if key.agencies is None]
    return await _issue(service, caller.name, "admin", ADMIN_ROLES, None, replaces=stored)


async def first_admin_key(service: Accountability) -> str | None:
    """Make the region's admin key, unless it has one."""
    secret, key = _new("admin", ADMIN_ROLES, None)

    def if_none() -> Iterator[Fact]:
        if all(other.agencies is not None for other in service.directory.keys.values()):
            yield key

    await service.publish(service.name, if_none)
    return secret if key.sha256 in service.directory.keys else None


async def _own_key(service: Accountability, caller: Caller, agency: str, wanted: str) -> KeyIssued:
    caller.require_agency(agency)
    await service.directory.refresh()
    for key in service.directory.keys.values():
        if key.id == wanted and key.agencies and agency in key.agencies:
            if not all(map(caller.acts_for, key.agencies)):
                raise Forbidden("this key also acts for other agencies; ask the region's admin")
            return key
    raise Unknown(f"{agency} has no key {wanted[:80]}")


async def _issue(
    service: Accountability,
    actor: str,
    name: str,
    roles: list[Role],
    agencies: list[str] | None,
    replaces: list[str] | None = None,
) -> NewKey:
    secret, key = _new(name, roles, agencies)
    await service.publish(actor, lambda: iter([key, *(KeyRevoked(id=old) for old in replaces or ())]))
    return NewKey(**vars(key), issued_at=service.directory.issued_at[key.id], key=secret)


def _new(name: str, roles: list[Role], agencies: list[str] | None) -> tuple[str, KeyIssued]:
    secret = f"fg_{secrets.token_hex(24)}"
    roles = list(dict.fromkeys(roles))
    return secret, KeyIssued(
        id=secrets.token_hex(8), name=name, roles=roles, agencies=agencies, sha256=digest_of(secret)
    )
