"""The import's side of the protocol, against a small loopback server that keeps reports by their ids."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

import pytest

EXPORT = "Incident,Unit,Dispatched,Arrived\nA#1,E1,2024-01-20 10:00,2024-01-20 10:05\nB2,E2,2024-01-20 11:00,\n"


class Routes(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/v1/me":
            self.answer({"agency": self.server.agency, "agencies": [{"agency": "metro", "timezone": "Etc/GMT+5"}]})
        else:
            incident = unquote(self.path.split("/")[3])
            times = [one["occurred_at"] for (kept_in, _), one in self.server.kept.items() if kept_in == incident]
            span = {"opened_at": min(times, default=None), "closed_at": max(times, default=None)}
            self.answer({"mode": self.server.modes[incident], "address": None, **span})

    def do_POST(self):
        batch = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.batches.append(len(batch))
        self.answer({"results": [self.record(unquote(self.path.split("/")[3]), report) for report in batch]})

    def record(self, incident, report):
        if (incident, report["id"]) in self.server.kept:
            return {"status": 200}
        if report["type"] == "incident.opened" and incident in self.server.modes:
            return {"status": 409, "problem": {"code": "id_reused", "detail": "it is already open"}}
        if report["data"].get("unit") == "REFUSED":
            return {"status": 422, "problem": {"code": "invalid", "detail": "no such unit"}}
        self.server.modes.setdefault(incident, "history")
        self.server.kept[incident, report["id"]] = report
        return {"status": 201}

    def answer(self, body):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Routes) as server:
        server.agency, server.modes, server.kept, server.batches = "metro", {}, {}, []
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def load(run, server):
    return lambda export: run(export, "--url", f"http://127.0.0.1:{server.server_port}", "--key", "k")


def test_importing_twice_adds_nothing(load, server):
    first, second = load(EXPORT), load(EXPORT)

    assert (first.status, second.status) == (0, 0)
    assert "7 new reports, 0 already there" in first.out
    assert "0 new reports, 7 already there" in second.out
    assert set(server.modes) == {"A#1", "B2"}


def test_times_are_in_the_agencys_zone(load, server):
    load(EXPORT)

    assert next(iter(server.kept.values()))["occurred_at"] == "2024-01-20T15:00:00Z"


def test_nothing_is_written_into_a_live_incident(load, server):
    server.modes["A#1"] = "live"

    done = load(EXPORT)

    assert done.status == 1
    assert "line 2: incident A#1 clashes with a live incident" in done.err
    assert {incident for incident, _ in server.kept} == {"B2"}


def test_a_fuller_export_adds_to_a_history(load):
    load(EXPORT)

    done = load(EXPORT + "B2,L1,2024-01-20 10:58,\n")

    assert done.status == 0 and "1 new reports" in done.out


def test_a_refused_report_is_traced_to_its_line(load):
    done = load(EXPORT + "B2,refused,2024-01-20 11:00,\n")

    assert done.status == 1
    assert "line 4: the server refused unit.dispatched of incident B2: no such unit" in done.err


def test_a_large_incident_goes_in_lists_of_a_thousand(load, server):
    load("Incident,Unit,Dispatched\n" + "".join(f"1,E{n},2024-01-20 10:00\n" for n in range(1200)))

    assert server.batches == [1, 1000, 201]


def test_a_key_for_several_agencies_must_choose_one(load, server):
    server.agency = None

    done = load(EXPORT)

    assert done.status == 2 and "--agency: metro" in done.err
    assert not server.kept
