"""A service's journal: one writer, whose waiting jobs share a transaction, and the chains that it keeps folded."""

import asyncio
import time
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import psycopg

from fireground_contracts.chain import Chain, Entry
from fireground_contracts.problems import Refusal, Unavailable

from . import metrics, store
from .database import PATIENCE, is_outage, unavailable
from .logs import fault
from .turn import Turn
from .writer import Writer

if TYPE_CHECKING:
    from .service import Service

S = TypeVar("S")
T = TypeVar("T")
TURN_WEIGHT = 1000
"""Reports or events in one transaction, beyond which jobs wait for the next."""
STARVING = 0.2
"""Seconds of waiting after which routine work gets every other turn."""
KEPT_STREAMS, KEPT_EVENTS = 500, 150_000
FOLDED_AT_A_TIME = 500


@dataclass(slots=True)
class _Job:
    stream: str
    work: Callable[[Chain[Any], Turn], Any]
    weight: int
    urgent: bool
    since: float
    answer: asyncio.Future[Any]


class Journal(Generic[S]):
    def __init__(self, service: "Service[S]") -> None:
        self.service, self.schema, self.database = service, service.name, service.host.database
        self.listeners: list[Callable[[list[Entry]], None]] = []
        """Each is told of every commit's entries."""
        self._chains: OrderedDict[str, Chain[S]] = OrderedDict()
        self._loading: dict[str, asyncio.Task[None]] = {}
        self._jobs: list[_Job] = []
        self._hurried_last = False
        self._writing: asyncio.Task[None] | None = None
        self._writer: Writer | None = None
        self._undecided = asyncio.Lock()
        """Held while chains may hold events that are not committed."""

    async def write(self, stream: str, work: Callable[[Chain[S], Turn], T], weight: int = 1, urgent: bool = False) -> T:
        """Run `work` on the stream's chain, up to date and locked, and return once what it wrote is durable.

        It may be run again if its transaction fails.
        """
        await self.warm([stream])
        job = _Job(stream, work, weight, urgent, time.monotonic(), asyncio.get_running_loop().create_future())
        self._jobs.append(job)
        if self._writing is None or self._writing.done():
            self._writing = asyncio.create_task(self._write_all())
        try:
            async with asyncio.timeout(1.5 * PATIENCE):
                answer: T = await job.answer
        except TimeoutError:
            raise unavailable() from None
        return answer

    async def read(self, stream: str, view: Callable[[Chain[S]], T]) -> T:
        """Look at a chain that holds every write already answered, by any replica."""
        await self.warm([stream])
        stored = await self.database.rows(f"SELECT version FROM {self.schema}.streams WHERE stream = %s", [stream])
        directory = self.service.host.directory
        async with self._undecided:
            chain = self._chain(stream)
            if stored and stored[0][0] > chain.version:
                store.fold({stream: chain}, await self.database.rows(*store.tails(self.schema, {stream: chain})))
                await directory.refresh()
            self._forget_the_oldest()
            return view(chain)

    async def warm(self, streams: Collection[str]) -> None:
        """Fold streams that are not at hand, without holding up any writer."""
        cold = [stream for stream in streams if stream not in self._chains]
        if unasked := [stream for stream in cold if stream not in self._loading]:
            self._loading |= dict.fromkeys(unasked, asyncio.create_task(self._load(unasked)))
        for loading in {self._loading[stream] for stream in cold}:
            await asyncio.shield(loading)

    async def close(self) -> None:
        if self._writing:
            await asyncio.wait([self._writing], timeout=PATIENCE)
            self._writing.cancel()
        await self._disconnect()

    async def _load(self, streams: list[str]) -> None:
        try:
            chains = {stream: self.service.new_chain(stream) for stream in streams}
            rows = await self.database.rows(*store.tails(self.schema, chains))
            if rows:
                await self.service.host.directory.refresh()
            for start in range(0, len(rows), FOLDED_AT_A_TIME):
                store.fold(chains, rows[start : start + FOLDED_AT_A_TIME])
                await asyncio.sleep(0)
            for stream, chain in chains.items():
                self._chains.setdefault(stream, chain)
        finally:
            for stream in streams:
                del self._loading[stream]

    async def _write_all(self) -> None:
        while self._jobs:
            async with self._undecided:
                await self._write_surely([job for job in self._next_jobs() if not job.answer.done()])
                self._forget_the_oldest()

    def _next_jobs(self) -> list[_Job]:
        """Urgent incidents get a turn to themselves, unless others would starve. Each keeps its order."""
        is_starving = time.monotonic() - self._jobs[0].since > STARVING
        hurried = set() if is_starving and self._hurried_last else {job.stream for job in self._jobs if job.urgent}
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
        for job in jobs:
            self._chains.pop(job.stream, None)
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
        entries = await turn.commit(self.service.projections if project else ())
        for call in turn.afterwards:
            call()
        if entries:
            metrics.RECORDED.labels(self.schema).inc(sum(entry.event.source == self.schema for entry in entries))
            for listener in self.listeners:
                listener(entries)
        for job, answer in zip(jobs, answers, strict=True):
            _answer(job, answer)

    async def _begin(self, jobs: list[_Job]) -> Turn:
        was_idle = self._writer is not None
        if self._writer is None:
            self._writer = await Writer.connect(self.database)
        chains = {job.stream: self._chain(job.stream) for job in jobs}
        turn = Turn(self.schema, self._writer, chains, self.service.host.clock)
        with suppress(*(psycopg.OperationalError,) if was_idle else ()):
            await turn.begin(self.service.host.directory, self.service.question)
            if not turn.is_ahead():
                return turn
        # The database has restarted since this connection was used, and may not hold what was folded here.
        await self._disconnect()
        self._chains.clear()
        return await self._begin(jobs)

    async def _disconnect(self) -> None:
        if self._writer:
            await self._writer.connection.close()
            self._writer = None

    def _chain(self, stream: str) -> Chain[S]:
        if stream not in self._chains:
            self._chains[stream] = self.service.new_chain(stream)
        self._chains.move_to_end(stream)
        return self._chains[stream]

    def _forget_the_oldest(self) -> None:
        events = sum(chain.version for chain in self._chains.values())
        for stream in list(islice(self._chains, max(len(self._chains) - 8, 0))):
            if len(self._chains) <= KEPT_STREAMS and events <= KEPT_EVENTS:
                return
            events -= self._chains.pop(stream).version


async def each_on_its_own(writes: Iterable[Awaitable[object]]) -> None:
    """Only an outage is raised: the journal has logged any other fault, and one incident must not hold up the next."""
    for outcome in await asyncio.gather(*writes, return_exceptions=True):
        if isinstance(outcome, Unavailable):
            raise outcome


def _answer(job: _Job, answer: Any) -> None:
    if job.answer.done():
        return
    if isinstance(answer, Exception):
        job.answer.set_exception(answer)
    else:
        job.answer.set_result(answer)
