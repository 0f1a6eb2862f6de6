"""Checks the running services: their replicas, their troubles, the self-test, and any lost events."""

from collections.abc import AsyncIterator

from fireground_chassis.health import Kind, region_troubles
from fireground_contracts.names import SERVICE_NAMES
from fireground_eventlog.postgres.database import Database

from .findings import Finding

MAX_CLOCK_DIFFERENCE = 2.0
MIN_OPEN_FILES = 4096
_RUNNING_REPLICAS = "SELECT name, clock_ahead, max_files FROM {}.replicas WHERE seen_at > now() - interval '25 s'"
_MENDS: dict[Kind, str] = {
    "silent_service": "start a replica; if one is running, read its /healthz, its /readyz and its log",
    "incident_fault": "read the service's log or the failed deliveries below, and tell command to keep its own clocks",
    "lists_incomplete": "wait for the rebuild, which a running service finishes by itself",
    "lost_events": "check the open incidents, keys and contacts against what people remember entering",
    "self_test": "read the logs of dispatch and the notifier",
}


async def check_services(database: Database) -> AsyncIterator[Finding]:
    troubles = await region_troubles(database)
    for trouble in troubles:
        at = f", at {trouble.incident}" if trouble.incident else ""
        yield Finding("problem", "services", f"stalled: {trouble.text}{at}", _MENDS[trouble.kind])
    stopped = [name for name in SERVICE_NAMES if not await database.rows(_RUNNING_REPLICAS.format(name))]
    if stopped and not any(trouble.kind == "silent_service" for trouble in troubles):
        yield Finding("problem", "services", f"not running: {', '.join(stopped)}", _MENDS["silent_service"])
    elif not troubles:
        yield Finding("ok", "services", "each has a replica that is well")
    ((passed_at, is_recent, failure),) = await database.rows(
        """SELECT passed_at, coalesce(passed_at, started_at) > now() - interval '1 day', failure
           FROM accountability.self_test"""
    )
    if not (is_recent or failure):
        yield Finding("warning", "self-test", "none has run for a day", "unset FIREGROUND_SELF_TEST_SECONDS")
    elif not failure:
        last = f"passed at {passed_at:%Y-%m-%d %H:%M} UTC" if passed_at else "the first is not due yet"
        yield Finding("ok", "self-test", last)


async def check_replicas(database: Database) -> AsyncIterator[Finding]:
    replicas = await database.rows(" UNION ".join(map(_RUNNING_REPLICAS.format, SERVICE_NAMES)))
    wrong_clocks = {name: ahead for name, ahead, _ in replicas if abs(ahead) > MAX_CLOCK_DIFFERENCE}
    for name, ahead in wrong_clocks.items():
        text = f"{name} is {abs(ahead):.0f} s {'ahead of' if ahead > 0 else 'behind'} Postgres"
        yield Finding("problem", "clock", text, "keep every host's clock right with NTP, such as chrony")
    if replicas and not wrong_clocks:
        yield Finding("ok", "clock", "every running process agrees with Postgres")
    few_files = {name: limit for name, _, limit in replicas if limit < MIN_OPEN_FILES}
    for name, limit in few_files.items():
        mend = "raise it to 65536: LimitNOFILE for systemd, ulimits for Compose"
        yield Finding("warning", "open files", f"{name} may open {limit:,}, and each board or webhook takes one", mend)
    if replicas and not few_files:
        yield Finding("ok", "open files", f"every running process may open at least {MIN_OPEN_FILES:,}")


async def check_lost_events(database: Database) -> AsyncIterator[Finding]:
    for service in SERVICE_NAMES:
        for stream, types, first, is_recent in await database.rows(
            f"""SELECT stream, string_agg(DISTINCT type, ', '), min(occurred_at),
                    max(found_at) > now() - interval '7 days'
                FROM {service}.lost_events WHERE NOT restored GROUP BY stream ORDER BY max(found_at) DESC LIMIT 50"""
        ):
            text = f"{stream} lacks events from {first:%Y-%m-%d %H:%M:%S} UTC on: {types}"
            mend = f"read them in the table {service}.lost_events, report again what still holds, and delete the rows"
            yield Finding("problem" if is_recent else "warning", "lost events", text, mend)
