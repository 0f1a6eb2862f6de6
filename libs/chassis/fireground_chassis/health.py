"""Whether this process is working, and what is wrong anywhere in the region."""

import os
import resource
import socket
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any, Literal, NamedTuple, get_args

from psycopg.errors import InvalidSchemaName, UndefinedTable

from fireground_contracts.events import is_incident
from fireground_contracts.names import SERVICE_NAMES
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.journal import Journal
from fireground_runtime import metrics
from fireground_runtime.loops import Loop

MAX_SECONDS_BEHIND = 7.0
"""A replica stops giving its service's pulse when it is this far behind with its timers or its inbox."""
PULSE_LASTS, FAULT_SHOWN_FOR = "5 s", "30 min"
Kind = Literal["silent_service", "incident_fault", "lists_incomplete", "lost_events", "self_test"]

_STATUS = f"""
    SELECT EXISTS (SELECT FROM {{0}}.pulse WHERE healthy_at > now() - interval '{PULSE_LASTS}'),
        EXISTS (SELECT FROM {{0}}.projected),
        ARRAY(SELECT ARRAY[stream, part] FROM {{0}}.faults WHERE at > now() - interval '{FAULT_SHOWN_FOR}' LIMIT 1000),
        count(*), count(*) FILTER (WHERE NOT restored)
    FROM {{0}}.lost_events WHERE found_at > now() - interval '{FAULT_SHOWN_FOR}'"""


class Trouble(NamedTuple):
    kind: Kind
    text: str
    """Follows the word "Stalled:" on the board. It names no incident, because `/healthz` needs no key."""
    incident: str | None = None


class ProcessHealth:
    def __init__(self, database: Database) -> None:
        self.loops: list[Loop] = []
        self.journals: list[Journal[Any]] = []
        self.stopping = False
        self._database = database
        self._in_region: list[Trouble] = []

    def stalled(self) -> list[str]:
        """Name the vital loops that have stopped. One that waits for Postgres is left out: a restart would not help."""
        loops = [loop for loop in self.loops if loop.vital and not loop.waits_for_database]
        return [f"{loop.service} {loop.name}" for loop in loops if loop.stalled]

    def not_recording(self) -> list[str]:
        return [journal.schema for journal in self.journals if journal.health.is_failing]

    def troubles(self, concerns: Callable[[str], bool] = lambda incident: True) -> list[str]:
        """Name whatever could keep a report from being recorded, or an alert or a page from coming.

        A fault of a single incident is named only if `concerns` is true of that incident.
        """
        in_region = [one.text for one in self._in_region if one.incident is None or concerns(one.incident)]
        not_recording = [f"recording in {name}" for name in self.not_recording()]
        return list(dict.fromkeys([*not_recording, *self.stalled(), *in_region]))

    async def can_record(self) -> bool:
        writable = "SELECT WHERE current_setting('transaction_read_only') = 'off'"
        return not self.not_recording() and bool(await self._database.rows(writable))

    async def give_pulses(self, seconds_behind: Mapping[str, float]) -> None:
        """Tell the region which of this process's services are well."""
        for name, behind in seconds_behind.items():
            overdue = max(loop.seconds_overdue for loop in self.loops if loop.vital and loop.service == name)
            if max(behind, overdue) < MAX_SECONDS_BEHIND and name not in self.not_recording():
                await self._database.rows(
                    f"INSERT INTO {name}.pulse VALUES (true, now()) ON CONFLICT (one) DO UPDATE SET healthy_at = now()"
                )

    async def describe_replica(self) -> None:
        """Leave this process's clock and limit on open files where `fireground doctor` finds them."""
        asked_at = time.time()
        ((database_time,),) = await self._database.rows("SELECT extract(epoch FROM clock_timestamp())::float8")
        # Only the difference that the query's own duration cannot explain counts.
        ahead = max(asked_at - database_time, 0) + min(time.time() - database_time, 0)
        metrics.CLOCK_AHEAD.set(ahead)
        max_files = resource.getrlimit(resource.RLIMIT_NOFILE)[0] % 2**31
        for journal in self.journals:
            await self._database.rows(
                f"""WITH gone AS (DELETE FROM {journal.schema}.replicas
                                  WHERE seen_at < now() - interval '1 hour' AND name <> %(name)s)
                    INSERT INTO {journal.schema}.replicas VALUES (%(name)s, now(), %(ahead)s, %(files)s)
                    ON CONFLICT (name) DO UPDATE SET seen_at = now(), clock_ahead = %(ahead)s, max_files = %(files)s""",
                {"name": _replica_name(), "ahead": ahead, "files": max_files},
            )

    async def take_leave(self) -> None:
        """Take back what `describe_replica` left, so that a process which has stopped is not counted as running."""
        for journal in self.journals:
            await self._database.rows(f"DELETE FROM {journal.schema}.replicas WHERE name = %s", [_replica_name()])

    async def look_at_region(self) -> None:
        self._in_region = await region_troubles(self._database)
        for kind in get_args(Kind):
            metrics.TROUBLES.labels(kind).set(sum(one.kind == kind for one in self._in_region))


def _replica_name() -> str:
    return f"{socket.gethostname()}, process {os.getpid()}"


async def region_troubles(database: Database) -> list[Trouble]:
    troubles: list[Trouble] = []
    lost = missing = 0
    for service in SERVICE_NAMES:
        try:
            ((has_pulse, is_projected, faults, found, not_restored),) = await database.rows(_STATUS.format(service))
        except (UndefinedTable, InvalidSchemaName):
            troubles.append(Trouble("silent_service", f"the {service} service"))
            continue
        troubles += _troubles_of(service, has_pulse, is_projected, faults)
        lost, missing = lost + found, missing + not_restored
    with suppress(UndefinedTable, InvalidSchemaName):
        for (failure,) in await database.rows(
            f"""SELECT failure FROM accountability.self_test
                WHERE failure IS NOT NULL AND started_at > now() - interval '{FAULT_SHOWN_FOR}'"""
        ):
            troubles.append(Trouble("self_test", f"the self-test ({failure})"))
    if lost:
        outcome = f"{missing:,} are still missing" if missing else "those were put back, but others may be missing"
        troubles.append(Trouble("lost_events", f"the database (a failover lost {lost:,} events; {outcome})"))
    return troubles


def _troubles_of(service: str, has_pulse: bool, is_projected: bool, faults: list[list[str]]) -> Iterator[Trouble]:
    if not has_pulse:
        yield Trouble("silent_service", f"the {service} service")
    if not is_projected:
        yield Trouble("lists_incomplete", f"the lists of {service} (they are being made again)")
    for stream, part in faults:
        yield Trouble("incident_fault", f"an incident's {part} in {service}", stream if is_incident(stream) else None)
