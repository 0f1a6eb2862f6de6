"""Checks the Postgres server: its durability, its standby and its connections."""

from collections.abc import AsyncIterator

from fireground_eventlog.postgres.database import Database

from .findings import Finding

CONNECTIONS_FOR_EACH_REPLICA = 11
_SYNCHRONOUS = "set synchronous_standby_names = 'ANY 1 (*)' on the primary and on each standby, and reload"


async def check_postgres(database: Database) -> AsyncIterator[Finding]:
    settings = dict(await database.rows("SELECT name, setting FROM pg_settings"))
    if settings["transaction_read_only"] == "on":
        yield Finding(
            "problem", "Postgres", "it is read-only", "list every host in FIREGROUND_DATABASE_URL, or promote one"
        )
    elif unsafe := [name for name in ("fsync", "full_page_writes") if settings[name] == "off"]:
        yield Finding("problem", "Postgres", "a power cut can lose answered reports", f"turn on {' and '.join(unsafe)}")
    else:
        yield Finding("ok", "Postgres", f"version {settings['server_version']}, with fsync on")
    yield await _standby(database, settings)
    ((used, is_remote, has_tls),) = await database.rows(
        """SELECT (SELECT count(*) FROM pg_stat_activity WHERE datname IS NOT NULL),
                  NOT inet_client_addr() <<= ANY('{127.0.0.0/8, ::1}'::inet[]),
                  (SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid())"""
    )
    in_use = f"{used} of {settings['max_connections']} are in use"
    if int(settings["max_connections"]) - used < 3 * CONNECTIONS_FOR_EACH_REPLICA:
        mend = f"raise max_connections: each replica can take {CONNECTIONS_FOR_EACH_REPLICA}"
        yield Finding("warning", "connections", in_use, mend)
    else:
        yield Finding("ok", "connections", in_use)
    if is_remote and not has_tls:
        mend = "add sslmode=verify-full and sslrootcert=FILE to FIREGROUND_DATABASE_URL"
        yield Finding("warning", "TLS", "this connection to Postgres crosses a network in the clear", mend)


async def _standby(database: Database, settings: dict[str, str]) -> Finding:
    states = [state for (state,) in await database.rows("SELECT sync_state FROM pg_stat_replication")]
    if not settings["synchronous_standby_names"]:
        if states:
            return Finding(
                "problem", "standby", "it is asynchronous, so a failover loses answered reports", _SYNCHRONOUS
            )
        mend = 'follow "Surviving the loss of a host" in docs/deployment.md, or take backups often'
        return Finding(
            "warning", "standby", "there is none, so the loss of this host loses all since the last backup", mend
        )
    if settings["synchronous_commit"] == "local":
        return Finding("problem", "standby", "commits do not wait for it", "set synchronous_commit = on")
    if None in states:
        mend = "GRANT pg_read_all_stats to fireground's database user"
        return Finding("warning", "standby", f"{len(states)} connected, but this user cannot see whether in step", mend)
    in_step = sum(state in ("sync", "quorum", "potential") for state in states)
    if not in_step:
        mend = "start a standby; to go on without one, empty synchronous_standby_names and reload"
        return Finding(
            "problem", "standby", "commits wait for one and none is connected: nothing can be recorded", mend
        )
    if in_step == 1:
        return Finding(
            "warning", "standby", "one is synchronous, and recording stops if it is lost", "add a second standby"
        )
    return Finding("ok", "standby", f"{in_step} are synchronous")
