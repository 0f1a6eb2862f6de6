"""A broker that stops answering, as when its packets are dropped."""

import gc
import os
import signal
import sys
from contextlib import closing

from fireground_eventlog.kafka.topics import Topics
from fireground_runtime.settings import Settings
from infra.cluster.kafka import Kafka
from tests.harness import soon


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
