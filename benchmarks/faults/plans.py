"""Which faults come when: the whole of `make faults`, and the short form that `make test` runs."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import NamedTuple

from infra.cluster.topology import SERVICES

from . import faults
from .faults import Scene

Fault = Callable[[Scene], AbstractContextManager[None]]


class Stage(NamedTuple):
    name: str
    seconds: float
    faults: Sequence[Fault] = ()
    without_kafka: bool = False


class Plan(NamedTuple):
    clients: int
    rest: float
    """Seconds between one stage's mending and the next stage."""
    leave_buttons: bool
    """Whether some buttons are left unresolved, for a timer that takes 30 s."""
    stages: Sequence[Stage]


def _killed(*services: str, replicas: tuple[int, ...]) -> Fault:
    return partial(faults.replicas_killed, services=services, replicas=replicas)


def _locked(service: str) -> Fault:
    return partial(faults.frozen_with_the_lock, service=service)


# A freeze of 8 s outlasts the journal's lock, the leases of the relay and of deliveries, and Kafka's session.
FULL = Plan(
    clients=12,
    rest=3,
    leave_buttons=True,
    stages=(
        Stage("None", 10),
        Stage("A receiver hangs", 15, [faults.receiver_hanging]),
        Stage("Bad records, and a damaged incident", 5, [faults.bad_records, faults.damaged_incident]),
        Stage("`kill -9` one replica of each service", 8, [_killed(*SERVICES, replicas=(0,))]),
        *(Stage(f"`kill -9` both replicas of {name}", 3, [_killed(name, replicas=(0, 1))]) for name in SERVICES),
        Stage("One replica of each service frozen", 8, [partial(faults.frozen, services=SERVICES)]),
        *(Stage(f"A replica of {name} frozen with the lock", 8, [_locked(name)]) for name in SERVICES),
        Stage("One broker lost", 12, [partial(faults.brokers_killed, count=1)]),
        Stage("All brokers lost", 20, [partial(faults.brokers_killed, count=3)], without_kafka=True),
        Stage("Postgres crashed", 3, [faults.postgres_crashed]),
        Stage("None, afterwards", 10),
    ),
)
SHORT = Plan(
    clients=8,
    rest=0,
    leave_buttons=False,
    stages=(
        Stage("A receiver hangs", 1, [faults.receiver_hanging]),
        Stage("Bad records, and a damaged incident", 0, [faults.bad_records, faults.damaged_incident]),
        Stage("A replica of accountability frozen with the lock", 3, [_locked("accountability")]),
        Stage("`kill -9` one replica of each service", 0.5, [_killed(*SERVICES, replicas=(0,))]),
        Stage("Postgres crashed", 0.5, [faults.postgres_crashed]),
    ),
)
