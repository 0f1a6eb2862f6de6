"""Webhook subscriptions. A URL may hold a token, so neither it nor the secret is ever shown again."""

import secrets
from datetime import UTC, datetime, timedelta
from typing import Annotated

import orjson
from fastapi import Body
from pydantic import Field

from fireground_chassis.auth.dependencies import Admin
from fireground_chassis.http.routing import new_router
from fireground_contracts.fields import NotBoolean
from fireground_contracts.models import InputModel, OutputModel

from ..context import ContextDep
from ..domain.recipients import WEBHOOK, patterns_of
from ..recipients.schemas import Name, Patterns, Trial, Url
from .client import new_secret

router = new_router(prefix="/v1/notifications/subscriptions", tags=["webhooks"])
_EXAMPLE = {"name": "CAD", "url": "https://cad.example/fireground", "types": ["mayday.*", "alarm.upgraded"]}


class SubscriptionRequest(InputModel):
    url: Url
    types: Patterns
    """Event types, or patterns such as `mayday.*`."""
    drills: bool = False
    """Hear of drills as well as live incidents."""
    name: Name | None = None
    """A name to recognise the subscription by, since its URL is not shown again."""


class RotationRequest(InputModel):
    overlap_seconds: Annotated[int, Field(ge=0, le=7 * 86_400), NotBoolean] = 86_400
    """How long each webhook is signed with the old secret too. Give 0 for one that has leaked."""


class Subscription(OutputModel):
    id: str
    agency: str
    name: str | None
    types: list[str]
    drills: bool
    created_at: datetime


class SubscriptionWithSecret(Subscription):
    secret: str
    """The secret that signs the webhooks. It is shown only this once."""


class Subscriptions(OutputModel):
    subscriptions: list[Subscription]


@router.post("", status_code=201)
async def subscribe(
    service: ContextDep, caller: Admin, wanted: Annotated[SubscriptionRequest, Body(examples=[_EXAMPLE])]
) -> SubscriptionWithSecret:
    """Subscribes to the events that are recorded from now on, of every incident that the agency may see."""
    wanted.types = patterns_of(wanted.types)
    service.webhooks.check(wanted.url)
    made = await service.book.add(caller.agency, "subscription", via=WEBHOOK, secret=new_secret(), **vars(wanted))
    return SubscriptionWithSecret(**vars(made))


@router.get("")
async def list_subscriptions(service: ContextDep, caller: Admin) -> Subscriptions:
    listed = await service.book.listed("subscription", caller.agencies)
    return Subscriptions(subscriptions=[Subscription(**vars(one)) for one in listed])


@router.delete("/{subscription}", status_code=204)
async def unsubscribe(service: ContextDep, caller: Admin, subscription: str) -> None:
    """Ends a subscription, and cancels the deliveries that are still waiting for it."""
    book = service.book
    await book.remove(await book.find("subscription", subscription, caller.agencies))


@router.post("/{subscription}/rotation", status_code=201)
async def rotate_secret(
    service: ContextDep,
    caller: Admin,
    subscription: str,
    wanted: Annotated[RotationRequest, Body(examples=[{"overlap_seconds": 3600}])],
) -> SubscriptionWithSecret:
    book, secret = service.book, new_secret()
    found = await book.find("subscription", subscription, caller.agencies)
    await book.change_secret(found, secret, datetime.now(UTC) + timedelta(seconds=wanted.overlap_seconds))
    return SubscriptionWithSecret(**vars(found) | {"secret": secret})


@router.post("/{subscription}/ping")
async def ping_subscription(service: ContextDep, caller: Admin, subscription: str) -> Trial:
    """Sends one signed `{"type": "ping"}` now, and says how it went. It is not retried or logged."""
    found = await service.book.find("subscription", subscription, caller.agencies)
    ping = {"id": f"ping-{secrets.token_hex(8)}", "type": "ping", "data": {"subscription": found.id}}
    outcome = await service.webhooks.post(found, str(ping["id"]), orjson.dumps(ping).decode())
    return Trial(delivered=outcome.reason is None, reason=outcome.reason)
