"""Read Postgres, Kafka and the API as any outsider with their addresses would."""

import time
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import httpx
import psycopg
from kafka import KafkaAdminClient, KafkaConsumer, TopicPartition
from psycopg import sql

from .evidence import SERVICES, Json, Record, Row, Snapshot, Table

RELATIONS = """
    SELECT nspname, relname, pg_relation_filenode(pg_class.oid)
    FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE relkind IN ('r', 'm', 'v') AND nspname !~ '^(pg_|information_schema)'
      AND relname NOT IN ('pulse', 'cursors', 'projected', 'feed', 'probe', 'replicas', 'self_test',
                          'faults')"""
"""Every table and view, but for those of heartbeats and bookkeeping, and each journal's view of itself."""
OF_THE_MOMENT = ("as_of", "stalled")


def journals(database_url: str) -> dict[str, list[Row]]:
    query = "SELECT position, extract(epoch FROM stored_at)::float8, report, body FROM {}.journal ORDER BY position"
    with psycopg.connect(database_url) as connection:
        connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        return {name: [Row(*row) for row in connection.execute(query.format(name))] for name in SERVICES}


def reported_lost(database_url: str) -> list[tuple[Json, bool]]:
    with psycopg.connect(database_url) as connection:
        query = " UNION ALL ".join(f"SELECT body::json, restored FROM {name}.lost_events" for name in SERVICES)
        return [(event, restored) for event, restored in connection.execute(query)]


def snapshot(database_url: str, api: httpx.Client, incidents: Iterable[str]) -> Snapshot:
    tables = {}
    with psycopg.connect(database_url) as connection:
        for schema, name, file in connection.execute(RELATIONS).fetchall():
            rows = sql.SQL("SELECT to_jsonb(whole.*)::text FROM {} AS whole").format(sql.Identifier(schema, name))
            tables[f"{schema}.{name}"] = Table(file, sorted(row for (row,) in connection.execute(rows)))
    boards = {name: api.get(f"/v1/incidents/{name}") for name in incidents}
    blank = dict.fromkeys(OF_THE_MOMENT)
    return Snapshot(tables, {name: board.json() | blank for name, board in boards.items() if board.is_success})


def timeline(api: httpx.Client, incident: str, after: str | None = None) -> list[Json]:
    page = api.get(f"/v1/incidents/{incident}/timeline", params={"after": after} if after else {}).json()
    return [*page.get("events", ()), *(timeline(api, incident, page["next"]) if page.get("next") else ())]


def records(brokers: str, prefix: str, patience: float = 60) -> list[Record]:
    """Read both topics from their start to their end."""
    found: list[Record] = []
    deadline = time.monotonic() + patience
    with closing(KafkaConsumer(bootstrap_servers=brokers.split(","), max_poll_records=5000)) as consumer:
        topics = (f"{prefix}.events", f"{prefix}.agencies")
        partitions = [TopicPartition(topic, n) for topic in topics for n in consumer.partitions_for_topic(topic)]
        consumer.assign(partitions)
        consumer.seek_to_beginning()
        ends = consumer.end_offsets(partitions, timeout_ms=30_000)
        while any(consumer.position(partition, 30_000) < end for partition, end in ends.items()):
            if time.monotonic() > deadline:
                raise TimeoutError(f"Kafka did not give the whole of {prefix}.events in {patience:g} s")
            for batch in consumer.poll(timeout_ms=200).values():
                found += [Record(one.topic, one.partition, one.offset, one.key, one.value) for one in batch]
    return found


def offsets(brokers: str, prefix: str) -> dict[str, dict[int, int]]:
    with closing(KafkaAdminClient(bootstrap_servers=brokers.split(","))) as admin:
        groups = admin.list_group_offsets([f"{prefix}.{name}" for name in SERVICES])
    return {name: {at.partition: mark.offset for at, mark in groups[f"{prefix}.{name}"].items()} for name in SERVICES}


def errors(logs: Iterable[Path]) -> list[str]:
    lines = (f"{log.stem}: {line}" for log in logs for line in log.read_text(errors="replace").splitlines())
    return [line for line in lines if '"level": "error"' in line or "Traceback" in line]
