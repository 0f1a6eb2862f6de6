"""A pool of connections to Postgres. Every way in which Postgres can be out of reach becomes one error."""

import asyncio
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from typing import Any

import psycopg
from psycopg import AsyncConnection
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from psycopg.rows import dict_row, tuple_row
from psycopg_pool import AsyncConnectionPool

from fireground_contracts.problems import Unavailable

Connection = AsyncConnection[tuple[Any, ...]]
Params = Sequence[Any] | Mapping[str, Any] | None
QUERY_TIMEOUT_SECONDS = 4.0
"""Seconds that a request waits for the database before it is told to try again."""

_DEFAULTS = {"connect_timeout": 3, "keepalives_idle": 10, "keepalives_interval": 3, "tcp_user_timeout": 15000}
_SESSION = "SET timezone = 'UTC'; SET jit = off; SET idle_in_transaction_session_timeout = '30s'"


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
        options: dict[str, Any] = {"application_name": "fireground", **_DEFAULTS, **conninfo_to_dict(url)}
        options["client_encoding"] = "UTF8"
        self.url = make_conninfo(**options)
        self._timeout = timeout
        self._pool: AsyncConnectionPool[Connection] = AsyncConnectionPool(
            self.url,
            min_size=0,
            max_size=size,
            open=False,
            timeout=timeout / 2,
            reconnect_timeout=1,
            kwargs={"autocommit": True},
            configure=_configure,
        )

    async def open(self) -> None:
        await self._pool.open()

    async def close(self) -> None:
        await self._pool.close(timeout=1)

    async def connect(self) -> Connection:
        """Open a connection outside the pool. The caller closes it."""
        connection = await AsyncConnection.connect(self.url, autocommit=True)
        await _configure(connection)
        return connection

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
        running = asyncio.create_task(self._execute(query, params, row_factory))
        running.add_done_callback(lambda task: task.cancelled() or task.exception())
        try:
            async with asyncio.timeout(self._timeout):
                return await asyncio.shield(running)
        except TimeoutError:
            running.cancel()
            raise unavailable() from None

    async def _execute(self, query: str, params: Params, row_factory: Any, may_retry: bool = True) -> list[Any]:
        connection = None
        try:
            async with self._pool.connection() as connection:
                cursor = await connection.cursor(row_factory=row_factory).execute(query, params)
                return await cursor.fetchall() if cursor.rownumber is not None else []
        except psycopg.Error as error:
            if not is_outage(error):
                raise
            if not (may_retry and connection and connection.broken):
                raise unavailable() from error
        # Postgres has restarted, and every pooled connection is as dead as this one.
        await self._pool.drain()
        return await self._execute(query, params, row_factory, may_retry=False)


async def _configure(connection: Connection) -> None:
    await connection.execute(_SESSION)
