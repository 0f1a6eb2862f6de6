"""One message on its way to one recipient."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple, Self

from fireground_contracts.events import Event
from fireground_contracts.facts import Urgency
from fireground_contracts.subjects.notifications import (
    Notification,
    NotificationAcknowledged,
    NotificationFailed,
    NotificationSent,
)

from .recipients import Recipient
from .urgency import PAGE_TRIED_FOR, WEBHOOK_TRIED_FOR, lane_of, pause_after

Status = Literal["waiting", "sent", "failed", "cancelled"]


class AttemptResult(NamedTuple):
    """The result of one attempt to deliver."""

    reason: str | None = None
    """Why the attempt failed, or None if it succeeded. This goes on the timeline, so it quotes no address or reply."""
    retry_after: float | None = None
    is_final: bool = False
    reached: list[str] | None = None
    """For a page, the addressees who have it by now."""


@dataclass(kw_only=True)
class Delivery:
    id: str
    recipient: str
    agency: str
    via: str
    lane: int
    body: str = field(repr=False)
    created_at: datetime
    due_at: datetime
    """When it may next be claimed: while it is being sent, the end of its lease."""
    attempts: int = 0
    incident: str | None = None
    event: str | None = None
    type: str | None = None
    occurred_at: datetime | None = None
    referral: str | None = None
    """A page about a referral has this in place of the four fields above. It shows only under `/v1/cisd`."""
    page: str | None = None
    """An id shared by the deliveries that one acknowledgement answers."""
    title: str | None = None
    token: str | None = field(default=None, repr=False)
    step: int = 0
    """Its place in an escalation."""
    call: str | None = None
    """For a page, the mayday or button press that it is about, such as `mayday 1`."""
    ending: str | None = None
    """How that call ended, once it has."""
    reached: list[str] | None = None
    """Digests of the addressees who already have this page. A retry leaves them out."""

    @property
    def should_wake(self) -> bool:
        """Whether this page is about a live call for help that is still going on."""
        return self.lane == Urgency.DISTRESS and self.ending is None

    @classmethod
    def to(cls, recipient: Recipient, subject: str, body: str, now: datetime, **more: Any) -> Self:
        more |= {"recipient": recipient.id, "agency": recipient.agency, "via": recipient.via}
        more.setdefault("due_at", now)
        return cls(id=stable_id(subject, recipient.id), body=body, created_at=now, **more)

    def next_attempt(self, outcome: AttemptResult, now: datetime) -> datetime | None:
        """Return when to try again, or None if the delivery has succeeded or is given up."""
        tried_for = PAGE_TRIED_FOR if self.page else WEBHOOK_TRIED_FOR
        is_hopeless = now > self.created_at + tried_for and self.attempts >= 10
        if outcome.reason is None or outcome.is_final or is_hopeless:
            return None
        return now + timedelta(seconds=pause_after(self.attempts, self.lane, outcome.retry_after))

    def last_event(self, outcome: AttemptResult) -> Notification:
        if outcome.reason:
            return NotificationFailed(**self._named(), attempts=self.attempts, reason=outcome.reason)
        return NotificationSent(**self._named(), attempts=self.attempts)

    def acknowledgement(self) -> Notification:
        return NotificationAcknowledged(**self._named())

    def _named(self) -> dict[str, Any]:
        return {"delivery": self.id} | {name: vars(self)[name] for name in ("via", "agency", "recipient", "page")}


def stable_id(*parts: str) -> str:
    """Make an id that is the same whenever the same thing is decided again."""
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:24]


def event_fields(event: Event) -> dict[str, Any]:
    """Return the fields of a delivery that come from its event."""
    about = {"incident": event.incident, "event": event.id, "type": event.type, "occurred_at": event.occurred_at}
    return about | {"lane": int(lane_of(event))}
