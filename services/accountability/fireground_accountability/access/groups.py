"""The roles that an agency gives to the identity provider's groups."""

from typing import Annotated

from fastapi import Body
from pydantic import Field

from fireground_chassis.auth.dependencies import Admin
from fireground_chassis.http.routing import new_router
from fireground_contracts.fields import Line
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.reports import Role
from fireground_contracts.subjects.access import GroupRoles, GroupsMapped

from ..context import ContextDep

router = new_router(prefix="/v1/agencies/{agency}/groups", tags=["sign-in"])


class GroupGrant(InputModel):
    group: Annotated[Line, Field(min_length=1)]
    """The group's name or id, exactly as the provider sends it."""
    roles: Annotated[list[Role], Field(min_length=1, max_length=20)]


class GroupGrants(InputModel):
    groups: Annotated[list[GroupGrant], Field(max_length=200)]


class MappedGroups(OutputModel):
    groups: list[GroupRoles]


@router.get("")
async def list_groups(service: ContextDep, caller: Admin, agency: str) -> MappedGroups:
    caller.require_agency(agency)
    await service.directory.refresh()
    return MappedGroups(groups=service.directory.groups.get(agency, []))


@router.put("")
async def map_groups(
    service: ContextDep,
    caller: Admin,
    agency: str,
    wanted: Annotated[GroupGrants, Body(examples=[{"groups": [{"group": "metro-chiefs", "roles": ["command"]}]}])],
) -> MappedGroups:
    """Replaces the whole mapping. People who are signed in lose a role within a second, but gain none."""
    caller.require_agency(agency)
    fact = GroupsMapped(agency=agency, groups=[GroupRoles(**vars(one)) for one in wanted.groups])
    directory = service.directory
    await service.write_to_directory(
        caller.name, lambda: [] if directory.groups.get(agency, []) == fact.groups else [fact]
    )
    return MappedGroups(groups=fact.groups)
