"""Connects to whichever of a URL's hosts is the primary, and cuts off a connection whose server has hung."""

import asyncio
import os
import socket
from contextlib import suppress
from typing import Any, Self

import psycopg
from psycopg import AsyncConnection
from psycopg.conninfo import conninfo_to_dict, make_conninfo

NEXT_HOST_AFTER = 0.2
"""Seconds that one host has to itself, before the next is tried beside it."""
_DEFAULTS = {
    "application_name": "fireground",
    "connect_timeout": 2,
    # A host that has vanished is given up after 4 s, whether the connection is waiting or idle.
    "tcp_user_timeout": 4000,
    "keepalives_idle": 1,
    "keepalives_interval": 1,
}


def with_defaults(url: str) -> str:
    """Add the options that a service's connections need, unless the URL sets them."""
    options: dict[str, Any] = {**_DEFAULTS, **conninfo_to_dict(with_primary(url)), "client_encoding": "UTF8"}
    return make_conninfo(**options)


def with_primary(url: str) -> str:
    """Make a URL of several hosts choose the primary, and pass over a host that is silent."""
    options: dict[str, Any] = conninfo_to_dict(url)
    if len(_each_host(options)) == 1:
        return url
    options = {"target_session_attrs": "read-write", "connect_timeout": 2, **options}
    return make_conninfo(**options)


class Connection(AsyncConnection[tuple[Any, ...]]):
    generation = 0
    """The `Database.generation` in which the connection was made."""
    is_abandoned = False
    url = ""
    """Names only the host that was connected to."""

    @classmethod
    async def connect(cls, conninfo: str = "", **options: Any) -> Self:
        """Try the hosts side by side. libpq tries them in turn, so a silent one would hold up every connection."""
        connect = super().connect

        async def attempt(url: str, delay: float = 0) -> Self:
            await asyncio.sleep(delay)
            connection = await connect(url, **options)
            connection.url = url
            return connection

        hosts = _each_host(conninfo_to_dict(conninfo))
        if len(hosts) == 1:
            return await attempt(conninfo)
        attempts: list[asyncio.Task[Self]] = [
            asyncio.create_task(attempt(make_conninfo(**host), place * NEXT_HOST_AFTER))
            for place, host in enumerate(hosts)
        ]
        winner, causes = None, []
        try:
            for finished in asyncio.as_completed(attempts):
                try:
                    return (winner := await finished)
                except psycopg.OperationalError as error:
                    causes.append(str(error))
            raise psycopg.OperationalError("\n".join(causes))
        finally:
            for task in attempts:
                if not (task.cancel() or task.cancelled() or task.exception()) and task.result() is not winner:
                    task.result().pgconn.finish()

    def abandon(self) -> None:
        """Ask the server to stop the query, and give up the connection without waiting for its answer."""
        self.is_abandoned = True
        self._cancelling = asyncio.create_task(self.cancel_safe(timeout=2))
        self._cancelling.add_done_callback(lambda task: task.cancelled() or task.exception())
        asyncio.get_running_loop().call_soon(self.cut_off)

    def cut_off(self) -> None:
        """Make whatever waits on this connection fail at once.

        Cancelling would need the server to answer. It would also let a commit return before a standby has it.
        """
        with suppress(OSError, psycopg.Error), socket.socket(fileno=os.dup(self.pgconn.socket)) as same_socket:
            same_socket.shutdown(socket.SHUT_RDWR)


def _each_host(options: dict[str, Any]) -> list[dict[str, Any]]:
    """Split the options into a set for each host. Lists that do not match are left for libpq to refuse."""
    lists = {
        name: str(options[name]).split(",") for name in ("host", "hostaddr", "port") if "," in str(options.get(name))
    }
    if len({len(values) for values in lists.values()}) != 1:
        return [options]
    return [options | dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)]
