"""The notifier service: webhooks, pages and CISD referrals."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from fastapi import APIRouter

from fireground_chassis.host import Host
from fireground_chassis.logs import fault
from fireground_chassis.loops import Loop
from fireground_chassis.service import Service
from fireground_chassis.storage.turn import Turn
from fireground_contracts.chain import Chain
from fireground_contracts.events import ACCOUNTABILITY, DISPATCH, NOTIFIER, Event
from fireground_contracts.problems import Unavailable

from .address_book import AddressBook
from .courier import Courier
from .domain.delivery import Delivery, Outcome, carrying
from .domain.incident import Incident, new_chain
from .domain.pages import escalation, words_for
from .domain.recipients import WEBHOOK, Recipient
from .domain.urgency import Lane, lane_of
from .outbox import LEASE, TABLE, Outbox
from .pager import Pager
from .referrals import Referrals
from .webhooks import Webhooks


class Notifier(Service[Incident]):
    name = NOTIFIER
    upstream = (ACCOUNTABILITY, DISPATCH)
    migrations = Path(__file__).with_name("migrations")
    question = "SELECT edition FROM notifier.edition"

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.book, self.outbox = AddressBook(self.database), Outbox(self.journal)
        self.webhooks, self.pager = Webhooks(host.settings.webhook_allow), Pager(host.settings.webhook_allow)
        self.courier = Courier(self.outbox, self._send)
        self.referrals = Referrals(self)

    @classmethod
    def routers(cls) -> Sequence[APIRouter]:
        from .api import ROUTERS

        return ROUTERS

    def fresh_chain(self, stream: str) -> Chain[Incident]:
        return new_chain(stream)

    def is_urgent(self, event: Event) -> bool:
        return lane_of(event) != Lane.ROUTINE

    def loops(self) -> Iterator[Loop]:
        yield from super().loops()
        yield Loop(self.name, "deliveries", self.courier.step, every=0.25, wake=self.courier.wake)
        yield Loop(self.name, "pager", self._keep_pager_ready, every=5, vital=False)
        yield Loop(self.name, "referrals", self.referrals.step, every=1, vital=False, wake=self.referrals.wake)
        yield Loop(self.name, "pruning", self.outbox.prune, every=600, vital=False)

    async def stop(self) -> None:
        with suppress(Unavailable):
            await self.courier.stop()
        await self.webhooks.close()
        await self.pager.close()

    async def prepare(self, turn: Turn) -> None:
        await self.book.catch_up(turn.answer[0]["edition"], turn.connection)

    def consumed(self, chain: Chain[Incident], event: Event, turn: Turn) -> None:
        self.referrals.note(chain.state, event, turn)
        for agency in chain.state.audience:
            if not (hearing := self.book.listeners.hearing(event, agency)):
                continue
            try:
                for delivery, recipient in self._addressed(chain.state, event, agency, hearing, turn.now):
                    self._post(turn, delivery, recipient)
            except Exception as error:  # A fault in one agency's page must not cost the others theirs.
                fault(self.name, "addressing", error, incident=event.incident)

    def _post(self, turn: Turn, delivery: Delivery, recipient: Recipient) -> None:
        """A call for help is written already claimed by this process."""
        if delivery.lane == Lane.DISTRESS and delivery.due_at <= turn.now:
            delivery.attempts, delivery.due_at = 1, turn.now + LEASE
        turn.add(TABLE, vars(delivery))
        # The event is durable already, so its webhook need not wait for this commit. A page must: its link is a row.
        if not (delivery.via == WEBHOOK and self.courier.send_claimed(delivery, recipient, turn.over)):
            turn.afterwards.append(lambda: self.courier.take(delivery, recipient))

    def _addressed(
        self, incident: Incident, event: Event, agency: str, hearing: list[Recipient], now: datetime
    ) -> Iterator[tuple[Delivery, Recipient]]:
        about = carrying(event)
        for subscription in (one for one in hearing if one.via == WEBHOOK):
            yield Delivery.to(subscription, event.id, event.body.decode(), now, **about), subscription
        if contacts := [one for one in hearing if one.via != WEBHOOK]:
            words = words_for(event, incident, agency, self.directory.timezone_of(agency))
            yield from escalation(contacts, event.id, words, self.host.settings.public_url, now, **about)

    async def _send(self, delivery: Delivery, recipient: Recipient) -> Outcome:
        if recipient.via == WEBHOOK:
            return await self.webhooks.post(recipient, delivery.event or delivery.id, delivery.body)
        return await self.pager.page(recipient.url, delivery.title or "", delivery.body)

    async def _keep_pager_ready(self) -> None:
        """It takes seconds to start, which a mayday must not wait for."""
        if await self.database.rows("SELECT FROM notifier.recipients WHERE via <> %s LIMIT 1", [WEBHOOK]):
            await self.pager.start()
