"""One run: load a cluster, break it stage by stage, let it come to rest, and gather the evidence."""

import os
import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import psycopg
from kafka.errors import KafkaError

from infra.cluster.processes import ClusterError, start_together
from infra.cluster.standbys import PostgresGroup
from infra.cluster.topology import FIREGROUND, SERVICES, Cluster

from .checker import reading
from .checker.evidence import HEALTH, Evidence, Window
from .faults import PREFIX, Scene
from .incidents import step
from .isolation import own_disk
from .load import Load, client
from .plans import Plan, Stage
from .receivers import Receivers
from .watching import Watch

SETTINGS = {
    "FIREGROUND_KAFKA_PREFIX": PREFIX,
    "FIREGROUND_WEBHOOK_ALLOW": "127.0.0.0/8",
    "FIREGROUND_SELF_TEST_SECONDS": "0",  # The evidence is read from a cluster at rest.
}
OPEN_FILES = 1024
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
"""The run waits until none of these has a row. If the wait runs out, a check finds what is still undone."""


def run(folder: Path, plan: Plan, seed: int, say: Callable[[str], None], first_version: Path = FIREGROUND) -> Evidence:
    """Run a plan on a new cluster, whose replicas start as the program `first_version`."""
    with ExitStack() as started:
        for number in range(3):
            started.enter_context(own_disk(folder / f"postgres-{number}"))
        postgres = started.enter_context(PostgresGroup(folder, standbys=2))
        cluster = Cluster(folder, 2, plan.brokers, SETTINGS, database_url=postgres.url, program=first_version)
        return _run_on(started.enter_context(cluster), postgres, plan, seed, say)


def _run_on(cluster: Cluster, postgres: PostgresGroup, plan: Plan, seed: int, say: Callable[[str], None]) -> Evidence:
    load, watch, windows = Load(cluster.url, seed, plan.leave_buttons, plan.pause), Watch(cluster), []
    with Receivers() as receivers, client(cluster.url, cluster.admin_key) as admin:
        scene = Scene(cluster, postgres, load, receivers)
        load.enrol(admin, receivers)
        watched = load.send(f"{next(iter(load.profiles))}:WATCHED", "watched", step("incident.opened")).incident
        with watch.running(watched), load.running(plan.clients):
            for stage in plan.stages:
                say(f"Fault: {stage.name}")
                windows.append(_play(stage, scene, watch))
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
        alarms=watch.alarms,
        usage=watch.usage,
        reported_lost=reading.reported_lost(cluster.database_url),
    )


def _play(stage: Stage, scene: Scene, watch: Watch) -> Window:
    for replica in scene.cluster.servers:
        psutil.Process(replica.pid).rlimit(psutil.RLIMIT_NOFILE, (OPEN_FILES, OPEN_FILES))
    is_calm = _wait_until(lambda: watch.raised.isdisjoint({HEALTH, *stage.signals}))
    raised_before = () if is_calm else tuple(watch.raised.intersection(stage.signals))
    with ExitStack() as broken:
        for fault in stage.faults:
            broken.enter_context(fault(scene))
        began = time.time()
        time.sleep(stage.seconds)
        _wait_until(lambda: {alarm.signal for alarm in watch.alarms if alarm.at > began} >= {*stage.signals})
        ended = time.time()
    for replica in scene.cluster.servers:
        if not replica.running:
            raise ClusterError(f"{replica.name} exited by itself; see {replica.log}")
    return Window(stage.name, began, ended, stage.without_kafka, stage.signals, raised_before, stage.after_promotion)


def _wait_until(condition: Callable[[], bool]) -> bool:
    """Wait for half a minute at most, and return whether the condition came true. If not, a check says so."""
    deadline = time.monotonic() + 30
    while not (is_true := condition()) and time.monotonic() < deadline:
        time.sleep(0.1)
    return is_true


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
