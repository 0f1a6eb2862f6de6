import uuid

import psycopg
from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer
from kafka.admin import NewTopic


def test_each_database_starts_empty(databases):
    with psycopg.connect(databases()) as first:
        first.execute("CREATE TABLE crews (unit text)")

    with psycopg.connect(databases()) as second:
        assert second.execute("SELECT to_regclass('crews')").fetchone() == (None,)


def test_a_record_sent_to_kafka_reaches_a_consumer_group(kafka_brokers):
    topic = f"test-{uuid.uuid4().hex}"
    admin = KafkaAdminClient(bootstrap_servers=kafka_brokers)
    admin.create_topics([NewTopic(topic, 1, 1)])
    admin.close()
    producer = KafkaProducer(bootstrap_servers=kafka_brokers, acks="all")
    producer.send(topic, b"mayday").get(30)
    producer.close()

    consumer = KafkaConsumer(
        topic, bootstrap_servers=kafka_brokers, group_id=topic, auto_offset_reset="earliest", consumer_timeout_ms=30_000
    )
    assert next(consumer).value == b"mayday"
    consumer.close()
