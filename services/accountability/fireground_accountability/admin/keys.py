"""API keys. Only a key's digest is stored, so it is shown once."""

import secrets
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Annotated

from fastapi import Body
from pydantic import Field

from fireground_chassis.auth.authenticator import ADMIN_ROLES
from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import Admin
from fireground_chassis.directory import Directory, digest_of
from fireground_chassis.http.routing import new_router
from fireground_contracts.facts import Fact
from fireground_contracts.fields import Line, Slug
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.names import ACCOUNTABILITY
from fireground_contracts.problems import Forbidden, Unauthorized, Unknown
from fireground_contracts.reports import Role
from fireground_contracts.subjects.region import KeyIssued, KeyRevoked

from ..context import Context, ContextDep

router = new_router(prefix="/v1", tags=["keys"])
_KEYS = "/agencies/{agency}/keys"
KeyName = Annotated[Line, Field(min_length=1, max_length=100)]


class KeyRequest(InputModel):
    name: KeyName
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
    secret, key = new_key(wanted.name, wanted.roles, agencies)
    return await _issue(service, caller, secret, key)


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
    directory = service.directory
    await service.write_to_directory(caller.name, lambda: [KeyRevoked(id=_own_key(directory, caller, agency, key).id)])


@router.post(_KEYS + "/{key}/rotation", status_code=201)
async def rotate_key(service: ContextDep, caller: Admin, agency: str, key: str) -> NewKey:
    """Replaces a key at once. To change over with no gap, issue a second key and revoke the first afterwards."""
    directory = service.directory
    await directory.refresh()
    old = _own_key(directory, caller, agency, key)
    secret, new = new_key(old.name, old.roles, old.agencies)
    return await _issue(service, caller, secret, new, replaces=lambda: [_own_key(directory, caller, agency, key)])


@router.post("/admin-key/rotation", status_code=201)
async def rotate_admin_key(service: ContextDep, caller: Admin) -> NewKey:
    """Replaces the admin key that the first start made. A key in `FIREGROUND_ADMIN_KEY` is changed there."""
    if caller.key.agencies is not None:
        raise Forbidden("only the region's admin key can do this")
    directory = service.directory
    secret, new = new_key("admin", ADMIN_ROLES, None)
    return await _issue(
        service, caller, secret, new, replaces=lambda: [key for key in directory.keys.values() if key.agencies is None]
    )


async def first_admin_key(service: Context) -> str | None:
    """Make the region's admin key and return it, unless the region has one already."""
    secret, key = new_key("admin", ADMIN_ROLES, None)

    def if_none() -> Iterator[Fact]:
        if all(other.agencies is not None for other in service.directory.keys.values()):
            yield key

    await service.write_to_directory(ACCOUNTABILITY, if_none)
    return secret if key.sha256 in service.directory.keys else None


def _own_key(directory: Directory, caller: Caller, agency: str, wanted: str) -> KeyIssued:
    caller.require_agency(agency)
    for key in directory.keys.values():
        if key.id == wanted and key.agencies and agency in key.agencies:
            if not all(map(caller.acts_for, key.agencies)):
                raise Forbidden("this key also acts for other agencies; ask the region's admin")
            return key
    raise Unknown(f"{agency} has no key {wanted[:80]}")


async def _issue(
    service: Context, caller: Caller, secret: str, key: KeyIssued, replaces: Callable[[], list[KeyIssued]] = list
) -> NewKey:
    """Store a key, and revoke those that it replaces.

    Both `replaces` and the caller's own key are checked under the journal's lock. So of several rotations at once only
    one succeeds, and a key that has just been revoked cannot make another.
    """
    directory = service.directory

    def facts() -> list[Fact]:
        if caller.key.id in directory.issued_at and caller.key.sha256 not in directory.keys:
            raise Unauthorized("this key has been revoked")
        return [key, *(KeyRevoked(id=old.id) for old in replaces())]

    await service.write_to_directory(caller.name, facts)
    return NewKey(**vars(key), issued_at=directory.issued_at[key.id], key=secret)


def new_key(name: str, roles: list[Role], agencies: list[str] | None) -> tuple[str, KeyIssued]:
    """Make a key. Returns its secret, and the fact that stores its digest."""
    secret = f"fg_{secrets.token_hex(24)}"
    roles = list(dict.fromkeys(roles))
    return secret, KeyIssued(
        id=secrets.token_hex(8), name=name, roles=roles, agencies=agencies, sha256=digest_of(secret)
    )
