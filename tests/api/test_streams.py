"""Live streams share one reader, and have a limit."""

import json
import socket
from contextlib import ExitStack
from itertools import islice

from fireground_accountability.live.reader import STREAMS_PER_KEY
from tests.harness import soon


def events_of(stream):
    return (json.loads(line[6:]) for line in stream.iter_lines() if line.startswith("data: "))


def test_each_stream_gets_its_own_events_once_and_in_order(server, metro):
    start, stranger = metro.ok("GET", "/v1/feed?after=now")["next"], server.admin.enrol()
    fire, other, theirs = metro.open(), metro.open(), stranger.open()
    crew = metro.with_roles("crew")

    with (
        crew.stream("GET", "/v1/feed/stream", params={"after": start, "incident": fire.id}) as one,
        metro.stream("GET", "/v1/feed/stream", params={"type": "unit.*"}) as every,
    ):
        written = [where.report("unit.checked_in", unit=unit) for unit in "AB" for where in (theirs, fire, other)]

        assert list(islice(events_of(one), 3)) == fire.timeline()[:3]
        assert list(islice(events_of(every), 4)) == [event for event in written if event["incident"] != theirs.id]


def test_the_keep_alive_says_what_is_stalled(metro):
    with metro.stream("GET", "/v1/feed/stream") as stream:
        comment = next(line for line in stream.iter_lines() if line.startswith(":"))

    assert comment.startswith(": alive [")


def test_a_key_has_a_limit_of_streams_which_stops_no_mayday(server, metro):
    request = f"GET /v1/feed/stream HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {metro.key}\r\n\r\n".encode()

    def status():
        with metro.stream("GET", "/v1/feed/stream") as stream:
            return stream.status_code

    with ExitStack() as streams:
        for _ in range(STREAMS_PER_KEY):
            connection = streams.enter_context(socket.create_connection(("127.0.0.1", server.port), timeout=20))
            connection.sendall(request)
            assert b" 200 " in connection.recv(100)
        soon(lambda: status() == 429)
        assert metro.open().send("mayday.declared").status_code == 201

    soon(lambda: status() == 200)
