"""Reads the topics up to their present end, outside any consumer group."""

import time
from collections.abc import AsyncIterator, Collection, Generator
from contextlib import closing, suppress
from datetime import datetime
from typing import Any

from kafka import KafkaConsumer, TopicPartition
from kafka.errors import KafkaError

from ..stream import Entry
from . import records
from .failures import cause_of
from .threads import OwnThread
from .topics import Topics

TIMEOUT_MILLISECONDS = 30_000


class History:
    def __init__(self, topics: Topics) -> None:
        self.unreadable = 0
        self.truncated: set[str] = set()
        """The topics that Kafka has deleted old records from, as seen by a read from the start."""
        self._topics, self._thread = topics, OwnThread("history")

    async def read(
        self, since: datetime | None = None, sources: Collection[str] | None = None
    ) -> AsyncIterator[list[Entry]]:
        """Yield the events that were published since a time, or all. Raises ConnectionError if Kafka fails."""
        batches = self._batches(since, sources)
        try:
            while (batch := await self._thread.run(lambda: next(batches, None))) is not None:
                yield batch
        except (KafkaError, OSError) as error:
            raise ConnectionError(error if isinstance(error, ConnectionError) else cause_of(error)) from error
        finally:
            await self._thread.run(batches.close)

    def _batches(self, since: datetime | None, sources: Collection[str] | None) -> Generator[list[Entry], None, None]:
        with closing(self._topics.consumer(None)) as consumer:
            ends, heard_at = self._seek(consumer, since), time.monotonic()
            while any((consumer.position(one, TIMEOUT_MILLISECONDS) or 0) < end for one, end in ends.items()):
                if fetched := [record for part in consumer.poll(timeout_ms=100).values() for record in part]:
                    yield self._entries([one for one in fetched if not sources or records.source_of(one) in sources])
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > 60:
                    raise ConnectionError("it stopped answering before the end of the topic")

    def _seek(self, consumer: KafkaConsumer, since: datetime | None) -> dict[TopicPartition, int]:
        """Move to where the read starts in each partition, and return where it ends."""
        names = (self._topics.agencies, self._topics.events)
        if missing := set(names) - consumer.topics():
            raise ConnectionError(f"it has no topic {missing.pop()}; check the brokers and FIREGROUND_KAFKA_PREFIX")
        partitions = [TopicPartition(name, n) for name in names for n in consumer.partitions_for_topic(name)]
        consumer.assign(partitions)
        ends: dict[TopicPartition, int] = consumer.end_offsets(partitions, timeout_ms=TIMEOUT_MILLISECONDS)
        if since:
            wanted = dict.fromkeys(partitions, int(since.timestamp() * 1000))
            found = consumer.offsets_for_times(wanted, timeout_ms=TIMEOUT_MILLISECONDS)
            starts = {one: first.offset if (first := found.get(one)) else end for one, end in ends.items()}
        else:
            starts = consumer.beginning_offsets(partitions, timeout_ms=TIMEOUT_MILLISECONDS)
            self.truncated = {partition.topic for partition, start in starts.items() if start}
        for partition, start in starts.items():
            consumer.seek(partition, start)
        return ends

    def _entries(self, fetched: list[Any]) -> list[Entry]:
        entries = []
        for record in fetched:
            with suppress(ValueError):
                entries.append(records.entry_of(record))
        self.unreadable += len(fetched) - len(entries)
        return entries
