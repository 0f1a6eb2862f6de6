"""One process: the services that it runs, and the loops that connect them."""

import asyncio
import re
from collections.abc import Awaitable, Callable, Collection, Iterator
from contextlib import suppress
from functools import partial
from itertools import count

import psycopg
from fastapi import FastAPI
from psycopg.errors import InvalidSchemaName, UndefinedTable

from fireground_chassis.auth.authenticator import Authenticator
from fireground_chassis.auth.sign_ins import SignIns
from fireground_chassis.directory import Directory
from fireground_chassis.health import ProcessHealth
from fireground_chassis.service import Resources, Service
from fireground_contracts.names import ACCOUNTABILITY, SERVICE_NAMES
from fireground_contracts.problems import Unavailable
from fireground_eventlog.failover.recovery import Recovery
from fireground_eventlog.postgres.database import Database, is_outage
from fireground_eventlog.postgres.migrations import migrate
from fireground_eventlog.postgres.rebuild import mend_projections, rebuild_projections
from fireground_eventlog.postgres.urgent_work import UrgentWork
from fireground_eventlog.timers import TimerRunner
from fireground_runtime.clock import Clock, real_time
from fireground_runtime.logs import log
from fireground_runtime.loops import Loop
from fireground_runtime.settings import Settings

from .assembly import SERVICES, app_for
from .self_test import SelfTest

START_ATTEMPTS = 30
GRACE_SECONDS = 1.0
"""How long an event is given to arrive in a quicker way, before it is read from its writer's journal."""


class Process:
    def __init__(self, settings: Settings, names: Collection[str] = SERVICE_NAMES, clock: Clock = real_time) -> None:
        assert settings.database_url
        url = settings.database_url.get_secret_value()
        self.settings = settings
        self.database = Database(url, size=4 + 2 * len(names))
        self.slow_database = Database(url, size=3, timeout=60)
        self.directory = Directory(self.database)
        self.health = ProcessHealth(self.database)
        self.urgent_work = UrgentWork()
        resources = Resources(
            settings, clock, self.database, self.slow_database, self.directory, self.urgent_work, self.health
        )
        self.services = {name: SERVICES[name].build(resources) for name in names}
        self._timers = {name: TimerRunner(service.journal) for name, service in self.services.items()}
        self.health.journals = [service.journal for service in self.services.values()]
        self._authenticator = Authenticator(self.directory, SignIns(self.database, self.directory), settings)
        self._tasks: list[asyncio.Task[None]] = []
        self._kafka_closers: list[Callable[[], Awaitable[None]]] = []

    def app(self) -> FastAPI:
        app = app_for(self.services)
        app.state.health, app.state.authenticator = self.health, self._authenticator
        for name, service in self.services.items():
            setattr(app.state, name, service.context)
        return app

    async def open(self) -> None:
        """Make the schemas and the projections ready, without starting any loop."""
        primary = await self._wait_for_database()
        for service in self.services.values():
            await asyncio.to_thread(migrate, primary, service.name, service.migrations)
        await self.database.open()
        await self.slow_database.open()
        await self._wait_for_directory()
        for service in self.services.values():
            if replayed := await rebuild_projections(service.journal.spec, self.database, only_if_outdated=True):
                log.info("made the projections again", service=service.name, events=replayed)

    async def start(self) -> None:
        await self.open()
        self._run([*self._recovery_loops()])
        for service in self.services.values():
            await service.start()
        for service in self.services.values():
            self._run(
                [
                    *self._journal_loops(service),
                    *service.loops,
                    *self._inbox_loops(service),
                    *self._kafka_loops(service),
                ]
            )
        self._run([*self._host_loops()])

    async def stop(self) -> None:
        self.health.stopping = True
        for task in self._tasks:
            task.cancel()
        if self._tasks:
            await asyncio.wait(self._tasks, timeout=3)
            with suppress(Unavailable, TimeoutError, psycopg.Error):
                await asyncio.wait_for(self.health.take_leave(), 1)
        for service in self.services.values():
            await service.stop()
            await service.journal.close()
        with suppress(TimeoutError):
            async with asyncio.timeout(3):
                await asyncio.gather(*(close() for close in self._kafka_closers))
        await self.database.close()
        await self.slow_database.close()

    async def _wait_for_database(self) -> str:
        """Wait out a failover or a restart, and return the primary's URL. A login that is turned away fails at once."""
        attempt = 0
        while True:
            attempt += 1
            try:
                async with await self.database.connect() as connection:
                    return connection.url
            except psycopg.OperationalError as error:
                if attempt == START_ATTEMPTS or re.search("authentication|does not exist|certificate|hba", str(error)):
                    raise
                if attempt == 1:
                    log.warning("waiting for the database")
                await asyncio.sleep(1)

    async def _wait_for_directory(self) -> None:
        for attempt in count():
            with suppress(UndefinedTable, InvalidSchemaName):
                await self.directory.refresh()
                if self.directory.head or ACCOUNTABILITY in self.services:
                    return
            if attempt % 100 == 10:
                log.warning("waiting for the accountability service to start for the first time")
            await asyncio.sleep(0.2)

    def _run(self, loops: list[Loop]) -> None:
        self.health.loops += loops
        self._tasks += [asyncio.create_task(loop.run(is_outage)) for loop in loops]

    def _host_loops(self) -> Iterator[Loop]:
        yield Loop("host", "directory", self.directory.refresh, every=0.5)
        yield Loop("host", "pulse", self._pulse, every=1)
        yield Loop("host", "replica", self.health.describe_replica, every=10, vital=False)
        if ACCOUNTABILITY not in self.services:
            return
        accountability = self.services[ACCOUNTABILITY]
        if every := self.settings.self_test_seconds:
            self_test = SelfTest(accountability.context.intake, self._authenticator, every)
            yield Loop("host", "self-test", self_test.run_if_due, every=min(every, 5), vital=False)
        if self.settings.kafka_brokers:
            from fireground_eventlog.kafka.topic_check import TopicWatch
            from fireground_eventlog.kafka.topics import Topics

            watch = TopicWatch(Topics(self.settings), partial(setattr, accountability.journal, "max_upload_bytes"))
            yield Loop("host", "topic check", watch.check, every=60, vital=False)

    def _recovery_loops(self) -> Iterator[Loop]:
        search_kafka = None
        if self.settings.kafka_brokers:
            from fireground_eventlog.kafka.history import History
            from fireground_eventlog.kafka.topics import Topics

            search_kafka = History(Topics(self.settings)).read
        recovery = Recovery(self.database, [(one.journal, one.inbox) for one in self.services.values()], search_kafka)
        recovery.begin()
        yield Loop("host", "recovery", recovery.step, every=1, wake=recovery.wake)
        if search_kafka:
            yield Loop("host", "searching Kafka", recovery.search_kafka, 2, vital=False, wake=recovery.wake_search)

    def _journal_loops(self, service: Service) -> Iterator[Loop]:
        name, journal, timers = service.name, service.journal, self._timers[service.name]
        yield Loop(name, "timers", timers.fire_due, every=0.2)
        yield Loop(name, "write timeouts", journal.expire_waiting, every=0.5)
        yield Loop(name, "probe", journal.probe, every=0.5, vital=False)
        yield Loop(name, "failed timers", timers.retry_failed, every=2, vital=False)
        yield Loop(name, "failed projections", partial(mend_projections, journal.spec, self.database), 2, vital=False)

    def _inbox_loops(self, service: Service) -> Iterator[Loop]:
        inbox = service.inbox
        for source in inbox.sources:
            if source in self.services:
                self.services[source].journal.listeners.append(partial(inbox.hand_over, source=source))
            has_quicker_way = source in self.services or self.settings.kafka_brokers
            follow = partial(inbox.follow, source, GRACE_SECONDS if has_quicker_way else 0)
            yield Loop(service.name, f"following {source}", follow, every=0.5 if has_quicker_way else 0.05)
        if len(self.services) > 1:
            yield Loop(service.name, "inbox", inbox.take_handed, every=5, wake=inbox.arrived)

    def _kafka_loops(self, service: Service) -> Iterator[Loop]:
        """None of these loops is vital, because each inbox also follows the other services' journals."""
        if not self.settings.kafka_brokers:
            return
        # kafka-python is slow to import, and an embedded server does not need it.
        from fireground_eventlog.kafka.consumer import Consumer
        from fireground_eventlog.kafka.relay import Relay
        from fireground_eventlog.kafka.topics import Topics

        topics = Topics(self.settings)
        relay = Relay(service.name, self.database, topics)
        consumer = Consumer(service.name, topics, service.inbox.take, {*SERVICE_NAMES} - {*service.inbox.sources})
        self._kafka_closers += [relay.close, consumer.close]
        relaying = Loop(service.name, "relay", relay.step, every=0.5, vital=False)
        service.journal.listeners.append(lambda entries: relaying.wake.set())
        yield relaying
        yield Loop(service.name, "relay lag", relay.measure, every=1, vital=False)
        yield Loop(service.name, "consumer", consumer.step, every=0, vital=False)

    async def _pulse(self) -> None:
        behind = {
            name: max(self._timers[name].lateness(), *one.inbox.lag.values()) for name, one in self.services.items()
        }
        try:
            await self.health.give_pulses(behind)
        finally:
            await self.health.look_at_region()
