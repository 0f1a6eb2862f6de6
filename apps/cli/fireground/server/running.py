"""Runs services until the process is told to stop."""

import asyncio
import gc
import signal
import socket
from collections.abc import Awaitable, Callable, Coroutine, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import psycopg
import uvicorn
from pydantic import ValidationError

from fireground_accountability.admin.keys import first_admin_key
from fireground_contracts.names import ACCOUNTABILITY
from fireground_contracts.problems import Unavailable
from fireground_eventlog.postgres.migrations import NewerFormat
from fireground_runtime import logs
from fireground_runtime.settings import Settings

from ..postgres.programs import PostgresError
from ..terminal import fail
from .http_protocol import HttpProtocol
from .process import Process

T = TypeVar("T")


def read_settings() -> Settings:
    try:
        settings = Settings()
    except ValidationError as error:
        fail("\n".join(f"FIREGROUND_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors()))
    logs.configure(settings.log_level)
    return settings


def listen(address: str, port: int) -> socket.socket:
    """Claim the port. This comes before anything slow, so that a second server fails at once."""
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        return socket.create_server((address, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or error
        fail(f"cannot listen on {address} port {port}: {cause}. Is a server running already? Choose another --port", 1)


@contextmanager
def clear_failures() -> Iterator[None]:
    """Turn what can go wrong with the data into a message, and SIGTERM into an exit that cleans up."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        return
    except (PostgresError, NewerFormat, Unavailable) as error:
        fail(error, 1)
    except psycopg.Error as error:
        fail(f"cannot use the database: {str(error).strip()}", 1)


def run(work: Coroutine[Any, Any, T]) -> T:
    with asyncio.Runner(loop_factory=uvicorn.Config("", log_config=None).get_loop_factory()) as runner:
        return runner.run(work)


class Server(uvicorn.Server):
    def __init__(self, process: Process) -> None:
        self.process = process
        options: dict[str, Any] = {"timeout_graceful_shutdown": 5, "timeout_keep_alive": 75, "proxy_headers": False}
        options |= {"server_header": False, "http": HttpProtocol}
        super().__init__(uvicorn.Config(process.app(), log_config=None, access_log=False, lifespan="off", **options))

    def handle_exit(self, sig: int, frame: Any) -> None:
        """End the live feeds too, which would keep the server waiting. The signal is not raised again."""
        self.should_exit = self.process.health.stopping = True

    async def run_on(
        self,
        listener: socket.socket,
        announce: Callable[[str | None], None],
        beside: Callable[[], Awaitable[None]] | None = None,
    ) -> None:
        """`announce` is given the admin key if this start made it. `beside` runs for as long as the server does."""
        companion = asyncio.ensure_future(beside()) if beside else None
        try:
            await self.process.start()
            accountability = self.process.services.get(ACCOUNTABILITY)
            if accountability and not self.process.settings.admin_key:
                announce(await first_admin_key(accountability.context))
            else:
                announce(None)
            # A collection stops every request. Keep the young ones short, and those that walk every incident rare.
            gc.freeze()
            gc.set_threshold(20_000, 0, 1000)
            await self.serve([listener])
        finally:
            if companion:
                companion.cancel()
            await self.process.stop()
