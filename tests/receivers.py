"""A webhook receiver and a mail server, on loopback."""

import email
import email.policy
import json
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller
from standardwebhooks import Webhook, WebhookVerificationError

from infra.cluster.processes import free_port
from tests.harness import soon

HANG = "hang"


@dataclass
class Call:
    path: str
    headers: dict
    body: bytes
    port: int
    """The caller's, which tells one connection from another."""

    @property
    def event(self):
        return json.loads(self.body)

    def is_signed_with(self, secret):
        try:
            return bool(Webhook(secret).verify(self.body, self.headers))
        except WebhookVerificationError:
            return False


class Receiver(ThreadingHTTPServer):
    """`answer(call)` gives a status, a status and headers, a JSON body for a 200, or HANG,
    which holds the call until `release`."""

    request_queue_size = 128

    def __init__(self, answer=lambda call: 204):
        super().__init__(("127.0.0.1", 0), _Exchange)
        self.answer, self.calls, self.released = answer, [], threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}/hook"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.release()
        self.shutdown()
        self.server_close()

    def subscribe(self, api, *types, **options):
        return api.ok("POST", "/v1/notifications/subscriptions", {"url": self.url, "types": types, **options})

    def release(self):
        self.released.set()

    def heard(self, type=None):
        return [call for call in self.calls if type in (None, call.event["type"])]

    def wait_for(self, type=None, count=1):
        soon(lambda: len(self.heard(type)) >= count)
        return self.heard(type)

    def handle_error(self, request, client_address):
        """A caller that is killed in mid-call is part of some tests."""


class _Exchange(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        headers = {name.lower(): value for name, value in self.headers.items()}
        call = Call(self.path, headers, self.rfile.read(int(headers["content-length"])), self.client_address[1])
        answer = self.server.answer(call)
        self.server.calls.append(call)
        if answer == HANG:
            self.server.released.wait()
            answer = 204
        body = json.dumps(answer).encode() if isinstance(answer, dict) else b""
        status, more = answer if isinstance(answer, tuple) else (200 if body else answer, {})
        self.send_response(status)
        for name, value in {"content-length": len(body), **more}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Mailbox:
    """A real SMTP server."""

    def __init__(self):
        self.port, self.messages = free_port(), []
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, server_hostname="localhost")

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def url(self, person, host="127.0.0.1"):
        return f"mailto://{host}:{self.port}?from=fireground@example.org&to={person}@example.org"

    def of(self, person):
        return [message for message in self.messages if f"{person}@" in message["to"]]

    def wait_for(self, person, count=1):
        soon(lambda: len(self.of(person)) >= count)
        return self.of(person)
