import json
import re
import shutil
import threading
import time
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from infra.cluster.processes import free_port
from infra.cluster.topology import Server, proxy_server
from tests.harness import ROOT, soon

heard = []
ailments = {}
first_event_arrived = threading.Event()


class Echo(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        heard.append(self.path)
        self.close_connection = True
        if self.path.endswith("/crash"):
            return
        while ailments.get(self.server.name) == "frozen":
            time.sleep(0.02)
        self.send_response(503 if self.path == "/readyz" and self.server.name in ailments else 200)
        self.send_header("Connection", "close")
        if self.path == "/v1/feed/stream":
            self.send_header("Transfer-Encoding", "chunked")
            self.end_headers()
            self.wfile.write(b"9\r\ndata: 1\n\n\r\n")
            if first_event_arrived.wait(20):
                self.wfile.write(b"9\r\ndata: 2\n\n\r\n")
            return
        self.end_headers()
        headers = {name.title(): value for name, value in self.headers.items()}
        echo = {"replica": self.server.name, "path": self.path, "bytes": len(body), "headers": headers}
        self.wfile.write(json.dumps(echo).encode())

    do_POST = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def replica(name):
    with ThreadingHTTPServer(("127.0.0.1", 0), Echo) as server:
        server.name, server.handle_error = name, lambda *_: None
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def haproxy_server(replicas, port, logs):
    """HAProxy on the shipped file, with fixed addresses in place of Docker's DNS."""
    if not (program := shutil.which("haproxy") or shutil.which("/usr/sbin/haproxy")):
        pytest.skip("HAPROXY WAS NOT TESTED: install haproxy")

    def servers(line):
        return "\n".join(f"    server r{n} {url.removeprefix('http://')}" for n, url in enumerate(replicas[line[1]]))

    config = re.sub(r" +server-template replica \d+ (\w+):8000", servers, (ROOT / "infra/haproxy.cfg").read_text())
    config = re.sub(r"\nresolvers docker(\n .*)+| resolvers docker init-addr none", "", config)
    (logs / "haproxy.cfg").write_text(config.replace(":8080", f"127.0.0.1:{port}"))
    return Server("haproxy", [program, "-db", "-f", str(logs / "haproxy.cfg")], port, logs)


@pytest.fixture(scope="module", params=[proxy_server, haproxy_server])
def client(request, tmp_path_factory):
    """A proxy before two live replicas of accountability, one of two of dispatch, and no notifier."""
    dead = f"http://127.0.0.1:{free_port()}"
    heard.clear()
    first_event_arrived.clear()
    with ExitStack() as stack:
        first, second, dispatch = (stack.enter_context(replica(name)) for name in ("first", "second", "dispatch"))
        replicas = {"accountability": [first, second], "dispatch": [dead, dispatch], "notifier": [dead]}
        proxy = request.param(replicas, free_port(), tmp_path_factory.mktemp("logs"))
        stack.callback(proxy.kill)
        proxy.start()
        yield stack.enter_context(httpx.Client(base_url=proxy.url, trust_env=False, timeout=30))


def answering(client):
    """The replicas that take the next few requests. One that does not answer counts as None."""
    try:
        return {client.post("/v1/maydays", timeout=0.5).json().get("replica") for _ in range(4)}
    except httpx.TimeoutException:
        return {None}


@pytest.mark.parametrize(
    ("sick", "serving"),
    [
        ({"first": "frozen"}, {"second"}),
        ({"first": "not ready"}, {"second"}),
        ({"first": "frozen", "second": "not ready"}, {"second"}),
    ],
)
def test_a_replica_that_is_frozen_or_not_ready_gets_no_traffic_while_a_better_one_runs(client, sick, serving):
    try:
        ailments.update(sick)
        soon(lambda: answering(client) == serving)
    finally:
        ailments.clear()
    soon(lambda: answering(client) == {"first", "second"})


def test_replicas_take_turns(client):
    def answers():
        return sorted(client.get("/v1/incidents").json()["replica"] for _ in range(4))

    soon(lambda: answers() == ["first", "first", "second", "second"])


def test_a_request_arrives_as_it_was_sent(client):
    path = "/v1/incidents/a%2Fb%20c%0A?after=x%26y+z"

    echo = client.post(path, content=b"{}", headers={"Authorization": "Bearer k", "X-Forwarded-For": "spoof"}).json()

    assert (echo["path"], echo["bytes"]) == (path, 2)
    assert echo["headers"]["Authorization"] == "Bearer k"
    assert echo["headers"]["Host"] == client.base_url.netloc.decode()
    assert echo["headers"]["X-Forwarded-For"] == "127.0.0.1"


def test_a_write_goes_to_the_next_replica_when_one_is_dead(client):
    answers = [client.post("/v1/dispatch/emergency-buttons", content=b"{}").json() for _ in range(2)]

    assert [(echo["replica"], echo["bytes"]) for echo in answers] == [("dispatch", 2)] * 2


def test_a_write_that_a_replica_may_have_recorded_is_not_repeated(client):
    assert client.post("/v1/maydays/crash", content=b"{}").status_code == 503
    assert heard.count("/v1/maydays/crash") == 1


def test_a_service_with_no_live_replica_is_unavailable(client):
    answer = client.get("/v1/cisd")

    assert (answer.status_code, answer.json()["code"], answer.headers["Retry-After"]) == (503, "unavailable", "1")
    assert answer.json()["title"] == "Service Unavailable"


def test_events_pass_as_they_come_and_a_broken_stream_looks_broken(client):
    with client.stream("GET", "/v1/feed/stream") as stream:
        lines = filter(None, stream.iter_lines())
        assert next(lines) == "data: 1"
        first_event_arrived.set()
        assert next(lines) == "data: 2"
        with pytest.raises(httpx.RemoteProtocolError):
            next(lines)


@pytest.mark.parametrize("path", ["/metrics", "/metrics/", "/%6detrics", "/metrics?name=x"])
def test_metrics_are_not_public(client, path):
    assert client.get(path).status_code == 404


def test_the_services_judge_a_body_just_past_their_limit_and_the_proxy_a_huge_one(client):
    assert client.post("/v1/incidents", content=bytes(2**20 + 1)).json()["bytes"] == 2**20 + 1
    assert client.post("/v1/incidents", content=bytes(2**21 + 1)).json()["code"] == "too_large"
