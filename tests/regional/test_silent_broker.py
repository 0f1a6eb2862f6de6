"""A broker that stops answering, as when its packets are dropped."""

import gc
import os
import signal
import socket
import sys
import threading
from contextlib import closing

from fireground_eventlog.kafka.topics import Topics
from fireground_runtime.settings import Settings
from infra.cluster.kafka import Kafka
from tests.harness import fireground, soon


def test_a_consumer_does_not_pile_up_memory_while_its_broker_is_silent(tmp_path):
    with Kafka(tmp_path) as kafka:
        topics = Topics(Settings(kafka_brokers=kafka.bootstrap))
        topics.create()
        with closing(topics.consumer("notifier")) as consumer:
            consumer.subscribe([topics.events])
            soon(lambda: consumer.poll(timeout_ms=500) or consumer.assignment())
            consumer.poll(timeout_ms=1000)
            gc.collect()
            before = sys.getallocatedblocks()
            os.kill(kafka.brokers[0].pid, signal.SIGSTOP)
            try:
                for _ in range(10):
                    consumer.poll(timeout_ms=500)
                gc.collect()
                grown = sys.getallocatedblocks() - before
            finally:
                os.kill(kafka.brokers[0].pid, signal.SIGCONT)

    assert grown < 30_000  # A consumer that spins gains ten times as many.


def test_a_refusal_is_named_though_the_last_try_to_connect_runs_out_of_time(databases):
    with socket.create_server(("127.0.0.1", 0)) as broker:

        def hang_up_once():
            with broker.accept()[0] as connection:
                connection.recv(4096)

        threading.Thread(target=hang_up_once, daemon=True).start()
        address = f"127.0.0.1:{broker.getsockname()[1]}"
        said = fireground("restore", database_url=databases(), kafka_brokers=address).stderr

    assert "the broker hung up" in said


def test_a_broker_that_never_answers_is_not_said_to_refuse(databases):
    with socket.create_server(("127.0.0.1", 0)) as broker:
        address = f"127.0.0.1:{broker.getsockname()[1]}"
        said = fireground("restore", database_url=databases(), kafka_brokers=address).stderr

    assert "no broker answers" in said
