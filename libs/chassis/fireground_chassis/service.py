"""What a process hands to each service that it runs, and what it gets back."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fireground_eventlog.inbox import Inbox
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.urgent_work import UrgentWork
from fireground_runtime.clock import Clock
from fireground_runtime.loops import Loop
from fireground_runtime.settings import Settings

from .directory import Directory
from .health import ProcessHealth


@dataclass(frozen=True)
class Resources:
    """What the services of one process share."""

    settings: Settings
    clock: Clock
    database: Database
    slow_database: Database
    """A second pool for long queries, so that none of them keeps a connection from a mayday."""
    directory: Directory
    urgent_work: UrgentWork
    health: ProcessHealth


async def _do_nothing() -> None:
    pass


@dataclass(frozen=True)
class Service:
    """One service, built and ready to run."""

    name: str
    migrations: Path
    journal: Journal[Any]
    inbox: Inbox
    context: Any
    """What the service's routes use. They find it in `app.state`, under the service's name."""
    loops: Sequence[Loop] = ()
    start: Callable[[], Awaitable[None]] = _do_nothing
    """Runs once the schema and the projections are ready, before any request."""
    stop: Callable[[], Awaitable[None]] = _do_nothing
    """Runs once the loops have ended."""
