"""Restore and refill, on real Kafka."""

import secrets
from datetime import UTC, datetime

from kafka import KafkaAdminClient, KafkaProducer

from tests.harness import CREW, Api, Server, fireground, soon
from tests.receivers import Receiver
from tests.regional.journals import is_relayed, written


def test_a_backup_moves_to_kafka_and_kafka_restores_what_the_backup_lacks(databases, kafka_brokers, tmp_path):
    kafka = {"kafka_brokers": kafka_brokers, "kafka_prefix": f"p{secrets.token_hex(4)}", "kafka_partitions": 2}
    topic, backup = f"{kafka['kafka_prefix']}.events", tmp_path / "backup"
    live, topped_up, bare = databases(), databases(), databases()
    with Receiver() as cad:
        with Server(tmp_path / "log", database_url=live, **kafka) as server:
            metro = server.admin.enrol("allegany-county", ["TAC2"])
            secret = cad.subscribe(metro, "mayday.declared")["secret"]
            fire = metro.open(channel="TAC1")
            fire.report("unit.checked_in", unit="E1", members=CREW)
            assert fireground("backup", backup, database_url=live).returncode == 0
            assert "is there already" in fireground("backup", backup, database_url=live).stderr
            call = {"id": "m1", "member": 102, "occurred_at": datetime.now(UTC).isoformat()}
            mayday = metro.ok("POST", f"{fire.path}/maydays", call)
            fire.report("mayday.terminated", outcome="rescued")
            fire.wait_for("notification.sent"), fire.wait_for("task.lapsed", owner="dispatch")
            soon(lambda: is_relayed(live), 60)

            # The topic is lost, and is filled again from the journals.
            with KafkaAdminClient(bootstrap_servers=kafka_brokers) as admin:
                admin.delete_topics([topic])
            assert fireground("refill", database_url=live).returncode == 0
            soon(lambda: is_relayed(live), 90)
            board, timeline = fire.board() | {"as_of": None, "stalled": None}, fire.timeline()
            assert "stop them first" in fireground("restore", database_url=live, **kafka).stderr
        with KafkaProducer(bootstrap_servers=kafka_brokers) as stranger:
            stranger.send(topic, b"not an event").get(30)

        assert "skipped 1 unreadable" in fireground("restore", database_url=bare, **kafka).stdout
        assert fireground("restore", backup, database_url=topped_up, **kafka).returncode == 0
        assert written(bare) == written(topped_up) == written(live)

        with Server(tmp_path / "log", database_url=topped_up, **kafka) as server:
            again = fire.seen_by(Api(server.url, metro.key))
            assert (again.board() | {"as_of": None, "stalled": None}, again.timeline()) == (board, timeline)
            assert again.api.ok("POST", f"{fire.path}/maydays", call) == mayday
            second = again.report("mayday.declared", member=103)
            heard = cad.wait_for("mayday.declared", 2)

    assert [call.event["id"] for call in heard] == [mayday["events"][0]["id"], second["id"]]
    assert heard[1].is_signed_with(secret)
    assert server.faults() == []
