"""What accountability's routes and loops work with."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Annotated, TypeVar

from fastapi import Depends, Request

from fireground_chassis.auth.caller import Caller, no_such_incident
from fireground_chassis.directory import Directory
from fireground_chassis.health import ProcessHealth
from fireground_chassis.intake.append import Intake
from fireground_contracts.facts import Fact
from fireground_contracts.problems import TooLarge
from fireground_contracts.subjects.region import REGION
from fireground_eventlog.inbox import Inbox
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.transaction import Transaction
from fireground_eventlog.stream import Stream
from fireground_runtime.clock import Clock
from fireground_runtime.settings import Settings
from fireground_sop.engine.state import ProfileLookup

from .cad_feeds.repeats import Repeats
from .domain.state import Incident
from .live.reader import LiveFeed

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    settings: Settings
    clock: Clock
    database: Database
    slow_database: Database
    directory: Directory
    health: ProcessHealth
    journal: Journal[Incident]
    inbox: Inbox
    intake: Intake
    profiles: ProfileLookup
    live: LiveFeed
    repeats: Repeats
    region_lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    """Gives each write to the region a transaction of its own, so that it decides with the one before it in view."""

    async def read_incident(self, caller: Caller, incident: str, view: Callable[[Incident], T]) -> T:
        """Call `view` on an incident that the caller may see, with every write that any service has answered."""
        name = caller.incident_named(incident)

        def view_if_allowed(stream: Stream[Incident]) -> T:
            if stream.state.opening is None or not caller.agency_for(stream.state.host, stream.state.guests):
                raise no_such_incident(name)
            return view(stream.state)

        await self.inbox.pull_if_possible(name)
        return await self.journal.read(name, view_if_allowed)

    async def write_to_directory(self, actor: str, facts: Callable[[], Iterable[Fact]], stream: str = REGION) -> None:
        """Append to the region's events, or a roster's. `facts` runs under the lock, with the directory up to date."""

        def work(found: Stream[Incident], locked: Transaction) -> None:
            decided, limit = list(facts()), self.journal.max_upload_bytes
            if (size := max((len(fact.model_dump_json().encode()) for fact in decided), default=0)) > limit:
                raise TooLarge(f"this would be stored as {size:,} bytes, and the limit is {limit:,}; make it smaller")
            found.append(decided, locked.now, locked.now, actor)

        async with self.region_lock if stream == REGION else nullcontext():
            await self.journal.write(stream, work)
        await self.directory.refresh()


async def context_of(request: Request) -> Context:
    context: Context = request.app.state.accountability
    return context


ContextDep = Annotated[Context, Depends(context_of)]
