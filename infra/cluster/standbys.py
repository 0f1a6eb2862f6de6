"""A Postgres primary with synchronous standbys, set up and failed over as docs/deployment.md says."""

import shutil
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Self

import psycopg
from psycopg import sql
from psycopg.conninfo import conninfo_to_dict

from fireground.postgres.embedded import EmbeddedPostgres
from infra.cluster.processes import ClusterError, free_port

SYNCHRONOUS = "ANY 1 (*)"


class PostgresGroup:
    def __init__(self, folder: Path, standbys: int = 2) -> None:
        self.members = [EmbeddedPostgres(folder / f"postgres-{n}", free_port()) for n in range(1 + standbys)]
        self.primary = self.members[0]
        self.url = ""
        """Lists every member, so it finds the primary after a failover too."""

    def __enter__(self) -> Self:
        try:
            password = conninfo_to_dict(self.primary.start())["password"]
            hosts = ",".join(f"127.0.0.1:{member.port}" for member in self.members)
            self.url = f"postgresql://postgres:{password}@{hosts}/postgres?target_session_attrs=read-write"
            _set(self.primary, synchronous_standby_names=SYNCHRONOUS, wal_keep_size="256MB")
            _set(self.primary, wal_retrieve_retry_interval="500ms")
            for standby in self.standbys:
                self.clone(standby)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for member in (*self.standbys, self.primary):
            member.stop()

    @property
    def standbys(self) -> list[EmbeddedPostgres]:
        return [member for member in self.members if member is not self.primary]

    def clone(self, member: EmbeddedPostgres) -> None:
        """Make a member a standby of the primary, from a new copy. A former primary must never start as it was."""
        member.stop()
        data = member.folder / "postgres"
        shutil.rmtree(data, ignore_errors=True)
        options = [f"--dbname={self.primary.url}", f"--pgdata={data}", "--checkpoint=fast", "--write-recovery-conf"]
        copying = subprocess.run(
            [self.primary.build.program("pg_basebackup"), *options, "--no-sync"], capture_output=True
        )
        if copying.returncode:
            raise ClusterError(f"pg_basebackup failed: {copying.stderr.decode()}")
        member.start()
        _set(member, synchronous_standby_names=SYNCHRONOUS)
        _wait_until(lambda: _ask(member, "SELECT count(*) FROM pg_stat_wal_receiver WHERE status = 'streaming'"))

    def promote(self) -> None:
        """Promote the standby that has received the most, and have the others follow it. The primary must be dead."""
        standbys = self.standbys
        received = "SELECT greatest(pg_last_wal_receive_lsn(), pg_last_wal_replay_lsn()) - '0/0'"
        self.primary = max(standbys, key=lambda standby: _ask(standby, received))
        standbys.remove(self.primary)
        for standby in standbys:
            _set(standby, primary_conninfo=self.primary.url)
        if not standbys:
            _set(self.primary, synchronous_standby_names="")
        _ask(self.primary, "SELECT pg_promote()")

    def let_standbys_lag(self) -> None:
        """Make replication asynchronous, and then stop it. A failover now loses every later commit."""
        end = _ask(self.primary, "SELECT pg_current_wal_lsn()")
        _set(self.primary, synchronous_standby_names="")
        for standby in self.standbys:
            _wait_until(partial(_ask, standby, f"SELECT pg_last_wal_receive_lsn() >= '{end}'"))
            _set(standby, primary_conninfo="")
        _wait_until(lambda: not _ask(self.primary, "SELECT count(*) FROM pg_stat_replication"))


def _set(member: EmbeddedPostgres, **settings: str) -> None:
    with psycopg.connect(member.url, autocommit=True) as connection:
        for name, value in settings.items():
            connection.execute(sql.SQL("ALTER SYSTEM SET {} = {}").format(sql.Identifier(name), sql.Literal(value)))
        connection.execute("SELECT pg_reload_conf()")


def _ask(member: EmbeddedPostgres, query: str) -> Any:
    with psycopg.connect(member.url, autocommit=True) as connection:
        return connection.execute(query).fetchall()[0][0]


def _wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise ClusterError("a standby did not do as it was told within 60 s")
        time.sleep(0.05)
