"""Lets urgent work in one journal hold back routine work in every journal of the process, since they share a thread."""

import asyncio
from contextlib import suppress
from typing import Any


class UrgentWork:
    def __init__(self) -> None:
        self._pending: set[asyncio.Future[Any]] = set()
        self._changed = asyncio.Event()

    @property
    def is_under_way(self) -> bool:
        return bool(self._pending)

    def add(self, work: asyncio.Future[Any]) -> None:
        """Count this work as under way until it ends, whether it succeeds or fails."""
        self._pending.add(work)
        work.add_done_callback(self._remove)
        self._wake_waiters()

    async def wait_for_change(self, seconds: float) -> None:
        """Wait until urgent work begins or ends, but no longer than this."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._changed.wait()

    def _remove(self, work: asyncio.Future[Any]) -> None:
        self._pending.discard(work)
        self._wake_waiters()

    def _wake_waiters(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()
