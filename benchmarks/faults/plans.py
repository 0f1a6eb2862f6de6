"""Which faults come when. Each plan runs on a cluster of its own."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import NamedTuple

from infra.cluster.topology import SERVICES

from . import faults, host_faults
from .checker import effects, survival
from .checker.checks import CHECKS, TIMED, Check
from .checker.evidence import BOARD, HEALTH
from .faults import Scene

Fault = Callable[[Scene], AbstractContextManager[None]]


class Stage(NamedTuple):
    name: str
    seconds: float
    """The stage lasts this long, and then until its signals have been raised."""
    faults: Sequence[Fault] = ()
    without_kafka: bool = False
    signals: tuple[str, ...] = ()
    after_promotion: bool = False


class Plan(NamedTuple):
    stages: Sequence[Stage]
    clients: int = 12
    pause: float = 0.2
    """A client's mean rest between reports, in seconds."""
    brokers: int = 1
    rest: float = 2
    """Seconds between one stage's mending and the next stage."""
    leave_buttons: bool = False
    """Whether some buttons are left unresolved, for a timer that takes 30 s."""
    is_timed: bool = True

    @property
    def upgrades(self) -> bool:
        return any(host_faults.upgraded in stage.faults for stage in self.stages)

    @property
    def checks(self) -> list[Check]:
        """Leave out the checks of faults that this plan does not have."""
        done = [fault for stage in self.stages for fault in stage.faults]
        without_kafka, signals = any(one.without_kafka for one in self.stages), any(one.signals for one in self.stages)
        applies: dict[Check, bool] = {
            effects.damage_stops_nothing: faults.bad_records in done,
            effects.heard_without_kafka: without_kafka,
            survival.nothing_grows_without_kafka: without_kafka,
            survival.faults_reported: signals,
            survival.faults_reported_in_time: signals,
            survival.flowing_after_promotion: any(stage.after_promotion for stage in self.stages),
            survival.loss_reported: host_faults.primary_lost_with_commits in done,
        }
        return [check for check in CHECKS if applies.get(check, True) and (self.is_timed or check not in TIMED)]


def _killed(*services: str, replicas: tuple[int, ...]) -> Fault:
    return partial(faults.replicas_killed, services=services, replicas=replicas)


def _locked(service: str) -> Stage:
    # A freeze of 8 s outlasts the journal's lock, the leases of the relay and of deliveries, and Kafka's session.
    return Stage(
        f"A replica of {service} frozen with the lock", 8, [partial(faults.frozen_with_the_lock, service=service)]
    )


def _down(service: str) -> Stage:
    name = f"`kill -9` both replicas of {service}"
    return Stage(name, 3, [_killed(service, replicas=(0, 1))], signals=(HEALTH, BOARD, "ServiceDown"))


def _briefly(*stages: Stage, seconds: float = 0.5) -> list[Stage]:
    return [stage._replace(seconds=seconds) for stage in stages]


_NOT_RECORDING = (HEALTH, BOARD, "CannotRecord")
_NONE = Stage("None", 8)
_HANGING = Stage("A receiver hangs", 12, [faults.receiver_hanging])
_DAMAGE = Stage("Bad records, and a damaged incident", 3, [faults.bad_records, faults.damaged_incident])
_KILLED = Stage("`kill -9` one replica of each service", 8, [_killed(*SERVICES, replicas=(0,))])
_FROZEN = Stage("One replica of each service frozen", 8, [partial(faults.frozen, services=SERVICES)])
_BROKERS_LOST = Stage("All brokers lost", 20, [partial(faults.brokers_killed, count=3)], without_kafka=True)
_KAFKA_CUT_OFF = Stage("Packets to Kafka dropped", 15, [host_faults.kafka_cut_off], without_kafka=True)
_CRASH = Stage("Postgres crashed", 3, [faults.postgres_crashed])
_POSTGRES_CUT_OFF = Stage("Packets to Postgres dropped", 15, [host_faults.postgres_cut_off], signals=_NOT_RECORDING)
_DISK_FULL = Stage("The disk is full", 15, [host_faults.disk_full], signals=_NOT_RECORDING)
_STANDBYS_GONE = Stage("The standbys are gone", 15, [host_faults.standbys_gone], signals=_NOT_RECORDING)
_FAILOVER = Stage("Failover to a synchronous standby", 12, [host_faults.primary_lost], after_promotion=True)
# This comes last in a plan, because the board then shows the loss for half an hour.
_LAGGED = Stage(
    "Failover to a standby that lagged",
    12,
    [host_faults.primary_lost_with_commits],
    signals=(BOARD, "Trouble"),
    after_promotion=True,
)
_UPGRADE = Stage("An upgrade, replica by replica", 15, [host_faults.upgraded])

PLANS = {
    "freezes": Plan([_NONE, _HANGING, _FROZEN, *map(_locked, SERVICES)], leave_buttons=True),
    "kills": Plan([_DAMAGE, _KILLED, *map(_down, SERVICES)]),
    "kafka": Plan(
        [Stage("One broker lost", 12, [partial(faults.brokers_killed, count=1)]), _KAFKA_CUT_OFF, _BROKERS_LOST],
        brokers=3,
    ),
    "postgres": Plan([_CRASH, _POSTGRES_CUT_OFF, _DISK_FULL, _STANDBYS_GONE]),
    "failovers": Plan([_FAILOVER, _LAGGED]),
    "upgrade": Plan([_UPGRADE]),
    "long-outage": Plan([_BROKERS_LOST._replace(name="Kafka away for 15 minutes", seconds=900)], clients=1, pause=1),
    "long-silence": Plan(
        [_KAFKA_CUT_OFF._replace(name="Kafka silent for 15 minutes", seconds=900)], clients=1, pause=1
    ),
}
SHORT_PLANS = {
    name: Plan(stages, clients=6, rest=0, is_timed=False)
    for name, stages in {
        "short-services": [
            *_briefly(_HANGING, _DAMAGE, _UPGRADE, _locked("accountability"), _KILLED),
            *_briefly(_KAFKA_CUT_OFF, _BROKERS_LOST, seconds=4),
        ],
        "short-postgres": _briefly(_CRASH, _POSTGRES_CUT_OFF, _DISK_FULL, _STANDBYS_GONE, _FAILOVER, _LAGGED),
    }.items()
}
"""Every kind of fault, as briefly as it can be, for `make test`."""
