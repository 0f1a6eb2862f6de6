"""One process: the services that it runs, and what they share."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from psycopg.errors import InvalidSchemaName, UndefinedTable

from fireground_contracts.events import ACCOUNTABILITY, DISPATCH, NOTIFIER

from .clock import Clock, real_time
from .directory import Directory, digest_of
from .logs import log
from .loops import STALLED_AFTER, Loop
from .service import Service
from .settings import Settings
from .storage.database import Database
from .storage.migrations import migrate
from .storage.rebuild import rebuild
from .storage.right_of_way import RightOfWay
from .web.limiter import Limiter

GRACE = 1.0
"""Seconds that an event is given to arrive through Kafka before it is read from its journal."""


class Host:
    def __init__(self, settings: Settings, services: Sequence[type[Service[Any]]], clock: Clock = real_time) -> None:
        assert settings.database_url
        url = settings.database_url.get_secret_value()
        self.settings, self.clock = settings, clock
        self.database = Database(url, size=4 + 2 * len(services))
        self.slow_database = Database(url, size=3, patience=60)
        """For analysis, so that no long query keeps a connection from a mayday."""
        self.directory = Directory(self.database)
        self.right_of_way = RightOfWay()
        self.limiter = Limiter(settings.rate_limit)
        self.admin_digest = digest_of(settings.admin_key.get_secret_value().strip()) if settings.admin_key else None
        self.services: dict[str, Service[Any]] = {service.name: service(self) for service in services}
        self.stopping = False
        self.silent: list[str] = []
        """Services of the region that have no healthy replica."""
        self._loops: list[Loop] = []
        self._tasks: list[asyncio.Task[None]] = []
        self._closers: list[Callable[[], Awaitable[None]]] = []

    async def open(self) -> None:
        """Make the schemas and projections ready, and start nothing."""
        for service in self.services.values():
            await asyncio.to_thread(migrate, self.database.url, service.name, service.migrations)
        await self.database.open()
        await self.slow_database.open()
        await self._wait_for_directory()
        for service in self.services.values():
            if folded := await rebuild(service, only_if_outdated=True):
                log.info("made the projections again", service=service.name, events=folded)

    async def start(self) -> None:
        await self.open()
        for service in self.services.values():
            await service.start()
        self._loops = [Loop("host", "directory", self.directory.refresh, 0.5), Loop("host", "pulse", self._pulse, 2)]
        for service in self.services.values():
            self._loops += [*service.loops(), *self._following(service), *self._kafka(service)]
        self._tasks = [asyncio.create_task(loop.run()) for loop in self._loops]

    async def stop(self) -> None:
        self.stopping = True
        for task in self._tasks:
            task.cancel()
        if self._tasks:
            await asyncio.wait(self._tasks, timeout=3)
        for service in self.services.values():
            await service.stop()
            await service.journal.close()
        with suppress(TimeoutError):
            async with asyncio.timeout(3):
                await asyncio.gather(*(close() for close in self._closers))
        await self.database.close()
        await self.slow_database.close()

    def stalled(self, service: str | None = None) -> list[str]:
        """What has stopped in this process. Waiting for Postgres is not that: a restart would not mend it."""
        loops = [loop for loop in self._loops if loop.vital and not loop.waits_for_database]
        return [f"{loop.service} {loop.name}" for loop in loops if loop.stalled and service in (None, loop.service)]

    def troubles(self) -> list[str]:
        """Whatever could keep an alert or a page from coming, here or anywhere in the region."""
        return [*self.stalled(), *(f"the {name} service" for name in self.silent)]

    async def _wait_for_directory(self) -> None:
        for attempt in range(1_000_000):
            with suppress(UndefinedTable, InvalidSchemaName):
                await self.directory.refresh()
                if self.directory.head or ACCOUNTABILITY in self.services:
                    return
            if attempt % 100 == 10:
                log.warning("waiting for the accountability service to start for the first time")
            await asyncio.sleep(0.2)

    def _following(self, service: Service[Any]) -> Iterator[Loop]:
        inbox = service.inbox
        for source in service.upstream:
            if source in self.services:
                self.services[source].journal.listeners.append(partial(inbox.hand_over, source=source))
            has_quicker_way = source in self.services or self.settings.kafka_brokers
            follow = partial(inbox.follow, source, GRACE if has_quicker_way else 0)
            yield Loop(service.name, f"following {source}", follow, every=0.5 if has_quicker_way else 0.05)
        if len(self.services) > 1:
            yield Loop(service.name, "inbox", inbox.take_handed, every=5, wake=inbox.arrived)

    def _kafka(self, service: Service[Any]) -> Iterator[Loop]:
        """Neither loop is vital: without Kafka the journals are followed."""
        if not self.settings.kafka_brokers:
            return
        from .kafka.consumer import Consumer
        from .kafka.relay import Relay
        from .kafka.topics import Topics

        topics = Topics(self.settings)
        relay, consumer = Relay(service.name, self.database, topics), Consumer(service.inbox, topics)
        self._closers += [relay.close, consumer.close]
        relaying = Loop(service.name, "relay", relay.step, every=0.5, vital=False)
        service.journal.listeners.append(lambda entries: relaying.wake.set())
        yield relaying
        yield Loop(service.name, "relay lag", relay.measure, every=1, vital=False)
        yield Loop(service.name, "consumer", consumer.step, every=0, vital=False)

    async def _pulse(self) -> None:
        """Say which services are well here, and learn which are well nowhere."""
        for name, service in self.services.items():
            if not self.stalled(name) and max(service.timer_lateness(), *service.inbox.lag.values()) < STALLED_AFTER:
                await self.database.rows(
                    f"INSERT INTO {name}.pulse VALUES (true, now()) ON CONFLICT (one) DO UPDATE SET healthy_at = now()"
                )
        silent = []
        for name in (ACCOUNTABILITY, DISPATCH, NOTIFIER):
            with suppress(UndefinedTable, InvalidSchemaName):
                if await self.database.rows(f"SELECT FROM {name}.pulse WHERE healthy_at > now() - interval '8 s'"):
                    continue
            silent.append(name)
        self.silent = silent
