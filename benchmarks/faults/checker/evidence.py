"""Everything that the checks look at, as plain values."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

SERVICES = ("accountability", "dispatch", "notifier")
CLIENT = "load"
"""The name of the load's keys, and so the `actor` of the events that it reports."""

HEALTH, BOARD = "a health check", "the board"

Json = dict[str, Any]


@dataclass(frozen=True)
class Told:
    """What a client was told of one report. Times are seconds since the epoch."""

    id: str
    incident: str
    type: str
    status: int
    """0 if no answer ever came."""
    events: list[Json]
    tries: int
    sent_at: float
    answered_at: float


@dataclass(frozen=True)
class Row:
    """A journal's row: one of its own events, or another service's that it consumed."""

    position: int
    stored_at: float
    report: str | None
    body: str

    @cached_property
    def event(self) -> Json:
        return dict(json.loads(self.body))


class Record(NamedTuple):
    topic: str
    partition: int
    offset: int
    key: bytes | None
    value: bytes | None


class Call(NamedTuple):
    """A POST that a receiver got."""

    subscription: str
    webhook_id: str
    body: str
    at: float
    answered: bool


class Subscription(NamedTuple):
    id: str
    agency: str
    types: tuple[str, ...]
    hangs: bool


class Window(NamedTuple):
    """The time from when a fault was in place until its mending began."""

    fault: str
    began: float
    ended: float
    without_kafka: bool = False
    signals: tuple[str, ...] = ()
    """What has to report the fault: `HEALTH`, `BOARD`, and the name of an alert."""
    raised_before: tuple[str, ...] = ()
    """Those of the signals that were raised before the fault was, and so prove nothing."""
    after_promotion: bool = False

    def meets(self, start: float, end: float) -> bool:
        return start < self.ended and end >= self.began


class Alarm(NamedTuple):
    """One sighting of a signal that was raised."""

    at: float
    signal: str


class Usage(NamedTuple):
    at: float
    replica: str
    threads: int
    files: int
    memory: int


@dataclass
class Damage:
    """What the run itself put among the product's data."""

    records: set[tuple[int, int]] = field(default_factory=set)
    """Partition and offset, on the events topic."""
    events: dict[str, int] = field(default_factory=dict)
    """By incident, the `seq` of an event in accountability's journal that the product cannot read."""
    commits_lost: bool = False
    """Whether Postgres was failed over to a standby that lagged."""


class Table(NamedTuple):
    file: int | None
    """Where Postgres keeps it, which changes when it is made again. None for a view."""
    rows: list[str]


class Snapshot(NamedTuple):
    tables: dict[str, Table]
    boards: dict[str, Json]


@dataclass(frozen=True)
class Evidence:
    told: list[Told]
    profiles: dict[str, str]
    """By agency."""
    subscriptions: list[Subscription]
    calls: list[Call]
    windows: list[Window]
    damage: Damage
    journals: dict[str, list[Row]]
    timelines: dict[str, list[Json]]
    """By incident, as the API serves them."""
    records: list[Record]
    offsets: dict[str, dict[int, int]]
    """By service and partition, how far its group has committed."""
    live: Snapshot
    rebuilt: Snapshot
    logged: list[str]
    """The services' log lines at the level of errors."""
    alarms: list[Alarm] = field(default_factory=list)
    usage: list[Usage] = field(default_factory=list)
    reported_lost: list[tuple[Json, bool]] = field(default_factory=list)
    """The events that the product says Postgres lost, each with whether it says that it put the event back."""

    def written(self, *services: str) -> list[Row]:
        """List the rows that these services wrote themselves, or that all did."""
        return [row for name in services or SERVICES for row in self.journals[name] if row.event["source"] == name]

    def events(self, *services: str) -> list[Json]:
        return [row.event for row in self.written(*services)]


@dataclass
class Verdict:
    looked_at: int = 0
    wrong: list[str] = field(default_factory=list)
    note: str = ""

    def expect(self, holds: object, otherwise: str) -> None:
        if not holds:
            self.wrong.append(otherwise)

    @property
    def problems(self) -> list[str]:
        return self.wrong if self.looked_at else [*self.wrong, "there was nothing to look at"]


def named(event: Json) -> str:
    return f"{event['type']} ({event['incident']}, {event['source']} {event['seq']})"


def occurred(event: Json) -> datetime:
    return datetime.fromisoformat(event["occurred_at"])


def recorded(event: Json) -> datetime:
    return datetime.fromisoformat(event["recorded_at"])
