import secrets
import threading

from fireground_eventlog.kafka.topics import Topics
from fireground_runtime.settings import Settings
from tests.harness import soon


def test_a_producer_that_is_closed_with_records_unsent_leaves_no_thread(kafka_brokers):
    """The relay does this at every failure, for as long as Kafka ails."""
    topics = Topics(Settings(kafka_brokers=kafka_brokers, kafka_prefix=f"p{secrets.token_hex(4)}", kafka_partitions=1))
    topics.create()
    before = set(threading.enumerate())
    producer = topics.producer()
    sent = [producer.send(topics.events, bytes(500_000)) for _ in range(8)]
    its_threads = set(threading.enumerate()) - before

    producer.close(timeout=0)

    assert its_threads
    soon(lambda: not any(thread.is_alive() for thread in its_threads))
    assert all(outcome.is_done for outcome in sent)
