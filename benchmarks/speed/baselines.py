"""The two yardsticks behind FastAPI: one plain insert per request, and the `eventsourcing` library."""

import os
import threading
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any
from uuid import NAMESPACE_URL, UUID, uuid5

from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.domain import Aggregate, event
from fastapi import FastAPI
from psycopg.conninfo import conninfo_to_dict
from psycopg.types.json import Jsonb
from psycopg_pool import AsyncConnectionPool
from pydantic import BaseModel

CONNECTIONS = 16
EVENTS = "/v1/incidents/{incident}/events"


class Report(BaseModel):
    id: str
    type: str
    data: dict[str, Any]


def plain_insert() -> FastAPI:
    pool = AsyncConnectionPool(os.environ["DATABASE"], min_size=CONNECTIONS, open=False, kwargs={"autocommit": True})

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        async with pool:
            async with pool.connection() as connection:
                await connection.execute("CREATE TABLE plain (id bigserial PRIMARY KEY, incident text, report jsonb)")
            yield

    app = FastAPI(lifespan=lifespan)

    @app.post(EVENTS, status_code=201)
    async def record(incident: str, report: Report) -> dict[str, str]:
        async with pool.connection() as connection:
            row = [incident, Jsonb(report.model_dump())]
            await connection.execute("INSERT INTO plain (incident, report) VALUES (%s, %s)", row)
        return {"id": report.id}

    return _ready(app)


class Fire(Aggregate):
    def __init__(self, name: str) -> None:
        self.latest: dict[str, Any] = {}

    @staticmethod
    def create_id(name: str) -> UUID:
        return uuid5(NAMESPACE_URL, name)

    @event("Reported")
    def report(self, type: str, data: dict[str, Any]) -> None:
        self.latest[str(data.get("unit") or data.get("member"))] = data


def event_sourcing() -> FastAPI:
    """At its quickest: aggregates cached, neither copied nor checked against the database, and no conflicts."""
    database = {name: str(value) for name, value in conninfo_to_dict(os.environ["DATABASE"]).items()}
    settings = {f"POSTGRES_{name.upper()}": value for name, value in ({"password": "none"} | database).items()}
    settings |= {
        "PERSISTENCE_MODULE": "eventsourcing.postgres",
        "POSTGRES_POOL_SIZE": str(CONNECTIONS),
        "POSTGRES_ENABLE_DB_FUNCTIONS": "y",
        "AGGREGATE_CACHE_MAXSIZE": "1000",
        "AGGREGATE_CACHE_FASTFORWARD": "n",
        "DEEPCOPY_FROM_AGGREGATE_CACHE": "n",
    }
    fires: Application[UUID] = Application(env=settings)
    locks: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
    app = FastAPI()

    @app.post(EVENTS, status_code=201)
    def record(incident: str, report: Report) -> dict[str, str]:
        with locks[incident]:
            try:
                fire: Fire = fires.repository.get(Fire.create_id(incident))
            except AggregateNotFoundError:
                fire = Fire(incident)
            fire.report(report.type, report.data)
            fires.save(fire)
        return {"id": report.id}

    return _ready(app)


def _ready(app: FastAPI) -> FastAPI:
    app.get("/readyz")(lambda: "ready")
    return app
