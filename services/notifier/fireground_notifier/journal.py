"""A journal that hands deliveries over as soon as they are committed."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from fireground_chassis.journal import Journal
from fireground_chassis.turn import Turn
from fireground_contracts.chain import Chain

from .domain.delivery import Delivery
from .domain.incident import Incident
from .domain.recipients import Recipient
from .domain.urgency import Lane
from .outbox import LEASE, TABLE

if TYPE_CHECKING:
    from .service import Notifier

T = TypeVar("T")


class PostingJournal(Journal[Incident]):
    """The journal's listeners hear only of commits that hold events, and most of the notifier's hold none."""

    service: "Notifier"
    _posted: list[tuple[Delivery, Recipient]]
    """By the work that is running."""

    def post(self, turn: Turn, delivery: Delivery, recipient: Recipient) -> None:
        """A call for help is written already claimed by this process."""
        if delivery.lane == Lane.DISTRESS and delivery.due_at <= turn.now:
            delivery.attempts, delivery.due_at = 1, turn.now + LEASE
        turn.add(TABLE, vars(delivery))
        self._posted.append((delivery, recipient))

    async def write(
        self, stream: str, work: Callable[[Chain[Incident], Turn], T], weight: int = 1, urgent: bool = False
    ) -> T:
        def posting(chain: Chain[Incident], turn: Turn) -> tuple[T, list[tuple[Delivery, Recipient]]]:
            self._posted = []
            return work(chain, turn), self._posted

        answer, posted = await super().write(stream, posting, weight, urgent)
        self.service.courier.take(posted)
        return answer
