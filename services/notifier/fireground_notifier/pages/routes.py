"""People to page: an agency's contacts, and its CISD coordinators. An address is never shown again."""

from datetime import datetime
from typing import Annotated

from fastapi import Body
from pydantic import Field

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import Admin, allow
from fireground_chassis.http.routing import new_router
from fireground_contracts.fields import NotBoolean, Number
from fireground_contracts.models import InputModel, OutputModel

from ..context import Context, ContextDep
from ..domain.recipients import Kind, Recipient, patterns_of
from ..recipients.schemas import Name, Patterns, Trial, Url

router = new_router(prefix="/v1")
CisdCaller = Annotated[Caller, allow("cisd")]
_CONTACTS, _COORDINATORS = "/notifications/contacts", "/cisd/coordinators"
_EXAMPLE = {"name": "Duty chief", "url": "mailtos://pager:secret@mail.example?to=chief@metro.example", "order": 1}


class CoordinatorRequest(InputModel):
    name: Name
    url: Url
    """An Apprise URL for e-mail, SMS or push."""
    order: Number = 1
    """Lower numbers are paged first, and equal ones together."""
    wait_seconds: Annotated[int, Field(ge=1, le=86_400), NotBoolean] = 120
    """How long this person has to acknowledge before the next is paged."""


class ContactRequest(CoordinatorRequest):
    types: Patterns = Field(default=["mayday.declared"])
    drills: bool = False


class Coordinator(OutputModel):
    id: str
    agency: str
    name: str
    via: str
    """`email`, `sms` or `push`."""
    order: int
    wait_seconds: int
    created_at: datetime


class Contact(Coordinator):
    types: list[str]
    drills: bool


class Contacts(OutputModel):
    contacts: list[Contact]


class Coordinators(OutputModel):
    coordinators: list[Coordinator]


@router.post(_CONTACTS, status_code=201, tags=["pages"])
async def add_contact(
    service: ContextDep, caller: Admin, wanted: Annotated[ContactRequest, Body(examples=[_EXAMPLE])]
) -> Contact:
    wanted.types = patterns_of(wanted.types)
    return Contact(**vars(await _add(service, caller, "contact", wanted)))


@router.get(_CONTACTS, tags=["pages"])
async def list_contacts(service: ContextDep, caller: Admin) -> Contacts:
    """Lists the contacts in the order in which they are paged."""
    listed = await service.book.listed("contact", caller.agencies)
    return Contacts(contacts=[Contact(**vars(one)) for one in listed])


@router.delete(_CONTACTS + "/{contact}", status_code=204, tags=["pages"])
async def delete_contact(service: ContextDep, caller: Admin, contact: str) -> None:
    await _delete(service, caller, "contact", contact)


@router.post(_CONTACTS + "/{contact}/ping", tags=["pages"])
async def ping_contact(service: ContextDep, caller: Admin, contact: str) -> Trial:
    """Sends one test page now, and says how it went."""
    return await _ping(service, caller, "contact", contact)


@router.post(_COORDINATORS, status_code=201, tags=["cisd"])
async def add_coordinator(
    service: ContextDep, caller: CisdCaller, wanted: Annotated[CoordinatorRequest, Body(examples=[_EXAMPLE])]
) -> Coordinator:
    """Adds someone who is paged, without any names, about the agency's referrals."""
    return Coordinator(**vars(await _add(service, caller, "coordinator", wanted)))


@router.get(_COORDINATORS, tags=["cisd"])
async def list_coordinators(service: ContextDep, caller: CisdCaller) -> Coordinators:
    listed = await service.book.listed("coordinator", caller.agencies)
    return Coordinators(coordinators=[Coordinator(**vars(one)) for one in listed])


@router.delete(_COORDINATORS + "/{coordinator}", status_code=204, tags=["cisd"])
async def delete_coordinator(service: ContextDep, caller: CisdCaller, coordinator: str) -> None:
    await service.readers.check_removal(caller, await service.book.find("coordinator", coordinator, caller.agencies))
    await _delete(service, caller, "coordinator", coordinator)


@router.post(_COORDINATORS + "/{coordinator}/ping", tags=["cisd"])
async def ping_coordinator(service: ContextDep, caller: CisdCaller, coordinator: str) -> Trial:
    """Sends one test page now, and says how it went."""
    return await _ping(service, caller, "coordinator", coordinator)


async def _add(service: Context, caller: Caller, kind: Kind, wanted: CoordinatorRequest) -> Recipient:
    return await service.book.add(caller.agency, kind, via=await service.pager.check(wanted.url), **vars(wanted))


async def _delete(service: Context, caller: Caller, kind: Kind, wanted: str) -> None:
    book = service.book
    await book.remove(await book.find(kind, wanted, caller.agencies))


async def _ping(service: Context, caller: Caller, kind: Kind, wanted: str) -> Trial:
    found = await service.book.find(kind, wanted, caller.agencies)
    outcome = await service.pager.page(found.url, "TEST page", f"A test from {found.agency}. There is no emergency.")
    return Trial(delivered=outcome.reason is None, reason=outcome.reason)
