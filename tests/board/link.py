"""The radio link between a tablet and the server, on loopback, which a test can break."""

import socket
import threading
from contextlib import suppress


class Link:
    """`state` is `up`, `cut` (connections close), `silent` (they stay open and carry nothing) or `deaf` (requests
    arrive, and their answers are lost)."""

    def __init__(self, server):
        self.server_port, self.state, self.sockets = server.port, "up", []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        threading.Thread(target=self._accept, daemon=True).start()

    def become(self, state):
        self.state = state
        if state != "silent":
            while self.sockets:
                _hang_up(self.sockets.pop())

    def close(self):
        self.become("cut")
        _hang_up(self.listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                tablet, _ = self.listener.accept()
                if self.state == "cut":
                    _hang_up(tablet)
                    continue
                server = socket.create_connection(("127.0.0.1", self.server_port))
                self.sockets += [tablet, server]
                for ends in ((tablet, server, False), (server, tablet, True)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink, is_answer):
        with suppress(OSError):
            while (data := source.recv(65536)) and not (is_answer and self.state == "deaf"):
                if self.state != "silent":
                    sink.sendall(data)
        if self.state != "silent":
            _hang_up(source)
            _hang_up(sink)


def _hang_up(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()
