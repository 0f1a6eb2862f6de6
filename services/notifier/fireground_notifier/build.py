"""Builds the notifier service: webhooks, pages and CISD referrals."""

from contextlib import suppress
from pathlib import Path

from fireground_chassis.service import Resources, Service
from fireground_contracts.events import SELF_TEST, Event
from fireground_contracts.facts import Urgency
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH, NOTIFIER
from fireground_contracts.problems import Unavailable
from fireground_eventlog.inbox import Inbox
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.spec import JournalSpec
from fireground_eventlog.postgres.transaction import Transaction
from fireground_runtime.loops import Loop

from .cisd import referring
from .cisd import routes as cisd
from .cisd.readers import Readers
from .cisd.referrals import Referrals
from .context import Context
from .deliveries import routes as deliveries
from .deliveries.fan_out import FanOut
from .deliveries.outbox import Outbox
from .deliveries.sender import Sender
from .domain.delivery import AttemptResult, Delivery
from .domain.recipients import WEBHOOK, Recipient
from .domain.state import NotifierState, new_stream
from .domain.urgency import lane_of
from .pages import links
from .pages import routes as pages
from .pages.pager import Pager
from .recipients.address_book import AddressBook
from .webhooks import routes as subscriptions
from .webhooks.client import Webhooks

ROUTERS = [module.router for module in (subscriptions, deliveries, pages, links, referring, cisd)]


def build(resources: Resources) -> Service:
    clock, database, directory, settings = resources.clock, resources.database, resources.directory, resources.settings
    book = AddressBook(database, clock)
    spec = JournalSpec(NOTIFIER, new_stream, directory.refresh, prefetches=[directory.prefetch, book.prefetch])
    journal = Journal(spec, database, clock, resources.urgent_work)
    webhooks, pager = Webhooks(settings.webhook_allow), Pager(settings.webhook_allow)

    async def send(delivery: Delivery, recipient: Recipient) -> AttemptResult:
        if recipient.agency == SELF_TEST:
            return AttemptResult()
        if recipient.via == WEBHOOK:
            return await webhooks.post(recipient, delivery.event or delivery.id, delivery.body)
        return await pager.page(
            recipient.url, delivery.title or "", delivery.body, delivery.should_wake, delivery.reached
        )

    outbox = Outbox(journal)
    sender = Sender(outbox, send)
    fan_out = FanOut(book, sender, directory, settings.public_url)
    referrals = Referrals(database, resources.slow_database, directory, clock, settings.public_url, sender.wake.set)
    readers = Readers(database, directory, clock, sender.wake.set)

    def on_event(incident: NotifierState, event: Event, transaction: Transaction) -> None:
        referrals.note_recommendation(incident, event, transaction)
        fan_out.queue_deliveries(incident, event, transaction)

    async def keep_pager_ready() -> None:
        """Start the pager before it is needed. It takes seconds to start, which a mayday must not wait for."""
        if await book.has_anyone_to_page():
            await pager.start()

    async def stop() -> None:
        with suppress(Unavailable):
            await sender.stop()
        await webhooks.close()
        await pager.close()

    inbox = Inbox(journal, (ACCOUNTABILITY, DISPATCH), lambda event: lane_of(event) != Urgency.ROUTINE, on_event)
    return Service(
        name=NOTIFIER,
        migrations=Path(__file__).with_name("migrations"),
        journal=journal,
        inbox=inbox,
        context=Context(
            clock, database, directory, journal, inbox, book, outbox, sender, webhooks, pager, referrals, readers
        ),
        loops=[
            Loop(NOTIFIER, "deliveries", sender.step, every=0.25, wake=sender.wake),
            Loop(NOTIFIER, "pager", keep_pager_ready, every=5, vital=False),
            Loop(NOTIFIER, "referrals", referrals.step, every=1, vital=False, wake=referrals.wake),
            Loop(NOTIFIER, "referral readers", readers.register_new_keys, every=1, vital=False),
            Loop(NOTIFIER, "stuck calls", outbox.flag_stuck_calls, every=1, vital=False),
            Loop(NOTIFIER, "pruning", outbox.prune, every=600, vital=False),
        ],
        stop=stop,
    )
