"""Topics that a Kafka administrator has made or changed, and what `restore` does with a topic that is not whole."""

import secrets
from contextlib import closing

import pytest
from kafka import KafkaAdminClient, KafkaProducer, TopicPartition
from kafka.admin import ConfigResource

from fireground_contracts.events import hash_event
from tests.harness import Server, fireground, soon
from tests.regional.journals import is_relayed, rows


@pytest.fixture
def kafka(kafka_brokers):
    return {"kafka_brokers": kafka_brokers, "kafka_prefix": f"p{secrets.token_hex(4)}", "kafka_partitions": 1}


@pytest.fixture
def admin(kafka_brokers):
    with KafkaAdminClient(bootstrap_servers=kafka_brokers) as admin:
        yield admin


def roster(size):
    members = [{"id": number, "name": "N" * 40} for number in range(size)]
    return {"crews": [{"unit": f"E{n}", "members": members[n : n + 10]} for n in range(0, size, 10)]}


def test_ready_made_topics_are_warned_of_and_a_large_event_is_refused_or_named(databases, kafka, admin, tmp_path):
    events, agencies = (f"{kafka['kafka_prefix']}.{name}" for name in ("events", "agencies"))
    shape = {"num_partitions": 1, "replication_factor": 1}
    admin.create_topics({events: shape, agencies: shape | {"configs": {"max.message.bytes": "100000"}}})

    def limit(topic, size):
        admin.alter_configs([ConfigResource("topic", topic, {"max.message.bytes": str(size)})])

    with Server(tmp_path / "log", database_url=databases(), **kafka) as server:
        metro = server.admin.enrol()
        soon(lambda: "retention.ms=604800000" in server.log.read_text())
        refused = metro.put(f"/v1/agencies/{metro.agency}/roster", json=roster(1500))
        assert (refused.status_code, "the limit is 95,904" in refused.text) == (413, True)
        advice = fireground("doctor", database_url=server.database_url, **kafka).stdout
        assert f"--topic {events} --add-config retention.ms=-1" in advice

        limit(events, 5000)
        fire = metro.open()
        fire.report("mayday.declared", unknown_field="x" * 50_000)
        soon(lambda: f"mayday.declared 2 of {fire.id} has" in server.log.read_text())
        limit(events, 8 << 20)
        soon(lambda: is_relayed(server.database_url), 60)


def test_restore_reads_every_codec_and_fails_on_a_fork_a_gap_or_deleted_records(databases, kafka, admin, tmp_path):
    topic, live = f"{kafka['kafka_prefix']}.events", databases()
    with Server(tmp_path / "log", database_url=live, **kafka) as server:
        metro = server.admin.enrol()
        fires = [metro.open() for _ in range(3)]
        last = [fire.report("unit.checked_in", unit="E1", count=4) for fire in fires]
        soon(lambda: is_relayed(live), 60)

    def publish(event, codec, **changes):
        _, body = hash_event({name: value for name, value in (event | changes).items() if name != "hash"})
        with closing(KafkaProducer(bootstrap_servers=kafka["kafka_brokers"], compression_type=codec)) as producer:
            producer.send(topic, body, headers=[("ce_seen", b"{}")]).get(30)

    publish(last[0], "lz4", id="lost in a failover", recorded_at="2020-01-01T00:00:00Z")
    publish(last[1], "zstd", id="after a gap", seq=last[1]["seq"] + 5, previous="0" * 64)
    publish(last[2], "snappy")
    restored = databases()
    done = fireground("restore", database_url=restored, **kafka)

    assert (done.returncode, "skipped 0" in done.stdout) == (1, True)
    assert f"a failover that lost commits: {fires[0].id}\n" in done.stderr
    assert f"does not match its chain: {fires[1].id}\n" in done.stderr
    feed = "SELECT body FROM accountability.feed ORDER BY stream, seq"
    assert rows(restored, feed) == rows(live, feed)

    admin.delete_records({TopicPartition(topic, 0): 1})
    done = fireground("restore", database_url=live, **kafka)
    assert (done.returncode, f"whole incidents may be missing: {topic}" in done.stderr) == (1, True)
