"""The writes that wait for a journal, and the choice of those that share its next transaction."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..stream import Stream
from .transaction import Transaction

MAX_TRANSACTION_WEIGHT = 1000
"""Once a transaction has this many reports or events, further writes wait for the next one."""
MAX_ROUTINE_WAIT = 0.2
"""Seconds for which routine writes wait for urgent ones. After that, they get every other transaction."""

Work = Callable[[Stream[Any], Transaction], Any]


@dataclass(slots=True)
class Job:
    stream: str
    work: Work
    weight: int = 1
    urgent: bool = False
    ignores_pause: bool = False
    queued_at: float = field(default_factory=time.monotonic)
    result: asyncio.Future[Any] = field(default_factory=asyncio.Future)

    def finish(self, result: Any) -> None:
        if self.result.done():
            return
        if isinstance(result, Exception):
            self.result.set_exception(result)
        else:
            self.result.set_result(result)


class WriteQueue:
    def __init__(self) -> None:
        self.waiting: list[Job] = []
        self.under_way: list[Job] = []
        self._last_batch_was_urgent = False

    def seconds_to_give_way(self) -> float:
        """Return how long the waiting jobs can still be held back for urgent work elsewhere in the process."""
        return 0 if any(job.urgent for job in self.waiting) else self._wait_left()

    def next_batch(self) -> list[Job]:
        """Choose the next transaction's jobs. Streams with an urgent job go alone, unless others have waited too long.

        The jobs of one stream always keep their order.
        """
        routine_is_overdue = self._last_batch_was_urgent and not self._wait_left()
        urgent_streams = set() if routine_is_overdue else {job.stream for job in self.waiting if job.urgent}
        self._last_batch_was_urgent = bool(urgent_streams)
        batch: list[Job] = []
        later, weight = [], 0
        for job in self.waiting:
            if weight < MAX_TRANSACTION_WEIGHT and (job.stream in urgent_streams or not urgent_streams):
                batch.append(job)
                weight += job.weight
            else:
                later.append(job)
        self.waiting, self.under_way = later, [job for job in batch if not job.result.done()]
        return self.under_way

    def take_older_than(self, seconds: float) -> list[Job]:
        """Return the unanswered jobs that were queued longer ago than this, and let none of them go on waiting."""
        deadline = time.monotonic() - seconds
        old = [job for job in (*self.under_way, *self.waiting) if job.queued_at < deadline and not job.result.done()]
        self.waiting = [job for job in self.waiting if job.queued_at >= deadline and not job.result.done()]
        return old

    def _wait_left(self) -> float:
        """Return the seconds for which the oldest waiting job can still be held back."""
        if not self.waiting:
            return MAX_ROUTINE_WAIT
        return max(self.waiting[0].queued_at + MAX_ROUTINE_WAIT - time.monotonic(), 0)
