"""What became of the webhooks and pages about an incident."""

from ..facts import Fact
from ..wording import Names


class Notification(Fact):
    delivery: str
    via: str
    """`webhook`, or the kind of page."""
    agency: str
    recipient: str
    """The id of a subscription or a contact, never an address."""
    page: str | None = None
    """An id that all the deliveries of one escalation share. It is null for a webhook."""


class NotificationSent(Notification):
    """A receiver took an event."""

    event_type = "notification.sent"

    attempts: int = 1

    def sentence(self, names: Names) -> str:
        return f"Notified {self.agency} by {self.via}"


class NotificationFailed(Notification):
    """An event could not be delivered."""

    event_type = "notification.failed"

    attempts: int = 1
    reason: str

    def sentence(self, names: Names) -> str:
        return f"Could not notify {self.agency} by {self.via}: {self.reason}"


class NotificationAcknowledged(Notification):
    """A person answered a page."""

    event_type = "notification.acknowledged"

    def sentence(self, names: Names) -> str:
        return f"A page to {self.agency} is acknowledged"
