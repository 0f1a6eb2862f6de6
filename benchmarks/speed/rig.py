"""The servers under test, all on one durable Postgres."""

import asyncio
import os
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import orjson
import psycopg
from psycopg.conninfo import make_conninfo

from fireground_sop import library
from infra.cluster.processes import free_port, stop_together
from infra.cluster.topology import FIREGROUND, Server

from .wire import Line

# The limiter is on, with a limit that is never reached.
SETTINGS = {
    "FIREGROUND_ADMIN_KEY": secrets.token_hex(16),
    "FIREGROUND_WEBHOOK_ALLOW": "127.0.0.0/8",
    "FIREGROUND_RATE_LIMIT": "1000000",
}
_BEHIND = """
    SELECT FROM accountability.streams AS a LEFT JOIN dispatch.streams AS d USING (stream)
    LEFT JOIN notifier.streams AS n USING (stream) WHERE stream NOT LIKE '@%' AND NOT coalesce(
        a.heads->'accountability' = d.heads->'accountability' AND a.heads->'accountability' = n.heads->'accountability',
        false) LIMIT 1
"""


@dataclass
class Target:
    url: str
    key: str = ""
    database: str | None = None
    """The product's, which has consumers to wait for."""

    def line(self) -> Line:
        return Line(self.url, self.key)

    async def caught_up(self) -> None:
        if self.database:
            async with await psycopg.AsyncConnection.connect(self.database, autocommit=True) as connection:
                while (await connection.execute(_BEHIND)).rowcount:  # noqa: ASYNC110
                    await asyncio.sleep(0.02)

    def events(self) -> int:
        with psycopg.connect(str(self.database)) as connection:
            found = connection.execute("SELECT coalesce(max(position), 0) FROM accountability.journal").fetchall()
        return int(found[0][0])


class Rig:
    def __init__(self, postgres_url: str, logs: Path) -> None:
        self.postgres_url, self.logs = postgres_url, logs

    def database(self, name: str, copy_of: str = "template1") -> str:
        with psycopg.connect(self.postgres_url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {copy_of}")
        return make_conninfo(self.postgres_url, dbname=name)

    @contextmanager
    def baseline(self, name: str) -> Iterator[Target]:
        port = free_port()
        command = [sys.executable, "-m", "uvicorn", "--factory", f"benchmarks.speed.baselines:{name}"]
        command += ["--port", str(port), "--no-access-log"]
        with self._running(
            Server(name, command, port, self.logs, os.environ | {"DATABASE": self.database(name)})
        ) as server:
            yield Target(server.url)

    @contextmanager
    def product(self, database: str) -> Iterator[Server]:
        port = free_port()
        environment = self.environment(database)
        with self._running(
            Server("serve", [str(FIREGROUND), "serve", "--port", str(port)], port, self.logs, environment)
        ) as server:
            yield server

    def environment(self, database: str) -> dict[str, str]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("FIREGROUND_")}
        return inherited | SETTINGS | {"FIREGROUND_DATABASE_URL": database}

    def start_up(self, database: str) -> float:
        began = time.perf_counter()
        with self.product(database):
            return time.perf_counter() - began

    @contextmanager
    def _running(self, server: Server) -> Iterator[Server]:
        server.start()
        try:
            yield server
        finally:
            stop_together([server])


async def enrol(url: str, database: str, pager_url: str, notifier_url: str | None = None) -> Target:
    """An agency on the shipped profile that does the most at a mayday, with a key and a webhook."""
    profiles = [library.shipped(name) for name in library.shipped_names()]
    busiest = max(profiles, key=lambda one: sum("mayday.declared" in rule.when for rule in one.rules.values()))
    async with Line(url, SETTINGS["FIREGROUND_ADMIN_KEY"]) as admin:
        agency = {"name": "Bench", "profile": busiest.name, "channels": [f"OPS{n}" for n in range(200)]}
        await admin.send("PUT", "/v1/agencies/bench", agency)
        issued = await admin.send("POST", "/v1/agencies/bench/keys", {"name": "cad", "roles": ["cad", "admin"]})
    key = orjson.loads(issued)["key"]
    async with Line(notifier_url or url, key) as cad:
        await cad.send("POST", "/v1/notifications/subscriptions", {"url": pager_url, "types": ["mayday.declared"]})
    return Target(url, key, database)
