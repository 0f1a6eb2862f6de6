"""Turns each event into deliveries, in the same transaction that takes the event in."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from fireground_chassis.directory import Directory
from fireground_contracts.events import Event
from fireground_contracts.facts import Urgency
from fireground_contracts.names import NOTIFIER
from fireground_eventlog.postgres.transaction import Transaction
from fireground_runtime.logs import log_fault

from ..domain.delivery import Delivery, event_fields
from ..domain.pages import escalation, words_for
from ..domain.recipients import WEBHOOK, Recipient
from ..domain.state import NotifierState
from ..recipients.address_book import AddressBook
from .outbox import DELIVERIES, LEASE
from .sender import Sender


@dataclass(frozen=True)
class FanOut:
    book: AddressBook
    sender: Sender
    directory: Directory
    public_url: str | None

    def queue_deliveries(self, incident: NotifierState, event: Event, transaction: Transaction) -> None:
        for agency in incident.audience:
            if not (recipients := self.book.listeners.hearing(event, agency)):
                continue
            try:
                for delivery, recipient in self._address(incident, event, agency, recipients, transaction.now):
                    self._queue(transaction, delivery, recipient)
            except Exception as error:  # An error in one agency's page must not cost the others theirs.
                log_fault(NOTIFIER, "addressing", error, incident=event.incident)

    def _address(
        self, incident: NotifierState, event: Event, agency: str, recipients: list[Recipient], now: datetime
    ) -> Iterator[tuple[Delivery, Recipient]]:
        about = event_fields(event)
        for subscription in (one for one in recipients if one.via == WEBHOOK):
            yield Delivery.to(subscription, event.id, event.body.decode(), now, **about), subscription
        if contacts := [one for one in recipients if one.via != WEBHOOK]:
            words = words_for(event, incident, agency, self.directory.timezone_of(agency))
            yield from escalation(contacts, event.id, words, self.public_url, now, **about)

    def _queue(self, transaction: Transaction, delivery: Delivery, recipient: Recipient) -> None:
        # A call for help is written as already claimed by this process, which saves a round trip.
        if delivery.lane == Urgency.DISTRESS and delivery.due_at <= transaction.now:
            delivery.attempts, delivery.due_at = 1, transaction.now + LEASE
        transaction.add_row(DELIVERIES, vars(delivery))
        # The event is durable already, so its webhook need not wait for this commit. A page must: its link is a row.
        if not (delivery.via == WEBHOOK and self.sender.send_claimed(delivery, recipient, transaction.finished)):
            transaction.on_commit.append(lambda: self.sender.take(delivery, recipient))
