"""`fireground backup`, `backup-key`, `restore`, `refill` and `rebuild`"""

import os
import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Annotated, TypeVar

import psycopg
import typer
from pydantic import SecretStr

from fireground_eventlog.postgres.rebuild import rebuild_projections

from ..postgres import backups
from ..postgres.databases import Data, database_of
from ..postgres.programs import PostgresError
from ..server import restore as kafka
from ..server import running
from ..server.assembly import SERVICES
from ..server.process import Process
from ..terminal import fail, say, warn

T = TypeVar("T")


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write.")],
    data: Data = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it is there.")] = False,
    encrypt_to: Annotated[
        list[str] | None,
        typer.Option(
            envvar="FIREGROUND_BACKUP_TO", help="Encrypt for this public key, from `backup-key`. Can be repeated."
        ),
    ] = None,
) -> None:
    """Dump everything, secrets and CISD referrals included, at one moment. The server can keep running."""
    if file.exists() and not overwrite:
        fail(f"{file} is there already; choose another name, or give --overwrite")
    draft = file.with_name(f"{file.name}.partial")
    with running.clear_failures(), database_of(data) as url:
        try:
            with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as written:
                backups.write_backup(url, written, encrypt_to or ())
                written.flush()
                os.fsync(written.fileno())
            draft.replace(file)
        except OSError as error:
            fail(f"cannot write {file}: {error.strerror}", 1)
        finally:
            draft.unlink(missing_ok=True)
    if encrypt_to:
        say(f"Wrote {file}, encrypted. Only the secret key opens it.")
    else:
        say(f"Wrote {file}. It holds secrets in the clear: keep it as you would the database, or use --encrypt-to.")


def backup_key(file: Annotated[Path, typer.Argument(help="The file to write the secret key to.")]) -> None:
    """Make a key for encrypted backups, and print its public half."""
    secret, public = backups.new_key()
    try:
        with os.fdopen(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as written:
            written.write(secret)
    except OSError as error:
        fail(f"cannot write {file}: {error.strerror}", 1)
    warn(f"Wrote {file}. Keep copies away from the server: without it, no backup can be restored. The public key is:")
    say(public)


def restore(
    file: Annotated[Path | None, typer.Argument(help="A backup, to load into an empty database.")] = None,
    data: Data = None,
    key_file: Annotated[Path | None, typer.Option(help="The secret key of an encrypted backup.")] = None,
) -> None:
    """Restore from a backup, from Kafka (FIREGROUND_KAFKA_BROKERS), or from a backup and then Kafka. Pages nobody."""
    brokers = running.read_settings().kafka_brokers
    if not (file or brokers):
        fail("name a backup file, or set FIREGROUND_KAFKA_BROKERS to restore from Kafka")
    if file and not file.is_file():
        fail(f"cannot read {file}: there is no such file")
    with running.clear_failures(), database_of(data, may_be_new=True) as url:
        _require_stopped(url, must_be_empty=file is not None)
        if file:
            _load(file, url, key_file)
        if brokers:
            try:
                outcome = _with_process(url, kafka.restore)
            except ConnectionError as error:
                fail(f"cannot read Kafka at {brokers}: {error}", 1)
            say(f"Restored {outcome.events:,} events from Kafka; skipped {outcome.unreadable:,} unreadable records.")
            _fail_if_incomplete(outcome)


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


def _fail_if_incomplete(outcome: kafka.Restored) -> None:
    problems = {
        "Kafka has deleted the oldest records of these topics, so whole incidents may be missing": outcome.truncated,
        "These have two different events under one seq, as after a failover that lost commits": outcome.forked,
        "These stop early, because an event is not on the topic or does not match its chain": outcome.broken,
    }
    if lines := [f"{problem}: {', '.join(sorted(names))}" for problem, names in problems.items() if names]:
        fail("\n".join([*lines, "The rest is restored. `fireground doctor` lists the events that were left out."]), 1)


def _load(file: Path, url: str, key_file: Path | None) -> None:
    try:
        with file.open("rb") as dump:
            backups.load_backup(url, dump, key_file)
    except OSError as error:
        fail(f"cannot read {file}: {error.strerror}")
    except PostgresError as error:
        fail(f"cannot restore {file}, so nothing was loaded: {error}", 1)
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
