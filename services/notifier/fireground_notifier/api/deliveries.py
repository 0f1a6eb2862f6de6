"""The delivery log. Pages about a CISD referral are not in it."""

import secrets
from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Request

from fireground_chassis.storage.tables import insert
from fireground_chassis.web.auth import Admin, Caller, allow
from fireground_chassis.web.naming import incident_named
from fireground_chassis.web.paging import After, Limit
from fireground_contracts.problems import Invalid
from fireground_contracts.shapes import Shape

from ..outbox import TABLE
from ..service import Notifier

router = APIRouter(prefix="/v1/notifications/deliveries", tags=["deliveries"])
Status = Literal["waiting", "sent", "failed", "cancelled"]
Answerer = Annotated[Caller, allow("admin", "command", "dispatcher", "cad")]


class LoggedDelivery(Shape):
    id: str
    agency: str
    recipient: str
    """The id of a subscription or a contact."""
    via: str
    incident: str
    event: str
    """The id of the event that it carries, which is also its `webhook-id`."""
    type: str
    status: Status
    attempts: int
    reason: str | None
    """Why the last attempt failed."""
    created_at: datetime
    next_attempt_at: datetime | None
    finished_at: datetime | None
    acknowledged_at: datetime | None


class DeliveryLog(Shape):
    deliveries: list[LoggedDelivery]
    next: str | None


_SHOWN = ", ".join(name for name in LoggedDelivery.model_fields if name != "next_attempt_at")
_LOG = f"""SELECT {_SHOWN}, CASE status WHEN 'waiting' THEN due_at END AS next_attempt_at
           FROM {TABLE} WHERE referral IS NULL AND agency = ANY(%(agencies)s)"""


@router.get("")
async def list_deliveries(
    request: Request,
    caller: Admin,
    recipient: str | None = None,
    incident: str | None = None,
    status: Status | None = None,
    after: After = None,
    limit: Limit = 100,
) -> DeliveryLog:
    """Newest first. Deliveries are kept for 30 days."""
    service = Notifier.of(request)
    filters = {"recipient": recipient, "incident": incident and incident_named(incident, caller), "status": status}
    values: dict[str, Any] = filters | {"agencies": caller.agencies}
    query = _LOG + "".join(f" AND {name} = %({name})s" for name, value in filters.items() if value)
    if after:
        last = await service.outbox.find(after, caller.agencies)
        values |= {"at": last.created_at, "id": last.id}
        query += " AND (created_at, id) < (%(at)s, %(id)s)"
    rows = await service.database.records(f"{query} ORDER BY created_at DESC, id DESC LIMIT {limit + 1}", values)
    shown = [LoggedDelivery(**row) for row in rows[:limit]]
    return DeliveryLog(deliveries=shown, next=shown[-1].id if len(rows) > limit else None)


@router.post("/{delivery}/redelivery", status_code=201)
async def redeliver(request: Request, caller: Admin, delivery: str) -> LoggedDelivery:
    """Send a webhook again as a new delivery, with the same body and `webhook-id`."""
    service = Notifier.of(request)
    now = service.host.clock()
    first = await service.outbox.find(delivery, caller.agencies)
    if first.page:
        raise Invalid("delivery: is a page, and only a webhook can be sent again", field="delivery")
    await service.book.find("subscription", first.recipient, caller.agencies)
    again = replace(first, id=secrets.token_hex(12), created_at=now, due_at=now, attempts=0)
    await service.database.rows(*insert(TABLE, [vars(again)], "ON CONFLICT DO NOTHING"))
    service.courier.wake.set()
    return await _logged(service, caller, again.id)


@router.post("/{delivery}/acknowledgement")
async def acknowledge_page(request: Request, caller: Answerer, delivery: str) -> LoggedDelivery:
    """Stop a page's escalation. It does not acknowledge a mayday: only command does that."""
    service = Notifier.of(request)
    found = await service.outbox.find(delivery, caller.agencies)
    if not found.page:
        raise Invalid("delivery: is a webhook, and only a page can be acknowledged", field="delivery")
    await service.outbox.acknowledge(found, caller.name)
    return await _logged(service, caller, found.id)


async def _logged(service: Notifier, caller: Caller, delivery: str) -> LoggedDelivery:
    (row,) = await service.database.records(f"{_LOG} AND id = %(id)s", {"agencies": caller.agencies, "id": delivery})
    return LoggedDelivery(**row)
