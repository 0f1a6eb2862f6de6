"""Background loops that outlive their own errors, and say when they have stopped making progress."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from . import metrics
from .logs import log, log_fault

STALLED_AFTER = 10.0
"""Seconds without progress after which a loop counts as stalled."""


@dataclass
class Loop:
    """Calls `step` every so many seconds, when `wake` is set, and at once again whenever `step` returns true."""

    service: str
    name: str
    step: Callable[[], Awaitable[object]]
    every: float
    vital: bool = True
    """Whether a mayday could go unheard while this is stalled."""
    wake: asyncio.Event = field(default_factory=asyncio.Event)
    progressed_at: float = field(default_factory=time.monotonic)
    waits_for_database: bool = False

    @property
    def seconds_overdue(self) -> float:
        return time.monotonic() - self.progressed_at - self.every

    @property
    def stalled(self) -> bool:
        return self.seconds_overdue > STALLED_AFTER

    async def run(self, is_outage: Callable[[Exception], bool]) -> None:
        """Run until cancelled. `is_outage` tells a database that is away from a fault of the loop's own."""
        metrics.STALLED.labels(self.service, self.name, str(self.vital).lower()).set_function(lambda: self.stalled)
        failing = False
        while True:
            self.wake.clear()
            try:
                more = await self.step()
            except Exception as error:
                self.waits_for_database = is_outage(error)
                if not failing and self.waits_for_database:
                    log.warning("waiting for the database", service=self.service, loop=self.name)
                elif not failing:
                    log_fault(self.service, self.name, error)
                failing = True
                await asyncio.sleep(0.25)
                continue
            if failing:
                log.info("running again", service=self.service, loop=self.name)
            self.progressed_at, self.waits_for_database, failing = time.monotonic(), False, False
            if more:
                await asyncio.sleep(0)
                continue
            alarm = asyncio.get_running_loop().call_later(self.every, self.wake.set)
            await self.wake.wait()
            alarm.cancel()
