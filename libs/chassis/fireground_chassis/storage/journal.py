"""A service's journal: one writer, whose waiting jobs share a transaction."""

import asyncio
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import psycopg

from fireground_contracts.chain import Chain, Entry
from fireground_contracts.problems import Refusal, Unavailable

from .. import metrics
from ..logs import fault
from . import store
from .database import PATIENCE, is_outage, unavailable
from .folded import Folded
from .turn import Turn
from .writer import Writer

if TYPE_CHECKING:
    from ..service import Service

S = TypeVar("S")
T = TypeVar("T")
TURN_WEIGHT = 1000
"""Reports or events in one transaction, beyond which jobs wait for the next."""
STARVING = 0.2
"""Seconds of waiting after which routine work stops giving way, and gets every other turn."""


Work = Callable[[Chain[Any], Turn], Any]


class Write(NamedTuple):
    work: Work
    weight: int = 1
    urgent: bool = False


@dataclass(slots=True)
class _Job:
    stream: str
    work: Work
    weight: int
    urgent: bool
    since: float
    answer: asyncio.Future[Any]


class Journal(Generic[S]):
    def __init__(self, service: "Service[S]") -> None:
        self.service, self.schema, self.database = service, service.name, service.host.database
        self.folded = Folded(service)
        self.listeners: list[Callable[[list[Entry]], None]] = []
        """Each is told of every commit's entries."""
        self._right_of_way = service.host.right_of_way
        self._jobs: list[_Job] = []
        self._under_way: list[_Job] = []
        self._hurried_last = False
        self._writing: asyncio.Task[None] | None = None
        self._writer: Writer | None = None
        self._undecided = asyncio.Lock()
        """Held while chains may hold events that are not committed."""
        self._recorded = metrics.RECORDED.labels(self.schema)

    async def write(self, stream: str, work: Callable[[Chain[S], Turn], T], weight: int = 1, urgent: bool = False) -> T:
        """Run `work` on the stream's chain, up to date and locked, and return once what it wrote is durable.

        It may be run again if its transaction fails.
        """
        if stream not in self.folded:
            await self.folded.warm([stream])
        answer: T = await self._queue(stream, work, weight, urgent)
        return answer

    async def write_each(self, writes: Mapping[str, Write]) -> dict[str, Any]:
        """Each stream's answer, or its fault, which is logged and holds up no other. Only an outage is raised."""
        await self.folded.warm(writes)
        queued = [self._queue(stream, *write) for stream, write in writes.items()]
        answers = dict(zip(writes, await asyncio.gather(*queued, return_exceptions=True), strict=True))
        if any(isinstance(answer, Unavailable) for answer in answers.values()):
            raise unavailable()
        return answers

    async def read(self, stream: str, view: Callable[[Chain[S]], T]) -> T:
        """Look at a chain that holds every write already answered, by any replica."""
        await self.folded.warm([stream])
        stored = await self.database.rows(f"SELECT version FROM {self.schema}.streams WHERE stream = %s", [stream])
        directory = self.service.host.directory
        async with self._undecided:
            chain = self.folded.chain(stream)
            if stored and stored[0][0] > chain.version:
                store.fold({stream: chain}, await self.database.rows(*store.tails(self.schema, {stream: chain})))
                await directory.refresh()
            return view(chain)

    async def give_up(self) -> None:
        """Answer those who have waited too long for a database that hangs."""
        long_ago = time.monotonic() - 1.5 * PATIENCE
        for job in (*self._under_way, *self._jobs):
            if job.since < long_ago:
                _answer(job, unavailable())
        self._jobs = [job for job in self._jobs if not job.answer.done()]

    async def close(self) -> None:
        if self._writing:
            await asyncio.wait([self._writing], timeout=PATIENCE)
            self._writing.cancel()
        await self._disconnect()

    def _queue(self, stream: str, work: Work, weight: int, urgent: bool) -> asyncio.Future[Any]:
        job = _Job(stream, work, weight, urgent, time.monotonic(), asyncio.get_running_loop().create_future())
        self._jobs.append(job)
        if urgent:
            self._right_of_way.claim(job.answer)
        if self._writing is None or self._writing.done():
            self._writing = asyncio.create_task(self._write_all())
        return job.answer

    async def _write_all(self) -> None:
        while self._jobs:
            if self._right_of_way.is_claimed and self._can_wait() and not any(job.urgent for job in self._jobs):
                await self._right_of_way.change(self._can_wait())
                continue
            async with self._undecided:
                self._under_way = [job for job in self._next_jobs() if not job.answer.done()]
                await self._write_surely(self._under_way)
                self._under_way = []

    def _can_wait(self) -> float:
        """Seconds until the oldest job starves."""
        return max(self._jobs[0].since + STARVING - time.monotonic(), 0) if self._jobs else STARVING

    def _next_jobs(self) -> list[_Job]:
        """Urgent incidents get a turn to themselves, unless others would starve. Each keeps its order."""
        is_everyones_turn = self._hurried_last and not self._can_wait()
        hurried = set() if is_everyones_turn else {job.stream for job in self._jobs if job.urgent}
        self._hurried_last = bool(hurried)
        jobs: list[_Job] = []
        later, weight = [], 0
        for job in self._jobs:
            if weight < TURN_WEIGHT and (job.stream in hurried or not hurried):
                jobs.append(job)
                weight += job.weight
            else:
                later.append(job)
        self._jobs = later
        return jobs

    async def _write_surely(self, jobs: list[_Job], project: bool = True) -> None:
        """One job's fault fails no other, and a projection's fault loses no event."""
        try:
            return await self._write_together(jobs, project)
        except Exception as error:
            failure = error
        await self._disconnect()
        self.folded.forget([job.stream for job in jobs])
        if is_outage(failure):
            failure = unavailable()
        else:
            fault(self.schema, "journal", failure, incidents=[job.stream for job in jobs[:5]])
            if project:
                for job in jobs:
                    await self._write_surely([job], project=len(jobs) > 1)
                return None
        for job in jobs:
            _answer(job, failure)
        return None

    async def _write_together(self, jobs: list[_Job], project: bool) -> None:
        turn = await self._begin(jobs)
        try:
            await self._take(turn, jobs, project)
        finally:
            turn.over.set()

    async def _take(self, turn: Turn, jobs: list[_Job], project: bool) -> None:
        if project:
            await self.service.prepare(turn)
        answers: list[Any] = []
        for job in jobs:
            try:
                answers.append(job.work(turn.chains[job.stream], turn))
            except Exception as error:
                if not isinstance(error, Refusal):
                    fault(self.schema, "deciding", error, incident=job.stream)
                answers.append(error)
        if not project:
            turn.run(f"DELETE FROM {self.schema}.projected", ())  # The next start makes them again.
        entries = await turn.commit(self.service.projections if project else (), self.service.is_routine)
        for call in turn.afterwards:
            call()
        if entries:
            self._recorded.inc(sum(entry.event.source == self.schema for entry in entries))
            for listener in self.listeners:
                listener(entries)
        if self._hurried_last:
            await asyncio.sleep(0)  # What the listeners began goes before the answers.
        for job, answer in zip(jobs, answers, strict=True):
            _answer(job, answer)

    async def _begin(self, jobs: list[_Job]) -> Turn:
        was_idle = self._writer is not None
        if self._writer is None:
            self._writer = await Writer.connect(self.database)
        chains = {job.stream: self.folded.chain(job.stream) for job in jobs}
        turn = Turn(self.schema, self._writer, chains, self.service.host.clock)
        with suppress(*(psycopg.OperationalError,) if was_idle else ()):
            await turn.begin(self.service.host.directory, self.service.question)
            if not turn.is_ahead():
                return turn
        # The database has restarted since this connection was used, and may not hold what was folded here.
        await self._disconnect()
        self.folded.forget()
        return await self._begin(jobs)

    async def _disconnect(self) -> None:
        if self._writer:
            await self._writer.connection.close()
            self._writer = None


def _answer(job: _Job, answer: Any) -> None:
    if job.answer.done():
        return
    if isinstance(answer, Exception):
        job.answer.set_exception(answer)
    else:
        job.answer.set_result(answer)
