"""A real server, and an agency's view of it over HTTP."""

import os
import secrets
import subprocess
import sys
import time
from pathlib import Path

import httpx

from infra.cluster.processes import free_port

ROOT = Path(__file__).parents[1]
FIREGROUND = str(Path(sys.executable).with_name("fireground"))
ALL_ROLES = ["cad", "command", "dispatcher", "analyst", "admin"]
CREW = [
    {"id": 101, "name": "Alder", "role": "officer", "radio": 7101},
    {"id": 102, "name": "Birch", "radio": 7102},
    {"id": 103, "name": "Cedar", "radio": 7103},
]


def soon(probe, seconds=20):
    """The probe's first true result. The limit only ends a hang; it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        assert time.monotonic() < deadline, f"still nothing after {seconds} s"
        time.sleep(0.03)
    return found


def faults_in(log):
    return [line for line in log.read_text().splitlines() if '"level": "error"' in line or "Traceback" in line]


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("FIREGROUND_")}
    return inherited | {f"FIREGROUND_{name.upper()}": str(value) for name, value in settings.items() if value}


def fireground(*arguments, cwd=None, **settings):
    """Run the command to its end."""
    command = [FIREGROUND, *map(str, arguments)]
    return subprocess.run(command, env=environment(**settings), cwd=cwd, capture_output=True, text=True, timeout=120)


class Api(httpx.Client):
    def __init__(self, url, key, agency=None):
        headers = {"Authorization": f"Bearer {key}"}
        super().__init__(base_url=url, headers=headers, timeout=30, trust_env=False, verify=False)
        self.url, self.key, self.agency = url, key, agency

    def ok(self, method, path, body=None, **options):
        answer = self.request(method, path, json=body, **options)
        assert answer.is_success, f"{method} {path}: {answer.status_code} {answer.text}"
        return answer.json() if answer.content else None

    def enrol(self, profile="allegany-county", channels=(), agency=None, **settings):
        """As the admin: make an agency, and return a client with every role but cisd."""
        agency = agency or f"a{secrets.token_hex(4)}"
        settings |= {"name": agency, "profile": profile, "channels": list(channels)}
        self.ok("PUT", f"/v1/agencies/{agency}", settings)
        return self.with_roles(*ALL_ROLES, agency=agency)

    def with_roles(self, *roles, agency=None, **more):
        agency = agency or self.agency
        issued = self.ok("POST", f"/v1/agencies/{agency}/keys", {"name": roles[0], "roles": roles, **more})
        return Api(self.url, issued["key"], agency)

    def open(self, **data):
        return Incident(self, self.ok("POST", "/v1/incidents", data)["events"][0]["incident"])


class Incident:
    def __init__(self, api, name):
        self.api, self.id, self.path = api, name, f"/v1/incidents/{name}"

    def seen_by(self, api):
        return Incident(api, self.id)

    def send(self, type, occurred_at=None, /, **data):
        """The raw answer, from whichever service takes this report."""
        for_dispatch = (
            type in ("emergency_button.pressed", "contact.attempted", "radio.heard", "broadcast.transmitted")
            or data.get("owner") == "dispatch"
        )
        path = f"/v1/dispatch/incidents/{self.id}" if for_dispatch else self.path
        return self.api.post(f"{path}/events", json={"type": type, "occurred_at": occurred_at, "data": data})

    def report(self, type, occurred_at=None, /, **data):
        """The report's own event."""
        answer = self.send(type, occurred_at, **data)
        assert answer.status_code == 201, answer.text
        return answer.json()["events"][0]

    def board(self, **params):
        return self.api.ok("GET", self.path, params=params)

    def timeline(self, **params):
        page = self.api.ok("GET", f"{self.path}/timeline", params=params)
        return page["events"] + (self.timeline(**params | {"after": page["next"]}) if page["next"] else [])

    def wait_for(self, type, /, **data):
        def found():
            return [event for event in self.timeline(type=type) if data.items() <= event["data"].items()]

        return soon(found)[0]


class Server:
    """`fireground serve`, on a data folder or on `database_url`."""

    def __init__(self, log, data=None, **settings):
        self.settings = {"admin_key": secrets.token_hex(16), "webhook_allow": "127.0.0.0/8"} | settings
        self.log, self.data, self.port = log, data, free_port()
        self.url, self.database_url = f"http://127.0.0.1:{self.port}", settings.get("database_url")
        self.admin = Api(self.url, self.settings["admin_key"] or "unknown")

    def __enter__(self):
        command = [FIREGROUND, "serve", "--port", str(self.port), *(["--data", str(self.data)] if self.data else [])]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(command, env=environment(**self.settings), stdout=log, stderr=log)
        soon(self._is_ready, 90)
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(60)

    def kill_and_restart(self):
        self.process.kill()
        self.process.wait()
        self.__enter__()

    def faults(self):
        return faults_in(self.log)

    def _is_ready(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return self.admin.get("/readyz").is_success
        except httpx.TransportError:
            return False
