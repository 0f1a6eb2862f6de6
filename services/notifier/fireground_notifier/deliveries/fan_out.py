"""Turns each event into deliveries, in the same transaction that takes the event in."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from fireground_chassis.directory import Directory
from fireground_contracts.events import Event
from fireground_contracts.facts import Urgency
from fireground_eventlog.postgres.transaction import Transaction

from ..domain.delivery import Delivery, event_fields
from ..domain.endings import call_of, ending_of
from ..domain.pages import Words, escalation, words_for
from ..domain.recipients import WEBHOOK, Recipient
from ..domain.state import NotifierState
from ..recipients.address_book import AddressBook
from .call_endings import end_call, follow_button
from .outbox import DELIVERIES, LEASE
from .sender import Sender


@dataclass(frozen=True)
class FanOut:
    book: AddressBook
    sender: Sender
    directory: Directory
    public_url: str | None

    def queue_deliveries(self, incident: NotifierState, event: Event, transaction: Transaction) -> None:
        paged_now = []
        for agency in incident.audience:
            if not (recipients := self.book.listeners.hearing(event, agency)):
                continue
            try:
                for delivery, recipient in self._address(incident, event, agency, recipients, transaction.now):
                    self._queue(transaction, delivery, recipient)
                    if delivery.page and delivery.step == 0:
                        paged_now.append(recipient.id)
            except Exception as error:  # An error in one agency's page must not cost the others theirs.
                transaction.streams[event.incident].survive(error)
        follow_button(transaction, event)
        if event.mode != "history" and (ending := ending_of(event.fact)):
            words = {agency: self._words(incident, event, agency) for agency in incident.audience}
            end_call(transaction, event, ending, words, paged_now)
            transaction.on_commit.append(self.sender.wake.set)

    def _address(
        self, incident: NotifierState, event: Event, agency: str, recipients: list[Recipient], now: datetime
    ) -> Iterator[tuple[Delivery, Recipient]]:
        about = event_fields(event)
        for subscription in (one for one in recipients if one.via == WEBHOOK):
            yield Delivery.to(subscription, event.id, event.body.decode(), now, **about), subscription
        if contacts := [one for one in recipients if one.via != WEBHOOK]:
            ending = ending_of(event.fact)
            about |= {"ending": ending.title} if ending else {"call": call_of(event.fact)}
            yield from escalation(
                contacts, event.id, self._words(incident, event, agency), self.public_url, now, **about
            )

    def _words(self, incident: NotifierState, event: Event, agency: str) -> Words:
        return words_for(event, incident, agency, self.directory.timezone_of(agency))

    def _queue(self, transaction: Transaction, delivery: Delivery, recipient: Recipient) -> None:
        # A call for help is written as already claimed by this process, which saves a round trip.
        if delivery.lane == Urgency.DISTRESS and delivery.due_at <= transaction.now:
            delivery.attempts, delivery.due_at = 1, transaction.now + LEASE
        transaction.add_row(DELIVERIES, vars(delivery))
        # The event is durable already, so its webhook need not wait for this commit. A page must: its link is a row.
        if not (delivery.via == WEBHOOK and self.sender.send_claimed(delivery, recipient, transaction.finished)):
            transaction.on_commit.append(lambda: self.sender.take(delivery, recipient))
