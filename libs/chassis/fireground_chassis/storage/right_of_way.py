"""Urgent work in one journal holds back routine work in every journal of the process, since they share a thread."""

import asyncio
from contextlib import suppress
from typing import Any


class RightOfWay:
    def __init__(self) -> None:
        self._claims: set[asyncio.Future[Any]] = set()
        self._changed = asyncio.Event()

    @property
    def is_claimed(self) -> bool:
        return bool(self._claims)

    def claim(self, work: asyncio.Future[Any]) -> None:
        """Until the work ends, however it does."""
        self._claims.add(work)
        work.add_done_callback(self._release)
        self._announce()

    async def change(self, seconds: float) -> None:
        """Wait for a claim to be made or to end, but no longer than this."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._changed.wait()

    def _release(self, work: asyncio.Future[Any]) -> None:
        self._claims.discard(work)
        self._announce()

    def _announce(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()
