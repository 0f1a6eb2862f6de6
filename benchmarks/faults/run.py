"""One run: load a cluster, break it stage by stage, let it come to rest, and gather the evidence."""

import os
import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

import psycopg
from kafka.errors import KafkaError

from infra.cluster.processes import ClusterError, start_together
from infra.cluster.topology import FIREGROUND, SERVICES, Cluster

from .checker import reading
from .checker.evidence import Evidence, Window
from .faults import PREFIX, Scene
from .load import Load, client
from .plans import Plan, Stage
from .receivers import Receivers

SETTINGS = {"FIREGROUND_KAFKA_PREFIX": PREFIX, "FIREGROUND_WEBHOOK_ALLOW": "127.0.0.0/8"}
SETTLING_SECONDS = 90
READS = {"accountability": ("dispatch", "notifier"), "dispatch": ("accountability",), "notifier": SERVICES[:2]}
UNFINISHED = {
    "deliveries": "notifier.deliveries WHERE status = 'waiting'",
    **{f"timers of {name}": f"{name}.streams WHERE due_at < now() + interval '1 min'" for name in SERVICES},
    **{
        f"the relay of {name}": f"""{name}.cursors
            WHERE reader = 'relay' AND position < (SELECT max(position) FROM {name}.journal)"""
        for name in SERVICES
    },
    **{
        f"{name} reading {source}": f"""{source}.streams AS theirs LEFT JOIN {name}.streams AS ours USING (stream)
            WHERE stream !~ '^@' AND (theirs.heads->>'{source}')::int > coalesce((ours.heads->>'{source}')::int, 0)"""
        for name, sources in READS.items()
        for source in sources
    },
}
"""Only to know when to look. Whatever is still undone when the waiting ends, a check finds."""


def run(cluster: Cluster, plan: Plan, seed: int, say: Callable[[str], None]) -> Evidence:
    """The cluster has two replicas of each service, and `SETTINGS`."""
    load, windows = Load(cluster.url, seed, plan.leave_buttons), []
    with Receivers() as receivers, client(cluster.url, cluster.admin_key) as admin:
        scene = Scene(cluster, load, receivers)
        load.enrol(admin, receivers)
        with load.running(plan.clients):
            for stage in plan.stages:
                say(f"Fault: {stage.name}")
                windows.append(_play(stage, scene))
                time.sleep(plan.rest)
        say("Waiting for the cluster to come to rest")
        if undone := _settle(scene):
            say(f"Still undone after {SETTLING_SECONDS} s: {', '.join(undone)}")
        say("Reading the journals, the topic and the boards")
        # The journals go first: serving an incident makes accountability fetch what it lacks.
        journals = reading.journals(cluster.database_url)
        records = reading.records(cluster.kafka_brokers, PREFIX)
        offsets = reading.offsets(cluster.kafka_brokers, PREFIX)
        incidents = sorted({told.incident for told in load.told})
        timelines = {incident: reading.timeline(admin, incident) for incident in incidents}
        live = reading.snapshot(cluster.database_url, admin, incidents)
        say("Rebuilding")
        _rebuild(cluster)
        rebuilt = reading.snapshot(cluster.database_url, admin, incidents)
    return Evidence(
        told=load.told,
        profiles=load.profiles,
        subscriptions=load.subscriptions,
        calls=receivers.calls,
        windows=windows,
        damage=scene.damage,
        journals=journals,
        timelines=timelines,
        records=records,
        offsets=offsets,
        live=live,
        rebuilt=rebuilt,
        logged=reading.errors(sorted(cluster.logs.iterdir())),
    )


def _play(stage: Stage, scene: Scene) -> Window:
    with ExitStack() as broken:
        for fault in stage.faults:
            broken.enter_context(fault(scene))
        began = time.time()
        time.sleep(stage.seconds)
        ended = time.time()
    for replica in (replica for replicas in scene.cluster.replicas.values() for replica in replicas):
        if not replica.running:
            raise ClusterError(f"{replica.name} exited by itself; see {replica.log}")
    return Window(stage.name, began, ended, stage.without_kafka)


def _settle(scene: Scene) -> list[str]:
    deadline = time.monotonic() + SETTLING_SECONDS
    query = "SELECT " + ", ".join(f"EXISTS (SELECT FROM {rows})" for rows in UNFINISHED.values())
    with psycopg.connect(scene.cluster.database_url, autocommit=True) as connection:
        while True:
            (found,) = connection.execute(query).fetchall()
            undone = [name for name, exists in zip(UNFINISHED, found, strict=True) if exists]
            undone = undone or ([] if _have_passed_the_bad_records(scene) else ["the consumer groups"])
            if not undone or time.monotonic() > deadline:
                return undone
            time.sleep(0.25)


def _have_passed_the_bad_records(scene: Scene) -> bool:
    with suppress(KafkaError):
        groups = reading.offsets(scene.cluster.kafka_brokers, PREFIX).values()
        return all(group.get(partition, 0) > offset for group in groups for partition, offset in scene.damage.records)
    return False


def _rebuild(cluster: Cluster) -> None:
    """Boards are folded in memory, so only replicas that start afresh show what the journal alone gives."""
    replicas = cluster.replicas["accountability"]
    for replica in replicas:
        replica.kill()
    env = {name: value for name, value in os.environ.items() if not name.startswith("FIREGROUND_")}
    env["FIREGROUND_DATABASE_URL"] = cluster.database_url
    done = subprocess.run([FIREGROUND, "rebuild"], env=env, capture_output=True, text=True, timeout=300)
    if done.returncode:
        raise ClusterError(f"fireground rebuild failed:\n{done.stderr}")
    start_together(replicas)
