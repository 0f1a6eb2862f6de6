"""Keeps streams in memory, so that a write need not replay its incident from the start."""

import asyncio
import time
from collections import OrderedDict
from collections.abc import Collection
from typing import Generic, TypeVar

from ..stream import Stream
from .database import Database
from .rows import replay_rows, select_unreplayed
from .spec import JournalSpec

S = TypeVar("S")
MAX_STREAMS, MAX_EVENTS = 500, 25_000
IN_USE_SECONDS = 10.0
"""A stream used this recently is kept whatever the limits, since it would only be replayed again."""
REPLAYED_AT_A_TIME = 500


class StreamCache(Generic[S]):
    """Any stream may be dropped at any time, because every write and every read first brings its own up to date."""

    def __init__(self, spec: JournalSpec[S], database: Database) -> None:
        self._spec, self._database = spec, database
        self._streams: dict[str, Stream[S]] = {}
        self._used_at: OrderedDict[str, float] = OrderedDict()
        self._loading: dict[str, asyncio.Task[None]] = {}
        database.on_reconnect.append(self.drop)

    def __contains__(self, name: str) -> bool:
        return name in self._streams

    def get(self, name: str) -> Stream[S]:
        """Return the cached stream, or a new and empty one."""
        if name not in self._streams:
            self._streams[name] = self._spec.empty_stream(name)
        self._used_at[name] = time.monotonic()
        self._used_at.move_to_end(name)
        return self._streams[name]

    async def load(self, names: Collection[str]) -> None:
        """Replay the streams that are not cached. This takes no lock, so it holds up no writer."""
        missing = [name for name in names if name not in self._streams]
        if not_begun := [name for name in missing if name not in self._loading]:
            self._loading |= dict.fromkeys(not_begun, asyncio.create_task(self._replay(not_begun)))
        for loading in {self._loading[name] for name in missing}:
            await asyncio.shield(loading)

    def drop(self, names: Collection[str] | None = None) -> None:
        """Drop these streams, or all of them."""
        for name in list(self._streams) if names is None else names:
            self._streams.pop(name, None)
            self._used_at.pop(name, None)

    async def _replay(self, names: list[str]) -> None:
        try:
            generation = self._database.generation
            streams = {name: self._spec.empty_stream(name) for name in names}
            rows = await self._database.rows(*select_unreplayed(self._spec.schema, streams))
            if rows:
                await self._spec.before_replay()
            for start in range(0, len(rows), REPLAYED_AT_A_TIME):
                replay_rows(streams, rows[start : start + REPLAYED_AT_A_TIME])
                await asyncio.sleep(0)
            if generation != self._database.generation:
                return  # These rows may have come from a server that has since been replaced.
            self._make_room()
            for name, stream in streams.items():
                self._streams.setdefault(name, stream)
                self.get(name)
        finally:
            for name in names:
                del self._loading[name]

    def _make_room(self) -> None:
        events = sum(stream.version for stream in self._streams.values())
        while len(self._streams) > MAX_STREAMS or events > MAX_EVENTS:
            oldest, used_at = next(iter(self._used_at.items()))
            if time.monotonic() - used_at < IN_USE_SECONDS:
                return
            events -= self._streams[oldest].version
            self.drop([oldest])
