"""The notifier service: webhooks, pages and CISD referrals."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from fastapi import APIRouter

from fireground_chassis.host import Host
from fireground_chassis.loops import Loop
from fireground_chassis.service import Service
from fireground_chassis.turn import Turn
from fireground_contracts.chain import Chain
from fireground_contracts.events import ACCOUNTABILITY, DISPATCH, NOTIFIER, Event
from fireground_contracts.problems import Unavailable

from .address_book import AddressBook
from .courier import Courier
from .domain.delivery import Delivery, Outcome, carrying
from .domain.incident import Incident, new_chain
from .domain.recipients import Recipient
from .domain.urgency import Lane, lane_of
from .journal import PostingJournal
from .outbox import Outbox
from .webhooks import Webhooks


class Notifier(Service[Incident]):
    name = NOTIFIER
    upstream = (ACCOUNTABILITY, DISPATCH)
    migrations = Path(__file__).with_name("migrations")

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.journal: PostingJournal = PostingJournal(self)
        self.book, self.outbox = AddressBook(self.database), Outbox(self.journal)
        self.webhooks = Webhooks(host.settings.webhook_allow)
        self.courier = Courier(self.outbox, self._send)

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
        yield Loop(self.name, "pruning", self.outbox.prune, every=600, vital=False)

    async def stop(self) -> None:
        with suppress(Unavailable):
            await self.courier.stop()
        await self.webhooks.close()

    async def prepare(self, turn: Turn) -> None:
        await self.book.catch_up(turn.connection)

    def consumed(self, chain: Chain[Incident], event: Event, turn: Turn) -> None:
        for agency in chain.state.audience:
            for recipient in self.book.listeners.hearing(event, agency):
                webhook = Delivery.to(recipient, event.id, event.body.decode(), turn.now, **carrying(event))
                self.journal.post(turn, webhook, recipient)

    async def _send(self, delivery: Delivery, recipient: Recipient) -> Outcome:
        return await self.webhooks.post(recipient, delivery.event or delivery.id, delivery.body)
