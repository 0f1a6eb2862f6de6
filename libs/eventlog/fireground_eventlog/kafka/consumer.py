"""Consumes the events topic in a service's own consumer group."""

import math
import time
from collections.abc import Awaitable, Callable, Collection
from contextlib import suppress
from typing import Any

from fireground_runtime import metrics
from fireground_runtime.logs import log

from ..stream import Entry
from . import records
from .failures import cause_of
from .threads import OwnThread
from .topics import Topics


class Consumer:
    """Kafka's offsets only say where to resume. The inbox prevents repeats, in the same commit as their effects."""

    def __init__(
        self,
        service: str,
        topics: Topics,
        take: Callable[[list[Entry]], Awaitable[None]],
        ignored: Collection[str],
    ) -> None:
        """`take` is the inbox's. Records whose source is in `ignored` are skipped without being parsed."""
        self.service, self.topics, self._take, self._ignored = service, topics, take, ignored
        self._thread = OwnThread(f"{self.service}-consumer")
        self._client: Any = None
        self._entries: list[Entry] = []
        self._uncommitted_since: float | None = None
        self._failed_at = -math.inf
        metrics.KAFKA_FAILING.labels(service, "consumer").set_function(lambda: self._is_failing)

    @property
    def _is_failing(self) -> bool:
        """A new client polls without error for some seconds before it meets the same record again."""
        return time.monotonic() - self._failed_at < 15

    async def step(self) -> bool:
        # What could not be stored last time is tried again before more is fetched.
        self._entries = self._entries or await self._thread.run(self._poll)
        if self._entries:
            await self._take(self._entries)
            self._entries = []
        return True

    async def close(self) -> None:
        await self._thread.run(self._discard)

    def _poll(self) -> list[Entry]:
        try:
            if self._client is None:
                self.topics.create()
                self._client = self.topics.consumer(self.service)
                self._client.subscribe([self.topics.events])
            if self._uncommitted_since and time.monotonic() - self._uncommitted_since > 1:
                self._client.commit_async()
                self._uncommitted_since = None
            fetched = [record for batch in self._client.poll(timeout_ms=500).values() for record in batch]
        except Exception as error:
            if not self._is_failing:
                log.warning("cannot read Kafka; following the journals", service=self.service, cause=cause_of(error))
            self._failed_at = time.monotonic()
            self._discard()
            time.sleep(1)
            return []
        if fetched:
            self._uncommitted_since = self._uncommitted_since or time.monotonic()
        wanted = (record for record in fetched if records.source_of(record) not in self._ignored)
        return [entry for record in wanted if (entry := self._read(record))]

    def _read(self, record: Any) -> Entry | None:
        try:
            return records.entry_of(record)
        except ValueError:
            metrics.UNREADABLE.labels(self.service).inc()
            log.warning("skipped a record", service=self.service, partition=record.partition, offset=record.offset)
            return None

    def _discard(self) -> None:
        client, self._client = self._client, None
        if client:
            with suppress(Exception):
                client.close(autocommit=False, timeout_ms=1000)
