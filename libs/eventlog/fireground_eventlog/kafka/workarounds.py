"""Work around the threads, sockets and memory that kafka-python 3.0 uses up when it cannot reach a broker.

An outage is retried for as long as it lasts. Without this, the process would run out of open files within minutes.
"""

import gc
import socket
from collections.abc import Callable
from contextlib import ExitStack, suppress
from itertools import count
from typing import Any, TypeVar

from kafka import KafkaConsumer, KafkaProducer
from kafka.errors import KafkaTimeoutError
from kafka.net.compat import KafkaNetClient
from kafka.net.inet import KafkaNetSocket

Client = TypeVar("Client")
FAILURES_BETWEEN_COLLECTIONS = 100
SHORTEST_WAIT_SECONDS = 0.05
_failures = count(1)


def connect(client_class: Callable[..., Client], **options: Any) -> Client:
    """Make a Kafka client. If its constructor fails, close the network thread and files that it had opened."""
    with ExitStack() as on_failure:
        on_failure.callback(_collect_now_and_then)

        def open_network(**config: Any) -> KafkaNetClient:
            network = KafkaNetClient(**config)
            on_failure.callback(network.close)
            return network

        client = client_class(kafka_client=open_network, **options)
        on_failure.pop_all()
    return client


def _collect_now_and_then() -> None:
    """Each failed client leaves about 50 kB in reference cycles, and a server makes its full collections very rare."""
    if next(_failures) % FAILURES_BETWEEN_COLLECTIONS == 0:
        gc.collect()


class Producer(KafkaProducer):  # type: ignore[misc]
    def flush(self, timeout: float | None = None) -> None:
        """Never time out with an error, because `close` begins with a flush and would stop there."""
        with suppress(KafkaTimeoutError):
            super().flush(timeout)


class PatientConsumer(KafkaConsumer):  # type: ignore[misc]
    """A consumer that waits a little in each round of a poll.

    The library waits for records only until its next heartbeat. While a silent broker leaves that overdue, it would
    spin on a whole core, and each round would leave callbacks on the fetch that is not answered.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        until_heartbeat = self._coordinator.time_to_next_poll
        self._coordinator.time_to_next_poll = lambda: max(until_heartbeat(), SHORTEST_WAIT_SECONDS)


async def _connect_or_close(self: KafkaNetSocket, network: Any, sock: socket.socket, *args: Any, **options: Any) -> Any:
    """Close a socket that fails to connect. The library leaves that to the garbage collector, which runs seldom."""
    try:
        return await _connect_socket(self, network, sock, *args, **options)
    except BaseException:
        sock.close()
        raise


_connect_socket = KafkaNetSocket.sock_connect
KafkaNetSocket.sock_connect = _connect_or_close
