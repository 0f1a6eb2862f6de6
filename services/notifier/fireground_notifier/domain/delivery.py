"""One message on its way to one recipient."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple, Self

from fireground_contracts import facts
from fireground_contracts.events import Event

from .recipients import Recipient
from .urgency import PAGE_PATIENCE, WEBHOOK_PATIENCE, lane_of, pause_after


class Outcome(NamedTuple):
    """Of one attempt."""

    reason: str | None = None
    """Why it failed. It goes on the timeline, so it never quotes an address or a receiver's words."""
    retry_after: float | None = None
    is_final: bool = False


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
    """Set in place of the four fields above. Such a delivery leaves no trace outside `/v1/cisd`."""
    page: str | None = None
    """Shared by the deliveries that one acknowledgement answers."""
    title: str | None = None
    token: str | None = field(default=None, repr=False)
    step: int = 0
    """Its place in an escalation."""

    @classmethod
    def to(cls, recipient: Recipient, subject: str, body: str, now: datetime, **more: Any) -> Self:
        more |= {"recipient": recipient.id, "agency": recipient.agency, "via": recipient.via}
        more.setdefault("due_at", now)
        return cls(id=digest(subject, recipient.id), body=body, created_at=now, **more)

    def next_attempt(self, outcome: Outcome, now: datetime) -> datetime | None:
        """None when it is over, one way or the other."""
        patience = PAGE_PATIENCE if self.page else WEBHOOK_PATIENCE
        is_hopeless = now > self.created_at + patience and self.attempts >= 10
        if outcome.reason is None or outcome.is_final or is_hopeless:
            return None
        return now + timedelta(seconds=pause_after(self.attempts, self.lane, outcome.retry_after))

    def ending(self, outcome: Outcome) -> facts.Notification:
        if outcome.reason:
            return facts.NotificationFailed(**self._named(), attempts=self.attempts, reason=outcome.reason)
        return facts.NotificationSent(**self._named(), attempts=self.attempts)

    def acknowledgement(self) -> facts.Notification:
        return facts.NotificationAcknowledged(**self._named())

    def _named(self) -> dict[str, Any]:
        return {"delivery": self.id} | {name: vars(self)[name] for name in ("via", "agency", "recipient", "page")}


def digest(*parts: str) -> str:
    """An id that is the same whenever the same thing is decided again."""
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:24]


def carrying(event: Event) -> dict[str, Any]:
    """A delivery's fields that come from its event."""
    about = {"incident": event.incident, "event": event.id, "type": event.type, "occurred_at": event.occurred_at}
    return about | {"lane": int(lane_of(event))}
