"""People to page: an agency's contacts, and its CISD coordinators. An address is never shown again."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import Field

from fireground_chassis.web.auth import Admin, Caller, allow
from fireground_chassis.web.bodies import body_as
from fireground_chassis.web.openapi import accepts
from fireground_contracts.names import NotBoolean, Number
from fireground_contracts.shapes import Input, Shape

from ..domain.recipients import Kind, Recipient, patterns_of
from ..service import Notifier
from .subscriptions import Name, Patterns, Trial, Url, new_recipient

router = APIRouter(prefix="/v1")
Confidant = Annotated[Caller, allow("cisd")]
_CONTACTS, _COORDINATORS = "/notifications/contacts", "/cisd/coordinators"
_EXAMPLE = {"name": "Duty chief", "url": "mailtos://pager:secret@mail.example?to=chief@metro.example", "order": 1}


class CoordinatorRequest(Input):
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


class Coordinator(Shape):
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


class Contacts(Shape):
    contacts: list[Contact]


class Coordinators(Shape):
    coordinators: list[Coordinator]


@router.post(_CONTACTS, status_code=201, tags=["pages"], openapi_extra=accepts(ContactRequest, _EXAMPLE))
async def add_contact(request: Request, caller: Admin) -> Contact:
    wanted = await body_as(request, ContactRequest)
    wanted.types = patterns_of(wanted.types)
    return Contact(**vars(await _add(request, caller, "contact", wanted)))


@router.get(_CONTACTS, tags=["pages"])
async def list_contacts(request: Request, caller: Admin) -> Contacts:
    """In the order of escalation."""
    listed = await Notifier.of(request).book.listed("contact", caller.agencies)
    return Contacts(contacts=[Contact(**vars(one)) for one in listed])


@router.delete(_CONTACTS + "/{contact}", status_code=204, tags=["pages"])
async def delete_contact(request: Request, caller: Admin, contact: str) -> None:
    await _delete(request, caller, "contact", contact)


@router.post(_CONTACTS + "/{contact}/ping", tags=["pages"])
async def ping_contact(request: Request, caller: Admin, contact: str) -> Trial:
    """Send one test page now, and say how it went."""
    return await _ping(request, caller, "contact", contact)


@router.post(_COORDINATORS, status_code=201, tags=["cisd"], openapi_extra=accepts(CoordinatorRequest, _EXAMPLE))
async def add_coordinator(request: Request, caller: Confidant) -> Coordinator:
    """Someone who is paged, without names, about the agency's referrals."""
    return Coordinator(**vars(await _add(request, caller, "coordinator", await body_as(request, CoordinatorRequest))))


@router.get(_COORDINATORS, tags=["cisd"])
async def list_coordinators(request: Request, caller: Confidant) -> Coordinators:
    listed = await Notifier.of(request).book.listed("coordinator", caller.agencies)
    return Coordinators(coordinators=[Coordinator(**vars(one)) for one in listed])


@router.delete(_COORDINATORS + "/{coordinator}", status_code=204, tags=["cisd"])
async def delete_coordinator(request: Request, caller: Confidant, coordinator: str) -> None:
    await _delete(request, caller, "coordinator", coordinator)


@router.post(_COORDINATORS + "/{coordinator}/ping", tags=["cisd"])
async def ping_coordinator(request: Request, caller: Confidant, coordinator: str) -> Trial:
    """Send one test page now, and say how it went."""
    return await _ping(request, caller, "coordinator", coordinator)


async def _add(request: Request, caller: Caller, kind: Kind, wanted: CoordinatorRequest) -> Recipient:
    service, agency = Notifier.of(request), caller.agency
    made = new_recipient(service, agency, kind=kind, via=await service.pager.check(wanted.url), **vars(wanted))
    await service.book.add(made)
    return made


async def _delete(request: Request, caller: Caller, kind: Kind, wanted: str) -> None:
    book = Notifier.of(request).book
    await book.remove(await book.find(kind, wanted, caller.agencies))


async def _ping(request: Request, caller: Caller, kind: Kind, wanted: str) -> Trial:
    service = Notifier.of(request)
    found = await service.book.find(kind, wanted, caller.agencies)
    outcome = await service.pager.page(found.url, "TEST page", f"A test from {found.agency}. There is no emergency.")
    return Trial(delivered=outcome.reason is None, reason=outcome.reason)
