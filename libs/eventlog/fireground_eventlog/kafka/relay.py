"""Publishes a journal to Kafka, in order and at least once."""

import asyncio
import secrets
import time
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from kafka.errors import MessageSizeTooLargeError, RecordListTooLargeError

from fireground_runtime import metrics
from fireground_runtime.logs import log

from ..postgres.database import Database
from ..postgres.rows import ENTRY_COLUMNS, entry_of
from ..stream import Entry
from .failures import cause_of
from .records import headers_of
from .threads import OwnThread
from .topics import DELIVERY_SECONDS, Topics

PAGE = 1000


class Relay:
    """Any replica can relay, but only one at a time: it takes a lease for each page of the journal."""

    def __init__(self, schema: str, database: Database, topics: Topics) -> None:
        self.schema, self.database, self.topics = schema, database, topics
        self._thread = OwnThread(f"{schema}-relay")
        self._producer: Any = None
        self._cause: str | None = None
        """Why the last try failed, if it did."""
        metrics.KAFKA_FAILING.labels(schema, "relay").set_function(lambda: self._cause is not None)

    async def step(self) -> bool:
        if self._producer is None and not await self._thread.run(self._connect):
            return False
        holder = secrets.token_hex(8)  # A new one each time, because a failover can bring an earlier lease back.
        # Neither the lease nor the cursor need be durable: losing them only repeats records.
        rows = await self.database.rows(
            f"""WITH lease AS (
                    UPDATE {self.schema}.cursors
                    SET holder = %(holder)s, held_until = now() + interval '{DELIVERY_SECONDS + 1} s'
                    WHERE reader = 'relay' AND (holder IS NULL OR held_until < now())
                      AND position < (SELECT max(position) FROM {self.schema}.journal)
                    RETURNING position, set_config('synchronous_commit', 'off', true))
                SELECT position, {ENTRY_COLUMNS} FROM {self.schema}.journal
                WHERE position > (SELECT position FROM lease) ORDER BY position LIMIT {PAGE}""",
            {"holder": holder},
        )
        if not rows:
            return await self._is_another_replica_relaying()
        own = [(row[0], entry_of(row[1:])) for row in rows if row[2] == self.schema]
        published = await self._thread.run(lambda: self._publish([entry for _, entry in own])) if own else 0
        reached = rows[-1][0] if published == len(own) else own[published][0] - 1
        await self.database.rows(
            f"""UPDATE {self.schema}.cursors SET position = %s, holder = NULL WHERE reader = 'relay' AND holder = %s
                RETURNING set_config('synchronous_commit', 'off', true)""",
            [reached, holder],
        )
        return len(rows) == PAGE

    async def measure(self) -> None:
        ((backlog, oldest),) = await self.database.rows(
            f"""SELECT coalesce((SELECT max(position) FROM {self.schema}.journal), 0) - position,
                       (SELECT stored_at FROM {self.schema}.journal WHERE position = cursors.position + 1)
                FROM {self.schema}.cursors WHERE reader = 'relay'"""
        )
        metrics.RELAY_BACKLOG.labels(self.schema).set(backlog)
        metrics.RELAY_LAG.labels(self.schema).set((datetime.now(UTC) - oldest).total_seconds() if oldest else 0)

    async def close(self) -> None:
        await self._thread.run(self._discard)

    async def _is_another_replica_relaying(self) -> bool:
        """If so, the caller looks again shortly, since the other's page may lack this replica's last commit."""
        behind = await self.database.rows(
            f"""SELECT FROM {self.schema}.cursors
                WHERE reader = 'relay' AND position < (SELECT max(position) FROM {self.schema}.journal)"""
        )
        if behind:
            await asyncio.sleep(0.01)
        else:
            self._cause = None  # Everything is published, if only by another replica.
        return bool(behind)

    def _connect(self) -> bool:
        try:
            self.topics.create()
            self._producer = self.topics.producer()
        except Exception as error:
            self._fail(cause_of(error))
            time.sleep(0.5)
        return self._producer is not None

    def _publish(self, entries: list[Entry]) -> int:
        """Send the entries, and return how many Kafka acknowledged before the first that failed."""
        acknowledged = 0
        try:
            # The first goes alone, so that a mayday does not wait for the twenty events it set off to be encoded.
            for part in (entries[:1], entries[1:]):
                for outcome in [self._send(entry) for entry in part]:
                    outcome.get(timeout=DELIVERY_SECONDS + 1)
                    acknowledged += 1
        except (MessageSizeTooLargeError, RecordListTooLargeError):
            event = max(entries[acknowledged:], key=lambda entry: len(entry.event.body)).event
            self._fail(
                f"{event.type} {event.seq} of {event.incident} has {len(event.body):,} bytes, which is too large: "
                f"raise max.message.bytes of {self.topics.of(event.incident)}"
            )
            time.sleep(1)
        except Exception as error:
            self._fail(cause_of(error))
        else:
            if self._cause:
                log.info("relaying to Kafka again", service=self.schema)
            self._cause = None
        return acknowledged

    def _send(self, entry: Entry) -> Any:
        incident = entry.event.incident
        return self._producer.send(self.topics.of(incident), entry.event.body, incident.encode(), headers_of(entry))

    def _fail(self, cause: str) -> None:
        if cause != self._cause:
            log.warning("cannot relay to Kafka; events wait in the journal", service=self.schema, cause=cause)
        self._cause = cause
        self._discard()

    def _discard(self) -> None:
        """Close the producer, because an error can leave it unusable."""
        producer, self._producer = self._producer, None
        if producer:
            with suppress(Exception):
                producer.close(timeout=0)
