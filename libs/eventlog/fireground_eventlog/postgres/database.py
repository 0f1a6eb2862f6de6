"""A pool of connections to Postgres. Every way in which Postgres can be out of reach becomes one error."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping, Sequence
from contextlib import asynccontextmanager
from typing import Any

import psycopg
from psycopg.rows import dict_row, tuple_row
from psycopg_pool import AsyncConnectionPool

from fireground_contracts.problems import Unavailable
from fireground_runtime.clock import real_time

from .connections import Connection, with_defaults

Params = Sequence[Any] | Mapping[str, Any] | None
Query = Callable[[str, list[Any]], Awaitable[list[tuple[Any, ...]]]]
"""Runs a query with its parameters, and returns the rows."""
QUERY_TIMEOUT_SECONDS = 4.0
"""Seconds that a request waits for the database before it is told to try again."""

# With the keepalives, Postgres frees the connections and locks of a replica whose host has vanished.
_SESSION = """
    SELECT set_config('timezone', 'UTC', false), set_config('jit', 'off', false),
        set_config('idle_in_transaction_session_timeout', '30s', false),
        set_config('tcp_keepalives_idle', '10', false), set_config('tcp_keepalives_interval', '2', false),
        concat(extract(epoch FROM pg_postmaster_start_time()), ' ', oid)
    FROM pg_database WHERE datname = current_database()"""


def unavailable() -> Unavailable:
    return Unavailable("the database cannot be reached, so this may not be recorded; use the radio, and send it again")


def is_outage(error: BaseException) -> bool:
    """Whether an error means that the database is away or overloaded, and not that the statement was wrong."""
    if not isinstance(error, psycopg.Error):
        return isinstance(error, Unavailable | TimeoutError)
    if error.sqlstate is None:
        return isinstance(error, psycopg.OperationalError | psycopg.InterfaceError)
    return error.sqlstate.startswith(("08", "25", "40", "53", "55", "57", "58"))


class Database:
    def __init__(self, url: str, size: int = 6, timeout: float = QUERY_TIMEOUT_SECONDS) -> None:
        self.url = with_defaults(url)
        self.server = ""
        """Identifies the server that was last connected to. It changes with a restart, a failover or a restore."""
        self.generation = 0
        """Rises when Postgres is reached again after a break. What was read before then may have been lost."""
        self.generation_began_at = real_time()
        self.on_reconnect: list[Callable[[], None]] = []
        """Each is called when the generation rises, before the new connection is used."""
        self._has_broken = False
        self._timeout = timeout
        self._pool: AsyncConnectionPool[Connection] = AsyncConnectionPool(
            self.url,
            min_size=0,
            max_size=size,
            open=False,
            timeout=timeout / 2,
            reconnect_timeout=1,
            kwargs={"autocommit": True},
            configure=self._configure,
            connection_class=Connection,
        )

    async def open(self) -> None:
        await self._pool.open()

    async def close(self) -> None:
        await self._pool.close(timeout=1)

    async def connect(self) -> Connection:
        """Open a connection outside the pool. The caller closes it."""
        connection = await Connection.connect(self.url, autocommit=True)
        await self._configure(connection)
        return connection

    def note_break(self, connection: Connection) -> None:
        """Note that a connection has broken, so that the next one begins a new generation."""
        self._has_broken |= connection.generation == self.generation

    async def rows(self, query: str, params: Params = None) -> list[tuple[Any, ...]]:
        """Run one statement, and return its rows. It must be safe to repeat, since a lost connection is retried."""
        return await self._run(query, params, tuple_row)

    async def records(self, query: str, params: Params = None) -> list[dict[str, Any]]:
        """Do as `rows`, but return each row as a dictionary by column name."""
        return await self._run(query, params, dict_row)

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Connection]:
        try:
            async with self._pool.connection() as connection, connection.transaction():
                yield connection
        except psycopg.Error as error:
            if is_outage(error):
                raise unavailable() from error
            raise

    async def _run(self, query: str, params: Params, row_factory: Any) -> list[Any]:
        """Run a query in a task that can be abandoned. Cancelling it would wait for a server that may have hung."""
        in_use: list[Connection] = []
        running = asyncio.create_task(self._execute(query, params, row_factory, in_use))
        running.add_done_callback(lambda task: task.cancelled() or task.exception())
        await asyncio.wait([running], timeout=self._timeout)
        if running.done():
            return running.result()
        if in_use:
            in_use[0].abandon()
        else:
            running.cancel()
        raise unavailable()

    async def _execute(
        self, query: str, params: Params, row_factory: Any, in_use: list[Connection], may_retry: bool = True
    ) -> list[Any]:
        connection = None
        try:
            connection = await self._pool.getconn()
            in_use.append(connection)
            try:
                cursor = await connection.cursor(row_factory=row_factory).execute(query, params)
                return await cursor.fetchall() if cursor.rownumber is not None else []
            finally:
                in_use.clear()
                await self._pool.putconn(connection)
        except psycopg.Error as error:
            if not is_outage(error):
                raise
            if not (may_retry and connection and connection.broken) or connection.is_abandoned:
                raise unavailable() from error
            self.note_break(connection)
        # Postgres has restarted, and every pooled connection is as dead as this one.
        await self._pool.drain()
        return await self._execute(query, params, row_factory, in_use, may_retry=False)

    async def _configure(self, connection: Connection) -> None:
        watchdog = asyncio.get_running_loop().call_later(QUERY_TIMEOUT_SECONDS, connection.cut_off)
        try:
            ((*_, server),) = await (await connection.execute(_SESSION)).fetchall()
        finally:
            watchdog.cancel()
        if self._has_broken or self.server not in ("", server):
            self.generation, self.generation_began_at, self._has_broken = self.generation + 1, real_time(), False
            for listener in self.on_reconnect:
                listener()
        self.server, connection.generation = server, self.generation
