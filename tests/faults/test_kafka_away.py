import socket
import threading

import psutil
import pytest
from kafka.errors import KafkaError

from fireground_eventlog.kafka import topics
from fireground_runtime.settings import Settings
from tests.harness import soon

CONNECTIONS = {
    "admin": lambda kafka: kafka.create(),
    "consumer": lambda kafka: kafka.consumer("dispatch"),
    "producer": lambda kafka: kafka.producer(),
}


@pytest.mark.parametrize("client", CONNECTIONS)
@pytest.mark.parametrize("broker", ["down", "frozen"])
def test_failed_connections_leave_no_thread_and_no_open_file(monkeypatch, client, broker):
    monkeypatch.setattr(topics, "CONNECT_MILLISECONDS", 50)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if broker == "frozen":
            port.listen(100)
        kafka = topics.Topics(Settings(kafka_brokers=f"127.0.0.1:{port.getsockname()[1]}"))
        threads, files = set(threading.enumerate()), psutil.Process().num_fds()

        # The errors are kept, so that no garbage collection can hide a leak.
        errors = []
        for _ in range(10):
            with pytest.raises(KafkaError) as error:
                CONNECTIONS[client](kafka)
            errors.append(error)

        soon(lambda: set(threading.enumerate()) <= threads, 5)
        assert psutil.Process().num_fds() - files < len(errors) / 2
