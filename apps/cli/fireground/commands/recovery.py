"""`fireground backup`, `restore`, `refill` and `rebuild`"""

import os
import shutil
import subprocess
import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import IO, Annotated, TypeVar

import psycopg
import typer
from kafka.errors import KafkaError
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from pydantic import SecretStr

from fireground_eventlog.kafka.failures import cause_of
from fireground_eventlog.postgres.rebuild import rebuild_projections

from ..postgres.databases import Data, database_of
from ..postgres.programs import MAJOR_VERSION, binary, bundled
from ..server import restore as kafka
from ..server import running
from ..server.assembly import SERVICES
from ..server.process import Process
from ..terminal import fail, say

T = TypeVar("T")


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write.")],
    data: Data = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it is there.")] = False,
) -> None:
    """Dump everything, secrets and CISD referrals included, at one moment. The server can keep running."""
    if file.exists() and not overwrite:
        fail(f"{file} is there already; choose another name, or give --overwrite")
    draft = file.with_name(f"{file.name}.partial")
    with running.clear_failures(), database_of(data) as url:
        try:
            with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as written:
                schemas = [f"--schema={name}" for name in SERVICES]
                _postgres("pg_dump", url, ["--format=custom", *schemas], stdout=written)
                os.fsync(written.fileno())
            draft.replace(file)
        except OSError as error:
            fail(f"cannot write {file}: {error.strerror}", 1)
        finally:
            draft.unlink(missing_ok=True)
    say(f"Wrote {file}. It holds secrets: keep it as you would the database.")


def restore(
    file: Annotated[Path | None, typer.Argument(help="A backup, to load into an empty database.")] = None,
    data: Data = None,
) -> None:
    """Restore from a backup, from Kafka (FIREGROUND_KAFKA_BROKERS), or from a backup and then Kafka. Pages nobody."""
    brokers = running.read_settings().kafka_brokers
    if not (file or brokers):
        fail("name a backup file, or set FIREGROUND_KAFKA_BROKERS to restore from Kafka")
    with running.clear_failures(), database_of(data, may_be_new=True) as url:
        _require_stopped(url, must_be_empty=file is not None)
        if file:
            _load(file, url)
        if brokers:
            try:
                outcome = _with_process(url, kafka.restore)
            except KafkaError as error:
                fail(f"cannot read Kafka at {brokers}: {cause_of(error)}", 1)
            say(f"Restored {outcome.events:,} events from Kafka; skipped {outcome.unreadable:,} unreadable records.")
            if outcome.broken:
                fail(f"The topic has gaps, so these stop early: {', '.join(sorted(outcome.broken))}", 1)


def refill(data: Data = None) -> None:
    """Publish every journal to Kafka again, after a topic was lost. The running services do the work."""
    with running.clear_failures(), database_of(data) as url:
        _with_process(url, kafka.refill)
        say("The relays start again from the first event. Watch fireground_relay_lag_events fall to 0.")


def rebuild(data: Data = None) -> None:
    """Drop the projections and make them again from the journals. Pages nobody."""
    with running.clear_failures(), database_of(data) as url:
        say(_with_process(url, _rebuild))


async def _rebuild(process: Process) -> str:
    began = time.monotonic()
    entries = sum(
        [await rebuild_projections(service.journal.spec, process.database) for service in process.services.values()]
    )
    return f"Rebuilt the projections from {entries:,} journal entries in {time.monotonic() - began:.2f} s."


def _with_process(url: str, work: Callable[[Process], Awaitable[T]]) -> T:
    async def opened() -> T:
        settings = running.read_settings().model_copy(update={"database_url": SecretStr(url)})
        process = Process(settings)
        try:
            await process.open()
            return await work(process)
        finally:
            await process.stop()

    return running.run(opened())


def _load(file: Path, url: str) -> None:
    try:
        with file.open("rb") as dump:
            _postgres("pg_restore", url, ["--single-transaction", "--no-owner", "--no-privileges"], stdin=dump)
    except OSError as error:
        fail(f"cannot read {file}: {error.strerror}")
    _with_process(url, _rebuild)
    say(f"Restored {file}. Analysts' logins are not in a backup: make them again with `fireground analyst`.")


def _require_stopped(url: str, must_be_empty: bool) -> None:
    with psycopg.connect(url) as connection:
        if connection.execute(
            """SELECT FROM pg_stat_activity
               WHERE datname = current_database() AND application_name = 'fireground' AND pid <> pg_backend_pid()"""
        ).rowcount:
            fail("services are using this database; stop them first", 1)
        taken = connection.execute("SELECT FROM pg_namespace WHERE nspname = ANY(%s)", [list(SERVICES)]).rowcount
    if taken and must_be_empty:
        fail("this database already holds fireground's data; restore into a new database or data folder", 1)


def _postgres(
    program: str, url: str, options: list[str], stdin: IO[bytes] | None = None, stdout: IO[bytes] | None = None
) -> None:
    """The bundled tools cannot speak TLS or to a newer server; the system's are used then."""
    with psycopg.connect(url) as connection:
        is_newer = connection.info.server_version // 10000 > MAJOR_VERSION
        needs_other = is_newer or (connection.pgconn.ssl_in_use and bundled())
    path = shutil.which(program) if needs_other else str(binary(program))
    if path is None:
        fail(f"this server needs the system's {program}: install PostgreSQL's client tools, of its version", 1)
    settings = {name: str(value) for name, value in conninfo_to_dict(url).items()}
    secret = {"PGPASSWORD": settings.pop("password")} if "password" in settings else {}
    command = [path, f"--dbname={make_conninfo(**settings)}", *options]
    done = subprocess.run(command, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, env=os.environ | secret)
    if done.returncode:
        fail(done.stderr.decode(errors="replace").strip(), 1)
