"""The chains that a journal keeps at hand, so that a write need not fold its incident again."""

import asyncio
import time
from collections import OrderedDict
from collections.abc import Collection
from typing import TYPE_CHECKING, Generic, TypeVar

from fireground_contracts.chain import Chain

from . import store

if TYPE_CHECKING:
    from ..service import Service

S = TypeVar("S")
KEPT_STREAMS, KEPT_EVENTS = 500, 150_000
IN_USE = 10.0
"""Seconds after its last use for which a chain is kept whatever the limits: a busy one would only be folded again."""
FOLDED_AT_A_TIME = 500


class Folded(Generic[S]):
    """Any chain may be forgotten at any time, since each turn and each read first catches its own up."""

    def __init__(self, service: "Service[S]") -> None:
        self._service = service
        self._chains: dict[str, Chain[S]] = {}
        self._used_at: OrderedDict[str, float] = OrderedDict()
        self._loading: dict[str, asyncio.Task[None]] = {}

    def __contains__(self, stream: str) -> bool:
        return stream in self._chains

    def chain(self, stream: str) -> Chain[S]:
        """An empty one, if it is not at hand."""
        if stream not in self._chains:
            self._chains[stream] = self._service.new_chain(stream)
        self._used_at[stream] = time.monotonic()
        self._used_at.move_to_end(stream)
        return self._chains[stream]

    async def warm(self, streams: Collection[str]) -> None:
        """Fold streams that are not at hand, without holding up any writer."""
        cold = [stream for stream in streams if stream not in self._chains]
        if unasked := [stream for stream in cold if stream not in self._loading]:
            self._loading |= dict.fromkeys(unasked, asyncio.create_task(self._load(unasked)))
        for loading in {self._loading[stream] for stream in cold}:
            await asyncio.shield(loading)

    def forget(self, streams: Collection[str] | None = None) -> None:
        """These, or all."""
        for stream in list(self._chains) if streams is None else streams:
            self._chains.pop(stream, None)
            self._used_at.pop(stream, None)

    async def _load(self, streams: list[str]) -> None:
        service = self._service
        try:
            chains = {stream: service.new_chain(stream) for stream in streams}
            rows = await service.database.rows(*store.tails(service.name, chains))
            if rows:
                await service.directory.refresh()
            for start in range(0, len(rows), FOLDED_AT_A_TIME):
                store.fold(chains, rows[start : start + FOLDED_AT_A_TIME])
                await asyncio.sleep(0)
            self._make_room()
            for stream, chain in chains.items():
                self._chains.setdefault(stream, chain)
                self.chain(stream)
        finally:
            for stream in streams:
                del self._loading[stream]

    def _make_room(self) -> None:
        events = sum(chain.version for chain in self._chains.values())
        while len(self._chains) > KEPT_STREAMS or events > KEPT_EVENTS:
            oldest, used_at = next(iter(self._used_at.items()))
            if time.monotonic() - used_at < IN_USE:
                return
            events -= self._chains[oldest].version
            self.forget([oldest])
