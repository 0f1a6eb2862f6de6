"""Faults of processes and of data. Each is in place while its `with` block runs, and is mended on leaving it."""

import json
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field

import psycopg
from kafka import KafkaProducer

from infra.cluster.processes import ClusterError, Process, start_together
from infra.cluster.standbys import PostgresGroup
from infra.cluster.topology import Cluster

from .checker.evidence import Damage
from .checker.storage import hash_of
from .incidents import step
from .load import Load
from .receivers import Receivers

PREFIX = "faults"
SOURCES = (b"/fireground/accountability", b"/fireground/dispatch")
JOURNAL_LOCK = "LOCK TABLE {}.writer IN EXCLUSIVE MODE"
AT_THE_LOCK = """
    SELECT pid, granted FROM pg_locks JOIN pg_database ON pg_database.oid = database
    WHERE relation = to_regclass(%s || '.writer') AND datname = current_database()"""


@dataclass
class Scene:
    cluster: Cluster
    postgres: PostgresGroup
    load: Load
    receivers: Receivers
    damage: Damage = field(default_factory=Damage)


@contextmanager
def _killed(processes: list[Process]) -> Iterator[None]:
    for process in processes:
        process.kill()
    yield
    start_together(processes)


@contextmanager
def replicas_killed(scene: Scene, services: tuple[str, ...], replicas: tuple[int, ...]) -> Iterator[None]:
    with _killed([scene.cluster.replica(service, index) for service in services for index in replicas]):
        yield


@contextmanager
def brokers_killed(scene: Scene, count: int) -> Iterator[None]:
    with _killed([*scene.cluster.kafka.brokers[:count]]):
        yield


@contextmanager
def postgres_crashed(scene: Scene) -> Iterator[None]:
    scene.postgres.primary.kill()
    yield
    scene.postgres.primary.ensure_running()


@contextmanager
def receiver_hanging(scene: Scene) -> Iterator[None]:
    scene.receivers.hanging = True
    deadline = time.monotonic() + 60
    while all(call.answered for call in scene.receivers.calls) and time.monotonic() < deadline:
        time.sleep(0.05)
    yield
    scene.receivers.hanging = False


@contextmanager
def frozen(scene: Scene, services: tuple[str, ...]) -> Iterator[None]:
    """Freeze the first replica of each service, wherever it happens to be."""
    replicas = [scene.cluster.replica(service) for service in services]
    for replica in replicas:
        replica.freeze()
    yield
    for replica in replicas:
        replica.thaw()


@contextmanager
def frozen_with_the_lock(scene: Scene, service: str) -> Iterator[None]:
    """Take the journal's lock, let the replicas queue for it, freeze one, and let go: Postgres hands it the lock."""
    replica = scene.cluster.replica(service, 1)
    with psycopg.connect(scene.cluster.database_url, autocommit=True) as connection:

        def at_the_lock(granted: bool) -> set[int]:
            return {pid for pid, has in connection.execute(AT_THE_LOCK, [service]) if has == granted}

        for _ in range(20):
            with connection.transaction():
                connection.execute(JOURNAL_LOCK.format(service))
                deadline = time.monotonic() + 1.5
                while len(at_the_lock(granted=False)) < 2 and time.monotonic() < deadline:
                    time.sleep(0.01)
                replica.freeze()
                queued = at_the_lock(granted=False)
            time.sleep(0.3)
            holder = at_the_lock(granted=True) & queued
            time.sleep(0.3)
            if holder & at_the_lock(granted=True):
                break
            replica.thaw()
            time.sleep(0.5)
        else:
            raise ClusterError(f"{replica.name} was never caught with its journal's lock")
    yield
    replica.thaw()


@contextmanager
def bad_records(scene: Scene) -> Iterator[None]:
    """Put bad records on every partition. Some name a real source, so that no consumer can skip them unread."""
    real = next(told.events[0] for told in reversed(scene.load.told) if told.events)
    forged = json.dumps(real | {"seq": real["seq"] + 1, "type": "incident.closed", "data": {}}).encode()
    values = (b"\xff\x00 not JSON", None, b"[]", forged[:90], forged)
    topic = f"{PREFIX}.events"
    with closing(KafkaProducer(bootstrap_servers=scene.cluster.kafka_brokers.split(","), acks="all")) as producer:
        sent = [
            producer.send(topic, value, real["incident"].encode(), headers, partition)
            for partition in producer.partitions_for(topic)
            for value in values
            for headers in ([], *([("ce_source", name), ("ce_seen", b"{}")] for name in SOURCES))
        ]
        scene.damage.records |= {(one.partition, one.offset) for one in (future.get(30) for future in sent)}
    yield


@contextmanager
def damaged_incident(scene: Scene) -> Iterator[None]:
    """Write an event with senseless data into an incident's journal, and then declare a mayday there."""
    incident = f"{next(iter(scene.load.profiles))}:DAMAGED"
    last = scene.load.send(incident, "damaged.0", step("incident.opened", channel="TAC1")).events[-1]
    event = last | {"id": "damaged", "seq": last["seq"] + 1, "previous": last["hash"], "actor": "faults"}
    event |= {"type": "unit.checked_in", "data": {"members": "no list"}}
    values = event | {"body": json.dumps(event | {"hash": hash_of(event)})}
    with psycopg.connect(scene.cluster.database_url) as connection:
        connection.execute(JOURNAL_LOCK.format("accountability"))
        connection.execute(
            """WITH grown AS (
                   UPDATE accountability.streams
                   SET version = version + 1, heads = heads || jsonb_build_object('accountability', %(seq)s)
                   WHERE stream = %(incident)s RETURNING version)
               INSERT INTO accountability.journal
                   (position, stream, version, source, seq, type, occurred_at, stored_at, body, seen)
               SELECT (SELECT max(position) + 1 FROM accountability.journal), %(incident)s, version, %(source)s,
                      %(seq)s, %(type)s, %(occurred_at)s, now(), %(body)s, '{}' FROM grown""",
            values,
        )
    scene.damage.events[incident] = last["seq"] + 1
    scene.load.send(incident, "damaged.1", step("mayday.declared", unit="E0"))
    yield
