"""The delivery log. Pages about a CISD referral are not in it."""

import secrets
from dataclasses import replace
from datetime import datetime
from typing import Annotated

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import Admin, allow
from fireground_chassis.http.paging import After, Limit
from fireground_chassis.http.routing import new_router
from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Invalid
from fireground_eventlog.postgres.statements import insert, where

from ..context import Context, ContextDep
from ..domain.delivery import Status
from .outbox import DELIVERIES

router = new_router(prefix="/v1/notifications/deliveries", tags=["deliveries"])
PageAcknowledger = Annotated[Caller, allow("admin", "command", "dispatcher", "cad")]


class LoggedDelivery(OutputModel):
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


class DeliveryLog(OutputModel):
    deliveries: list[LoggedDelivery]
    next: str | None


_SHOWN = ", ".join(name for name in LoggedDelivery.model_fields if name != "next_attempt_at")
_LOG = f"""SELECT {_SHOWN}, CASE status WHEN 'waiting' THEN due_at END AS next_attempt_at
           FROM {DELIVERIES} WHERE referral IS NULL"""


@router.get("")
async def list_deliveries(
    service: ContextDep,
    caller: Admin,
    recipient: str | None = None,
    incident: str | None = None,
    status: Status | None = None,
    after: After = None,
    limit: Limit = 100,
) -> DeliveryLog:
    """Lists deliveries, newest first. They are kept for 30 days."""
    last = await service.outbox.find(after, caller.agencies) if after else None
    conditions, values = where(
        {
            "agency = ANY(%s)": caller.agencies,
            "recipient = %s": recipient or None,
            "incident = %s": caller.incident_named(incident) if incident else None,
            "status = %s": status,
            "(created_at, id) < (%s, %s)": last and (last.created_at, last.id),
        }
    )
    query = f"{_LOG} AND {conditions} ORDER BY created_at DESC, id DESC LIMIT {limit + 1}"
    rows = await service.database.records(query, values)
    shown = [LoggedDelivery(**row) for row in rows[:limit]]
    return DeliveryLog(deliveries=shown, next=shown[-1].id if len(rows) > limit else None)


@router.post("/{delivery}/redelivery", status_code=201)
async def redeliver(service: ContextDep, caller: Admin, delivery: str) -> LoggedDelivery:
    """Sends a webhook again as a new delivery, with the same body and `webhook-id`."""
    now = service.clock()
    first = await service.outbox.find(delivery, caller.agencies)
    if first.page:
        raise Invalid("delivery: is a page, and only a webhook can be sent again", field="delivery")
    await service.book.find("subscription", first.recipient, caller.agencies)
    again = replace(first, id=secrets.token_hex(12), created_at=now, due_at=now, attempts=0)
    await service.database.rows(*insert(DELIVERIES, [vars(again)], "ON CONFLICT DO NOTHING"))
    service.sender.wake.set()
    return await _logged(service, again.id)


@router.post("/{delivery}/acknowledgement")
async def acknowledge_page(service: ContextDep, caller: PageAcknowledger, delivery: str) -> LoggedDelivery:
    """Stops a page's escalation. It does not acknowledge a mayday: only command does that."""
    found = await service.outbox.find(delivery, caller.agencies)
    if not found.page:
        raise Invalid("delivery: is a webhook, and only a page can be acknowledged", field="delivery")
    await service.outbox.acknowledge(found, caller.name)
    return await _logged(service, found.id)


async def _logged(service: Context, delivery: str) -> LoggedDelivery:
    (row,) = await service.database.records(f"{_LOG} AND id = %s", [delivery])
    return LoggedDelivery(**row)
