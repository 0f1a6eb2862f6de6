"""A service's journal. It has one writer, and the writes that are waiting for it share a transaction."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

import psycopg

from fireground_contracts.problems import Refusal, Unavailable
from fireground_runtime import metrics
from fireground_runtime.clock import Clock
from fireground_runtime.logs import log_fault

from ..stream import Entry, Stream
from .cache import StreamCache
from .database import QUERY_TIMEOUT_SECONDS, Database, is_outage, unavailable
from .projections import PROJECTIONS
from .rows import replay_rows, select_unreplayed
from .spec import JournalSpec
from .transaction import Transaction, note_fault
from .urgent_work import UrgentWork
from .write_health import WriteHealth
from .write_queue import Job, Work, WriteQueue
from .writer import Writer

S = TypeVar("S")
T = TypeVar("T")
WRITE_TIMEOUT_SECONDS = 6.0
MAX_READ_WAIT = 1.0
"""Seconds that a read waits for a write to end. After that it replays its stream apart from the cache."""


class Write(NamedTuple):
    work: Work
    weight: int = 1
    urgent: bool = False


class _Paused(Exception):
    """The journal was paused while a transaction was connecting, so its jobs must wait again."""


class Journal(Generic[S]):
    def __init__(self, spec: JournalSpec[S], database: Database, clock: Clock, urgent_work: UrgentWork) -> None:
        self.spec, self.schema, self.database, self.clock = spec, spec.schema, database, clock
        self.urgent_work = urgent_work
        self.cache = StreamCache(spec, database)
        self.listeners: list[Callable[[list[Entry]], None]] = []
        """Each listener is called with the entries of every commit."""
        self.max_upload_bytes = 8_000_000
        """The size limit of an event that holds an upload. It follows Kafka's, so that the relay never sticks."""
        self.health = WriteHealth(self.schema)
        self.unpaused = asyncio.Event()
        """Writes wait while this is clear, as it is while events that a failover lost are put back."""
        self.unpaused.set()
        self._jobs = WriteQueue()
        self._writing: asyncio.Task[None] | None = None
        self._writer: Writer | None = None
        self._uncommitted = asyncio.Lock()
        """Is held while the cached streams may have events that are not committed."""
        self._recorded = metrics.RECORDED.labels(self.schema)

    async def write(
        self, stream: str, work: Callable[[Stream[S], Transaction], T], weight: int = 1, urgent: bool = False
    ) -> T:
        """Run `work` on a stream that is locked and up to date, and return its result once its events are durable.

        If the transaction fails, `work` may be run again.
        """
        if stream not in self.cache:
            await self.cache.load([stream])
        result: T = await self._queue(stream, work, weight, urgent)
        return result

    async def write_each(self, writes: Mapping[str, Write]) -> dict[str, Any]:
        """Write to several streams, and return each one's result or error. Only a database outage is raised."""
        await self.cache.load(writes)
        queued = [self._queue(stream, *write) for stream, write in writes.items()]
        results = dict(zip(writes, await asyncio.gather(*queued, return_exceptions=True), strict=True))
        if any(isinstance(result, Unavailable) for result in results.values()):
            raise unavailable()
        return results

    async def write_while_paused(self, work: Mapping[str, Work]) -> None:
        """Write to these streams ahead of the queue. The first error is raised."""
        await self.cache.load(work)
        jobs = [Job(name, one, ignores_pause=True) for name, one in work.items()]
        async with self._uncommitted:
            await self._write_or_split(jobs)
        await asyncio.gather(*(job.result for job in jobs))

    async def read(self, name: str, view: Callable[[Stream[S]], T]) -> T:
        """Call `view` on a stream that holds every write which any replica has answered."""
        await self.cache.load([name])
        saved = await self.database.rows(f"SELECT version FROM {self.schema}.streams WHERE stream = %s", [name])
        version = saved[0][0] if saved else 0
        try:
            async with asyncio.timeout(0 if self.health.is_failing else MAX_READ_WAIT):
                await self._uncommitted.acquire()
        except TimeoutError:
            return view(await self._replayed(self.spec.empty_stream(name), version))
        try:
            return view(await self._replayed(self.cache.get(name), version))
        finally:
            self._uncommitted.release()

    async def once_recovered(self, read: Callable[[], Awaitable[T]]) -> T:
        """Run a query that a write will depend on, at a moment when no lost events are being put back."""
        try:
            async with asyncio.timeout(WRITE_TIMEOUT_SECONDS):
                while True:
                    await self.unpaused.wait()
                    generation, result = self.database.generation, await read()
                    if generation == self.database.generation:
                        return result
        except TimeoutError:
            raise unavailable() from None

    async def expire_waiting(self) -> None:
        """Fail with 503 any write that has waited too long, and give up a connection on which the database hangs."""
        for job in self._jobs.take_older_than(WRITE_TIMEOUT_SECONDS):
            self.health.note_failure(TimeoutError())
            job.finish(unavailable())
        if self._writer and self.health.seconds_under_way > WRITE_TIMEOUT_SECONDS:
            self._writer.connection.cut_off()

    async def probe(self) -> None:
        """Find out whether a write would succeed, if no report has shown that lately."""
        if not self.health.needs_probe:
            return
        async with self._uncommitted:
            had_failed, self.health.began_at = self.health.has_failed, time.monotonic()
            try:
                transaction = await self._begin([])
                transaction.add_statement(self.health.probe_sql(), ())
                await transaction.commit((), self.spec.is_routine)
            except Exception as error:
                self.health.note_failure(error)
                await self._disconnect()
                return
            finally:
                self.health.began_at = None
        self.health.note_commit()
        if had_failed and self.unpaused.is_set():
            self.health.note_recovery()

    async def close(self) -> None:
        if self._writing:
            await asyncio.wait([self._writing], timeout=QUERY_TIMEOUT_SECONDS)
            self._writing.cancel()
        await self._disconnect()

    async def _replayed(self, stream: Stream[S], version: int) -> Stream[S]:
        if version > stream.version:
            rows = await self.database.rows(*select_unreplayed(self.schema, {stream.name: stream}))
            await self.spec.before_replay()
            replay_rows({stream.name: stream}, rows)
        return stream

    def _queue(self, stream: str, work: Work, weight: int, urgent: bool) -> asyncio.Future[Any]:
        job = Job(stream, work, weight, urgent)
        self._jobs.waiting.append(job)
        if urgent:
            self.urgent_work.add(job.result)
        if self._writing is None or self._writing.done():
            self._writing = asyncio.create_task(self._write_all())
        return job.result

    async def _write_all(self) -> None:
        while self._jobs.waiting:
            await self.unpaused.wait()
            if self.urgent_work.is_under_way and (seconds := self._jobs.seconds_to_give_way()):
                await self.urgent_work.wait_for_change(seconds)
                continue
            async with self._uncommitted:
                await self._write_or_split(self._jobs.next_batch())
                self._jobs.under_way = []

    async def _write_or_split(self, jobs: list[Job], with_projections: bool = True) -> None:
        """Write the jobs together. If that fails, write each alone, and as a last resort without its projections.

        So one job's error fails no other job, and an error in a projection loses no event.
        """
        self.health.began_at = time.monotonic()
        try:
            return await self._write_together(jobs, with_projections)
        except _Paused:
            self._jobs.waiting[:0] = jobs
            return None
        except Exception as error:
            failure = error
        finally:
            self.health.began_at = None
        await self._disconnect()
        self.cache.drop([job.stream for job in jobs])
        if is_outage(failure):
            self.health.note_failure(failure)
            failure = unavailable()
        else:
            log_fault(self.schema, "journal", failure, incidents=[job.stream for job in jobs[:5]])
            if with_projections:
                for job in jobs:
                    await self._write_or_split([job], with_projections=len(jobs) > 1)
                return None
            if not isinstance(failure, psycopg.DataError):
                self.health.note_failure(failure)
        for job in jobs:
            job.finish(failure)
        return None

    async def _write_together(self, jobs: list[Job], with_projections: bool) -> None:
        transaction = await self._begin(jobs)
        try:
            results = [self._decide(job, transaction) for job in jobs]
            if not with_projections:
                transaction.add_statement(*note_fault(self.schema, jobs[0].stream, PROJECTIONS))
            entries = await transaction.commit(self.spec.projections if with_projections else (), self.spec.is_routine)
            self._announce(transaction, entries)
            if transaction.is_urgent:
                await asyncio.sleep(0)  # The tasks that the listeners began run before the clients are answered.
            for job, result in zip(jobs, results, strict=True):
                job.finish(result)
        finally:
            transaction.finished.set()

    def _decide(self, job: Job, transaction: Transaction) -> Any:
        stream = transaction.streams[job.stream]
        try:
            return job.work(stream, transaction)
        except Exception as error:
            if not isinstance(error, Refusal):
                stream.survive(error)
            return error

    def _announce(self, transaction: Transaction, entries: list[Entry]) -> None:
        for callback in transaction.on_commit:
            callback()
        if entries:
            self.health.note_commit()
            self._recorded.inc(sum(entry.event.source == self.schema for entry in entries))
            for listener in self.listeners:
                listener(entries)

    async def _begin(self, jobs: list[Job]) -> Transaction:
        connection_is_old = self._writer is not None
        if self._writer is None:
            self._writer = await Writer.connect(self.database)
        if not (self.unpaused.is_set() or all(job.ignores_pause for job in jobs)):
            raise _Paused
        streams = {job.stream: self.cache.get(job.stream) for job in jobs}
        transaction = Transaction(self.schema, self._writer, streams, self.clock, any(job.urgent for job in jobs))
        try:
            await transaction.begin(self.spec.prefetches)
            if not transaction.database_has_lost_events():
                return transaction
        except psycopg.OperationalError:
            if not (connection_is_old and transaction.connection.broken):
                raise
        # The database has restarted or failed over, so it may not hold everything that is cached here.
        self.database.note_break(transaction.connection)
        await self._disconnect()
        self.cache.drop()
        if self.health.seconds_under_way > WRITE_TIMEOUT_SECONDS:
            raise TimeoutError
        return await self._begin(jobs)

    async def _disconnect(self) -> None:
        writer, self._writer = self._writer, None
        if writer:
            if writer.connection.broken:
                self.database.note_break(writer.connection)
            await writer.connection.close()
