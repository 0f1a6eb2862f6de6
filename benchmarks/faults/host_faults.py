"""Faults of hosts, disks and networks, and an upgrade. Each is in place while its `with` block runs."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg

from infra.cluster.processes import start_together, stop_together
from infra.cluster.topology import FIREGROUND

from .faults import Scene
from .incidents import step
from .isolation import disk_filled, packets_dropped

LAG_SECONDS, PROMOTED_AFTER = 2, 1


@contextmanager
def primary_lost(scene: Scene) -> Iterator[None]:
    """The primary's host vanishes, so it resets no connection. The block begins when a standby has been promoted."""
    postgres = scene.postgres
    lost = postgres.primary
    with packets_dropped([lost.port or 0]):
        lost.kill()
        time.sleep(PROMOTED_AFTER)
        postgres.promote()
        yield
    postgres.clone(lost)


@contextmanager
def primary_lost_with_commits(scene: Scene) -> Iterator[None]:
    """The standbys lag by some seconds, and by one mayday at least, when the primary's host vanishes."""
    scene.postgres.let_standbys_lag()
    incident = f"{next(iter(scene.load.profiles))}:LAGGED"
    scene.load.send(incident, "lagged.0", step("incident.opened", channel="TAC1"))
    scene.load.send(incident, "lagged.1", step("mayday.declared", unit="E00"))
    time.sleep(LAG_SECONDS)
    scene.damage.commits_lost = True
    with primary_lost(scene):
        yield


@contextmanager
def postgres_cut_off(scene: Scene) -> Iterator[None]:
    """The services cannot reach any member of Postgres, but the standbys still reach the primary."""
    with psycopg.connect(scene.postgres.url) as connection:
        standbys = [port for (port,) in connection.execute("SELECT client_port FROM pg_stat_replication")]
    with packets_dropped((member.port or 0 for member in scene.postgres.members), spared=standbys):
        yield


@contextmanager
def kafka_cut_off(scene: Scene) -> Iterator[None]:
    with packets_dropped(int(broker.rpartition(":")[2]) for broker in scene.cluster.kafka_brokers.split(",")):
        yield


@contextmanager
def disk_full(scene: Scene) -> Iterator[None]:
    with disk_filled(scene.postgres.primary.folder):
        yield
    scene.postgres.primary.ensure_running()  # Postgres stops if it is the write-ahead log that cannot grow.


@contextmanager
def standbys_gone(scene: Scene) -> Iterator[None]:
    for standby in scene.postgres.standbys:
        standby.kill()
    yield
    for standby in scene.postgres.standbys:
        standby.ensure_running()


@contextmanager
def upgraded(scene: Scene) -> Iterator[None]:
    """One replica of each service is replaced, so that two versions run side by side. On leaving, so is the other."""
    _upgrade(scene, 0)
    yield
    _upgrade(scene, 1)


def _upgrade(scene: Scene, index: int) -> None:
    replicas = [servers[index] for servers in scene.cluster.replicas.values()]
    stop_together(replicas)
    for replica in replicas:
        replica.command[0] = str(FIREGROUND)
    start_together(replicas)
