"""What every service has: a journal, an inbox, timers, and a relay where there is Kafka."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar, cast

from fastapi import APIRouter, Request

from fireground_contracts.chain import Chain
from fireground_contracts.events import Event

from . import metrics
from .inbox import Inbox
from .logs import fault
from .loops import Loop
from .storage.journal import Journal, Write
from .storage.tables import Projection
from .storage.turn import Turn

if TYPE_CHECKING:
    from .host import Host

S = TypeVar("S")
TIMERS_AT_A_TIME = 200


class Service(Generic[S]):
    name: ClassVar[str]
    """Also its schema, its consumer group and its events' `source`."""
    upstream: ClassVar[tuple[str, ...]]
    migrations: ClassVar[Path]
    projections: ClassVar[Sequence[Projection]] = ()
    views: ClassVar[str] = ""
    """SQL that is run whenever the projections are made."""
    question: ClassVar[str] = "SELECT"
    """A query for what deciding needs beyond the chains, asked under the journal's lock at each turn."""
    gives_way: ClassVar[float] = 0
    """Seconds that it leaves the thread to the other services of its process, when all are handed an urgent event."""

    def __init__(self, host: "Host") -> None:
        self.host, self.database, self.directory = host, host.database, host.directory
        self.journal: Journal[S] = Journal(self)
        self.inbox = Inbox(self)
        self._timers_fired_at = self.host.clock()
        metrics.TIMER_LATENESS.labels(self.name).set_function(self.timer_lateness)

    @classmethod
    def of(cls, request: Request) -> Self:
        return cast(Self, request.app.home.services[cls.name])

    @classmethod
    def routers(cls) -> Sequence[APIRouter]:
        return ()

    def fresh_chain(self, stream: str) -> Chain[S]:
        raise NotImplementedError

    def new_chain(self, stream: str) -> Chain[S]:
        chain = self.fresh_chain(stream)
        chain.on_fault = lambda error: fault(self.name, "deciding", error, incident=stream)
        return chain

    async def start(self) -> None:
        """Runs once the schema and the projections are ready, before any request."""

    async def stop(self) -> None:
        """Runs once the loops have ended."""

    async def prepare(self, turn: Turn) -> None:
        """Take in `turn.answer`, before anything is decided."""

    def consumed(self, chain: Chain[S], event: Event, turn: Turn) -> None:
        """Add effects that are not events to the transaction that consumes another service's event."""

    def is_urgent(self, event: Event) -> bool:
        """Whether another service's event should go before routine work."""
        return True

    def is_routine(self, state: S, event: Event) -> bool:
        """Whether an event, already folded, leaves every projection as it was."""
        return False

    def loops(self) -> Iterator[Loop]:
        yield Loop(self.name, "timers", self._fire_timers, every=0.2)
        yield Loop(self.name, "patience", self.journal.give_up, every=0.5)

    def timer_lateness(self) -> float:
        """Seconds since the last moment for which every due timer has fired."""
        return (self.host.clock() - self._timers_fired_at).total_seconds()

    async def _fire_timers(self) -> bool:
        now = self.host.clock()
        due = await self.database.rows(
            f"SELECT stream FROM {self.name}.streams WHERE due_at <= %s ORDER BY due_at LIMIT {TIMERS_AT_A_TIME}",
            [now],
        )
        await self.journal.write_each({stream: Write(_tick) for (stream,) in due})
        if len(due) < TIMERS_AT_A_TIME:
            self._timers_fired_at = now
        return len(due) == TIMERS_AT_A_TIME


def _tick(chain: Chain[Any], turn: Turn) -> None:
    chain.tick(turn.now)
