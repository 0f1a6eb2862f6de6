"""Webhook subscriptions. A URL may hold a token, so neither it nor the secret is ever shown again."""

import secrets
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Request
from pydantic import AfterValidator, Field

from fireground_chassis.web.auth import Admin
from fireground_chassis.web.bodies import body_as
from fireground_chassis.web.openapi import accepts
from fireground_contracts.names import Line, NotBoolean, Prose
from fireground_contracts.shapes import Input, Shape

from ..domain.recipients import WEBHOOK, Recipient, patterns_of
from ..service import Notifier
from ..webhooks import new_secret

router = APIRouter(prefix="/v1/notifications/subscriptions", tags=["webhooks"])
Url = Annotated[Prose, Field(min_length=1, max_length=2000), AfterValidator(lambda url: url.strip())]
Name = Annotated[Line, Field(min_length=1, max_length=100)]
Patterns = Annotated[list[Name], Field(min_length=1, max_length=100)]
_EXAMPLE = {"name": "CAD", "url": "https://cad.example/fireground", "types": ["mayday.*", "alarm.upgraded"]}


class SubscriptionRequest(Input):
    url: Url
    types: Patterns
    """Event types, or patterns such as `mayday.*`."""
    drills: bool = False
    """Hear of drills as well as live incidents."""
    name: Name | None = None
    """To tell it by, since the URL is not shown again."""


class RotationRequest(Input):
    overlap_seconds: Annotated[int, Field(ge=0, le=7 * 86_400), NotBoolean] = 86_400
    """How long each webhook is signed with the old secret too. Give 0 for one that has leaked."""


class Subscription(Shape):
    id: str
    agency: str
    name: str | None
    types: list[str]
    drills: bool
    created_at: datetime


class SubscriptionWithSecret(Subscription):
    secret: str
    """Shown once."""


class Subscriptions(Shape):
    subscriptions: list[Subscription]


class Trial(Shape):
    delivered: bool
    reason: str | None


def new_recipient(service: Notifier, agency: str, **fields: Any) -> Recipient:
    return Recipient(id=secrets.token_hex(8), agency=agency, created_at=service.host.clock(), **fields)


@router.post("", status_code=201, openapi_extra=accepts(SubscriptionRequest, _EXAMPLE))
async def subscribe(request: Request, caller: Admin) -> SubscriptionWithSecret:
    """It hears the events recorded from now on, of every incident that the agency may see."""
    service, wanted = Notifier.of(request), await body_as(request, SubscriptionRequest)
    wanted.types = patterns_of(wanted.types)
    service.webhooks.check(wanted.url)
    made = new_recipient(service, caller.agency, kind="subscription", via=WEBHOOK, secret=new_secret(), **vars(wanted))
    await service.book.add(made)
    return SubscriptionWithSecret(**vars(made))


@router.get("")
async def list_subscriptions(request: Request, caller: Admin) -> Subscriptions:
    listed = await Notifier.of(request).book.listed("subscription", caller.agencies)
    return Subscriptions(subscriptions=[Subscription(**vars(one)) for one in listed])


@router.delete("/{subscription}", status_code=204)
async def unsubscribe(request: Request, caller: Admin, subscription: str) -> None:
    """What is still waiting for it is cancelled."""
    book = Notifier.of(request).book
    await book.remove(await book.find("subscription", subscription, caller.agencies))


@router.post(
    "/{subscription}/rotation",
    status_code=201,
    openapi_extra=accepts(RotationRequest, {"overlap_seconds": 3600}),
)
async def rotate_secret(request: Request, caller: Admin, subscription: str) -> SubscriptionWithSecret:
    book, wanted, secret = Notifier.of(request).book, await body_as(request, RotationRequest), new_secret()
    found = await book.find("subscription", subscription, caller.agencies)
    await book.change_secret(found, secret, datetime.now(UTC) + timedelta(seconds=wanted.overlap_seconds))
    return SubscriptionWithSecret(**vars(found) | {"secret": secret})


@router.post("/{subscription}/ping")
async def ping_subscription(request: Request, caller: Admin, subscription: str) -> Trial:
    """Send one signed `{"type": "ping"}` now, and say how it went. It is not retried or logged."""
    service = Notifier.of(request)
    found = await service.book.find("subscription", subscription, caller.agencies)
    ping = {"id": f"ping-{secrets.token_hex(8)}", "type": "ping", "data": {"subscription": found.id}}
    outcome = await service.webhooks.post(found, str(ping["id"]), orjson.dumps(ping).decode())
    return Trial(delivered=outcome.reason is None, reason=outcome.reason)
