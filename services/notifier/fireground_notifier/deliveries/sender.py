"""Sends what is due, with a bounded number in flight for each recipient and lane."""

import asyncio
import time
from collections import Counter
from collections.abc import Awaitable, Callable
from datetime import timedelta

from fireground_contracts.events import SELF_TEST
from fireground_contracts.names import NOTIFIER
from fireground_contracts.problems import Unavailable
from fireground_runtime import metrics
from fireground_runtime.logs import log_fault

from ..domain.delivery import AttemptResult, Delivery
from ..domain.recipients import Recipient
from .outbox import LEASE, Outbox

SLOTS = 8
FIRST_ATTEMPT_SLOTS = 32
"""A new call for help has more slots, so that it does not wait even for the retries of earlier ones."""
RENEWED_EVERY = 1.5


class Sender:
    def __init__(self, outbox: Outbox, send: Callable[[Delivery, Recipient], Awaitable[AttemptResult]]) -> None:
        self.wake = asyncio.Event()
        self._outbox, self._send = outbox, send
        self._busy: Counter[tuple[str, int]] = Counter()
        self._leased: dict[str, Delivery] = {}
        self._renewing = asyncio.Lock()
        self._renewed_at = 0.0
        self._unsent: list[Delivery] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._results = {result: metrics.DELIVERIES.labels(NOTIFIER, result) for result in ("sent", "retry", "failed")}

    def send_claimed(self, delivery: Delivery, recipient: Recipient, written: asyncio.Event | None = None) -> bool:
        """Send a delivery now if this process has claimed it and has a slot, and return whether it did.

        The result is recorded only once `written` is set, when the delivery's row exists.
        """
        if not delivery.attempts or self._busy[recipient.id, delivery.lane] >= FIRST_ATTEMPT_SLOTS:
            return False
        if delivery.id not in self._leased:
            self._launch(delivery, recipient, written)
        return True

    def take(self, delivery: Delivery, recipient: Recipient) -> None:
        """Take a delivery that this process has just written. One that is claimed already is sent at once."""
        if self.send_claimed(delivery, recipient):
            return
        if delivery.attempts:
            self._unsent.append(delivery)
        self.wake.set()

    async def step(self) -> None:
        if self._unsent:
            unsent, self._unsent = self._unsent, []
            await self._outbox.hold(unsent, timedelta(0))
        if self._leased and time.monotonic() - self._renewed_at > RENEWED_EVERY:
            async with self._renewing:
                self._renewed_at = time.monotonic()
                await self._outbox.hold(list(self._leased.values()), LEASE)
        for delivery, recipient in await self._outbox.claim(self._busy, SLOTS):
            if sending := self._leased.get(delivery.id):
                sending.attempts = delivery.attempts  # Its lease ran out while this process stood still.
            else:
                self._launch(delivery, recipient)

    async def stop(self) -> None:
        """Let quick attempts finish, and hand the rest to whoever runs next."""
        if self._tasks:
            await asyncio.wait(self._tasks, timeout=1)
        unfinished = [*self._leased.values(), *self._unsent]
        for task in self._tasks:
            task.cancel()
        if unfinished:
            await self._outbox.hold(unfinished, timedelta(0))

    def _launch(self, delivery: Delivery, recipient: Recipient, written: asyncio.Event | None = None) -> None:
        self._busy[recipient.id, delivery.lane] += 1
        self._leased[delivery.id] = delivery
        task = asyncio.create_task(self._deliver(delivery, recipient, written))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _deliver(self, delivery: Delivery, recipient: Recipient, written: asyncio.Event | None) -> None:
        try:
            outcome = await self._attempt(delivery, recipient)
            if written:
                await written.wait()
            await self._record(delivery, outcome)
        except Unavailable:
            pass  # Its lease runs out, and it is sent again.
        except Exception as error:
            log_fault(NOTIFIER, "delivering", error)
        finally:
            if self._leased.get(delivery.id) is delivery:
                del self._leased[delivery.id]

    async def _attempt(self, delivery: Delivery, recipient: Recipient) -> AttemptResult:
        try:
            return await self._send(delivery, recipient)
        except Exception as error:
            log_fault(NOTIFIER, "sending", error)
            return AttemptResult("the notifier has a fault")
        finally:
            self._busy -= Counter([(recipient.id, delivery.lane)])
            self.wake.set()

    async def _record(self, delivery: Delivery, outcome: AttemptResult) -> None:
        now = self._outbox.clock()
        if outcome.reason and delivery.page:
            await self._outbox.escalate(delivery)
        if again_at := delivery.next_attempt(outcome, now):
            # A renewal that is under way must not land after the retry's time, and put it off.
            async with self._renewing:
                self._leased.pop(delivery.id, None)
            await self._outbox.retry(delivery, outcome, again_at)
        else:
            await self._outbox.finish(delivery, outcome)
        if not (delivery.referral or delivery.agency == SELF_TEST):
            self._results["retry" if again_at else "failed" if outcome.reason else "sent"].inc()
