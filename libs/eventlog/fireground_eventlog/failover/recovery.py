"""Pauses a process's journals whenever Postgres is reached anew, and looks for events that it has lost.

A lost event may still be in a process's memory, in another service's journal, or in Kafka. It has to be put back before
its incident's next event is written, since that would take its `seq`. A call for help cannot wait long, so the pause is
bounded, and whatever is found too late is reported.
"""

import asyncio
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Collection, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple

from psycopg.errors import InvalidSchemaName, UndefinedTable

from fireground_contracts.events import parse_event
from fireground_runtime.logs import log, log_fault

from ..inbox import Inbox
from ..postgres.database import Database, is_outage
from ..postgres.journal import Journal
from ..stream import Entry, Receipt
from . import lost_events

REMEMBERED = 10_000
"""How many of its last events each journal of a process keeps in memory."""
OTHERS_WAIT = 1.5
"""Seconds that other processes are given to add what they hold."""
CAUSES_WAIT = 2.0
"""Seconds for which an event waits for the other services' events that came before it."""
MAX_PAUSE = 4.0
CLOCK_MARGIN = "10 s"

KafkaSearch = Callable[[datetime, Collection[str]], AsyncIterator[list[Entry]]]
"""Yields the events of these services that were published since a time. Raises ConnectionError if Kafka is away."""


class _Remembered(NamedTuple):
    body: bytes
    seen: dict[str, int]
    receipt: Receipt | None

    def entry(self) -> Entry:
        return Entry(parse_event(self.body), self.seen, self.receipt)


class Recovery:
    def __init__(
        self, database: Database, services: Sequence[tuple[Journal[Any], Inbox]], search_kafka: KafkaSearch | None
    ) -> None:
        self.wake, self.wake_search = asyncio.Event(), asyncio.Event()
        self._database, self._services, self._search_kafka = database, services, search_kafka
        self._memory: dict[str, deque[_Remembered]] = {one.schema: deque(maxlen=REMEMBERED) for one, _ in services}
        self._is_alone = all(source in self._memory for _, inbox in services for source in inbox.sources)
        self._checked_generation: int | None = None
        self._known_server = ""

    def begin(self) -> None:
        """Start remembering, and pause the journals until `step` has checked the database."""
        for journal, _ in self._services:
            journal.listeners.append(self._remembering(journal.schema))
        self._database.on_reconnect.append(self._pause)
        self._pause()

    async def step(self) -> bool:
        """Check a database that was reached anew. Otherwise, put back whatever has been found since."""
        generation = self._database.generation
        if generation == self._checked_generation:
            await self._put_back(wait_for_causes=False)
            return False
        began = time.monotonic()
        try:
            is_new_server = await self._is_new_server()
            if await self._add_what_is_held() or is_new_server:
                await self._recover(began)
            for name in self._memory:
                await self._database.rows(
                    f"UPDATE {name}.probe SET server = %(server)s WHERE server IS DISTINCT FROM %(server)s",
                    {"server": self._database.server},
                )
        except Exception as error:
            if is_outage(error):
                raise
            log_fault("host", "recovery", error)  # Reports must be taken all the same.
        if generation == self._database.generation:
            self._checked_generation, self._known_server = generation, self._database.server
            for journal, _ in self._services:
                journal.unpaused.set()
        return True

    async def search_kafka(self) -> None:
        """Search Kafka for lost events, if that is still to be done. It may have been away at the time."""
        assert self._search_kafka
        due = {}
        for name in self._memory:
            for (since,) in await self._database.rows(
                f"SELECT kafka_since FROM {name}.probe WHERE kafka_since IS NOT NULL"
            ):
                due[name] = since
        if not due:
            return
        with suppress(ConnectionError):
            async for entries in self._search_kafka(min(due.values()), due):
                for name in due:
                    await lost_events.add_missing(
                        self._database, name, [one for one in entries if one.event.source == name]
                    )
            for name, since in due.items():
                await self._database.rows(f"UPDATE {name}.probe SET kafka_since = NULL WHERE kafka_since = %s", [since])
            self.wake.set()

    def _remembering(self, name: str) -> Callable[[list[Entry]], None]:
        memory = self._memory[name]
        return lambda entries: memory.extend(
            _Remembered(entry.event.body, entry.seen, entry.receipt) for entry in entries if entry.event.source == name
        )

    def _pause(self) -> None:
        for journal, _ in self._services:
            journal.unpaused.clear()
        self.wake.set()

    async def _is_new_server(self) -> bool:
        """Return whether the server is not the one that this process, or the last to run, knew."""
        server, known = self._database.server, {self._known_server}
        for name in self._memory:
            ((stored,),) = await self._database.rows(f"SELECT server FROM {name}.probe")
            known.add(stored)
        if not known - {server, "", None}:
            return False
        # A process that is only starting may well find a server that was stopped and started with it.
        say = log.warning if self._known_server else log.info
        say("Postgres has restarted or failed over; checking for lost events")
        return True

    async def _add_what_is_held(self) -> bool:
        """Add the lost events that this process holds, and return whether there were any."""
        database, count = self._database, 0
        for journal, inbox in self._services:
            memory = [*self._memory[journal.schema]]
            # Commits are lost from the end, so the search stops at the first part that is all there.
            for end in range(len(memory), 0, -100):
                part = [one.entry() for one in memory[max(end - 100, 0) : end]]
                if not (missing := await lost_events.add_missing(database, journal.schema, part)):
                    break
                count += len(missing)
            for source in inbox.sources:
                if await inbox.has_feed(source):
                    copies = await lost_events.copies_without_original(journal, source)
                    count += len(await lost_events.add_missing(database, source, copies))
        return count > 0

    async def _recover(self, began: float) -> None:
        for name in self._memory:
            end = f"(SELECT coalesce(max(position), 0) FROM {name}.journal)"
            await self._database.rows(
                f"UPDATE {name}.cursors SET position = {end} WHERE reader = 'relay' AND position > {end}"
            )
            if self._search_kafka:
                last = f"(SELECT stored_at FROM {name}.journal ORDER BY position DESC LIMIT 1)"
                since = f"coalesce({last} - interval '{CLOCK_MARGIN}', now() - interval '1 hour')"
                await self._database.rows(f"UPDATE {name}.probe SET kafka_since = {since} WHERE kafka_since IS NULL")
        self.wake_search.set()
        while (paused_for := time.monotonic() - began) < MAX_PAUSE:
            has_heard_all = (self._is_alone or paused_for > OTHERS_WAIT) and not await self._awaits_kafka()
            await self._put_back(wait_for_causes=paused_for < CAUSES_WAIT)
            if has_heard_all and not await self._is_any_missing():
                return
            await asyncio.sleep(0.02)
        await self._put_back(wait_for_causes=False)

    async def _awaits_kafka(self) -> bool:
        waiting = " UNION ALL ".join(f"SELECT FROM {name}.probe WHERE kafka_since IS NOT NULL" for name in self._memory)
        return bool(self._search_kafka and await self._database.rows(waiting))

    async def _is_any_missing(self) -> bool:
        """Look at the other services too, because a call for help is placed by what they know."""
        journal, inbox = self._services[0]
        for name in (journal.schema, *inbox.sources):
            recent = f"SELECT FROM {name}.lost_events WHERE NOT restored AND found_at > now() - interval '10 s' LIMIT 1"
            with suppress(UndefinedTable, InvalidSchemaName):
                if await self._database.rows(recent):
                    return True
        return False

    async def _put_back(self, wait_for_causes: bool) -> None:
        for journal, inbox in self._services:
            await lost_events.put_back_next(journal, inbox, wait_for_causes)
