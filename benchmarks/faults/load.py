"""Clients that report incident after incident through the proxy, and write down what they are told."""

import itertools
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from random import Random

import httpx

from .checker.effects import ONCE_PER_OPERATION
from .checker.evidence import CLIENT, Json, Subscription, Told
from .incidents import Step, incident
from .receivers import Receivers

MAX_INCIDENTS = 1000
ANSWER_SECONDS = 2
"""After this a client tries again, although its first try may still be on its way."""
GIVES_UP_AFTER = 90
ANSWERS_LOST = 0.05
"""The share of answered reports that are sent once more, as if the answer had not arrived."""
HEARD = ("mayday.*", "emergency_button.*", "alert.raised", "alarm.upgraded", "resources.requested", "incident.closed")
UNPLACED = {"mayday.declared": "/v1/maydays", "emergency_button.pressed": "/v1/dispatch/emergency-buttons"}
FOR_DISPATCH = ("emergency_button.pressed", "contact.attempted")


def client(url: str, key: str, timeout: float = 30) -> httpx.Client:
    # Plain HTTP: `verify` would only load every root certificate.
    headers = {"Authorization": f"Bearer {key}"}
    return httpx.Client(base_url=url, headers=headers, timeout=timeout, trust_env=False, verify=False)


class Load:
    def __init__(self, url: str, seed: int, leave_buttons: bool, pause: float) -> None:
        self.url, self._seed, self._leave_buttons, self._pause = url, seed, leave_buttons, pause
        self.profiles = {f"agency-{n}": profile for n, profile in enumerate(ONCE_PER_OPERATION, 1)}
        self.subscriptions: list[Subscription] = []
        self.told: list[Told] = []
        self._keys: dict[str, str] = {}
        self._called_at: dict[str, str] = {}
        self._numbers = itertools.count(1)
        self._ending = threading.Event()
        self._patience = GIVES_UP_AFTER

    def enrol(self, admin: httpx.Client, receivers: Receivers) -> None:
        """Make an agency for each shipped profile, and subscribe each at both receivers."""
        for agency, profile in self.profiles.items():
            settings = {"name": agency, "profile": profile, "channels": [f"{agency}-{n}" for n in range(200)]}
            admin.put(f"/v1/agencies/{agency}", json=settings).raise_for_status()
            key = {"name": CLIENT, "roles": ["cad", "command", "dispatcher", "admin"]}
            self._keys[agency] = admin.post(f"/v1/agencies/{agency}/keys", json=key).raise_for_status().json()["key"]
            with client(self.url, self._keys[agency]) as api:
                for hangs, types in ((False, HEARD), (True, ("mayday.declared",))):
                    wanted = {"url": receivers.url(agency, hangs), "types": types}
                    made = api.post("/v1/notifications/subscriptions", json=wanted).raise_for_status().json()
                    receivers.subscriptions[agency, hangs] = made["id"]
                    self.subscriptions.append(Subscription(made["id"], agency, types, hangs))

    @contextmanager
    def running(self, clients: int) -> Iterator[None]:
        """On leaving, each client finishes the incident that it is at, without resting."""
        with ThreadPoolExecutor(clients) as threads:
            working = [threads.submit(self._report_incidents) for _ in range(clients)]
            try:
                yield
            except BaseException:
                self._patience = 0  # The cluster may be left broken, and nobody will read the answers.
                raise
            finally:
                self._ending.set()
        for one in working:
            one.result()

    def send(self, incident: str, id: str, step: Step, api: httpx.Client | None = None) -> Told:
        """Send a report again and again under the same id, until it is answered with anything but 503."""
        if api is None:
            with client(self.url, "none", ANSWER_SECONDS) as api:
                return self.send(incident, id, step, api)
        path = f"/v1{'/dispatch' if step.type in FOR_DISPATCH else ''}/incidents/{incident}/events"
        envelope = {"id": id}
        if step.type in UNPLACED:  # With no time, a try that arrives after its call has ended would be a new call.
            envelope["occurred_at"] = self._called_at.setdefault(id, datetime.now(UTC).isoformat())
        body: Json = {**envelope, "type": step.type, "data": step.data}
        if step.unplaced:
            path, body = UNPLACED[step.type], envelope | step.data
        key = {"Authorization": f"Bearer {self._keys[incident.partition(':')[0]]}"}
        sent_at, tries, status = time.time(), 0, 0
        events: list[Json] = []
        while not status and time.time() < sent_at + self._patience:
            time.sleep(0.2 if tries else 0)
            tries += 1
            with suppress(httpx.TransportError):
                answer = api.post(path, json=body, headers=key)
                if answer.status_code != 503:
                    status, events = answer.status_code, answer.json()["events"] if answer.is_success else []
        self.told.append(told := Told(id, incident, step.type, status, events, tries, sent_at, time.time()))
        return told

    def _report_incidents(self) -> None:
        agencies = list(self.profiles)
        with client(self.url, "none", ANSWER_SECONDS) as api:
            while not self._ending.is_set() and (number := next(self._numbers)) <= MAX_INCIDENTS:
                name, chance = f"{agencies[number % len(agencies)]}:{number}", Random(f"{self._seed} {number}")
                for index, step in enumerate(incident(number, chance, self._leave_buttons)):
                    self._ending.wait(step.pause + chance.uniform(0, 2 * self._pause))
                    if not self.send(name, f"{number}.{index}", step, api).events:
                        break
                    if chance.random() < ANSWERS_LOST:
                        self.send(name, f"{number}.{index}", step, api)
