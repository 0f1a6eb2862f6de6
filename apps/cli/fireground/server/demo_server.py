"""A throwaway server whose clock is moved by hand, so that half an hour at a fire takes seconds."""

import secrets
import threading
import time
from concurrent.futures import Future
from datetime import datetime, timedelta
from typing import Any, Self

import orjson
import psycopg
from pydantic import SecretStr

from fireground_contracts.events import Event, parse_event
from fireground_runtime.settings import Settings

from ..client import Client, ServerError, path_of
from ..scenarios.file import Scenario
from ..scenarios.sending import request_for
from ..scenarios.simulation import Refused
from . import running
from .process import Process

_UNSETTLED = """
    SELECT FROM accountability.streams AS a LEFT JOIN dispatch.streams AS d USING (stream)
    WHERE stream NOT LIKE '@%%' AND (a.heads - 'notifier' IS DISTINCT FROM d.heads OR least(a.due_at, d.due_at) <= %s)
"""


class DemoServer:
    def __init__(self, database_url: str, now: datetime) -> None:
        self.now, self.database_url, self.admin_key = now, database_url, secrets.token_hex(24)
        given: dict[str, Any] = {"database_url": SecretStr(database_url), "admin_key": SecretStr(self.admin_key)}
        # Nothing from the environment: this must never reach a real deployment's Kafka.
        self.process = Process(Settings.model_construct(**given), clock=lambda: self.now)
        self._server = running.Server(self.process)

    def __enter__(self) -> Self:
        listener = running.listen("127.0.0.1", 0)
        self.url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        started: Future[str | None] = Future()

        def serve() -> None:
            try:
                running.run(self._server.run_on(listener, started.set_result))
            except Exception as error:
                started.set_exception(error)

        self._thread = threading.Thread(target=serve, daemon=True)
        self._thread.start()
        started.result()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.should_exit = True
        self._thread.join(30)

    def enrol(self, scenario: Scenario) -> Client:
        """Make the scenario's agency, and a key for its tablet."""
        admin, agency = Client(self.url, self.admin_key), f"/v1/agencies/{scenario.agency}"
        settings = scenario.model_dump(include={"profile", "timezone", "channels"})
        admin.request("PUT", agency, json={"name": scenario.agency.title(), **settings})
        key = admin.post(f"{agency}/keys", {"name": "tablet", "roles": ["cad", "command", "dispatcher", "analyst"]})
        return Client(self.url, key["key"])

    def play(self, scenario: Scenario, client: Client) -> tuple[list[Event], list[Refused]]:
        """From now on the stage's clock, through the API. Returns the timeline and what was refused."""
        start, refused = self.now, []
        incident = client.post("/v1/incidents", scenario.incident.model_dump())["events"][0]["incident"]
        for step in scenario.in_order():
            self._run_until(start + step.at)
            request = request_for(step, incident, None if step.occurred is None else start + step.occurred)
            if problem := client.post(*request)["results"][0].get("problem"):
                refused.append(Refused(self.now, step.type, problem["code"], problem["detail"]))
        self._run_until(start + (scenario.until or timedelta()))
        timeline = client.get(f"{path_of(incident)}/timeline", limit=5000)["events"]
        return [parse_event(orjson.dumps(event)) for event in timeline], refused

    def _run_until(self, moment: datetime) -> None:
        """The services' own loops do the work; this only waits for them, before and after the clock moves."""
        deadline = time.monotonic() + 60
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            for now in (self.now, max(self.now, moment)):
                self.now = now
                while connection.execute(_UNSETTLED, [self.now]).rowcount:
                    if time.monotonic() > deadline:
                        raise ServerError("the services did not catch up within a minute")
                    time.sleep(0.005)
