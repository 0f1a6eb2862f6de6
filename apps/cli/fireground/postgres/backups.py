"""Writes and loads backups, with pg_dump and pg_restore. An encrypted backup is a file in the `age` format."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import psycopg
import pyrage
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from fireground_contracts.names import SERVICE_NAMES

from .programs import PostgresError, client_build

AGE_HEADER = b"age-encryption.org/"
MAX_KEY_FILE_BYTES = 100_000


def new_key() -> tuple[str, str]:
    """Make a pair of keys. Returns the text of the secret key's file, and the public key."""
    secret = pyrage.x25519.Identity.generate()
    return f"# public key: {secret.to_public()}\n{secret}\n", str(secret.to_public())


def write_backup(url: str, file: IO[bytes], public_keys: Sequence[str]) -> None:
    """Dump the database into a file. With public keys it is encrypted on the way, so no clear copy reaches a disk."""
    try:
        readers = [pyrage.x25519.Recipient.from_str(key.strip()) for key in public_keys]
    except pyrage.RecipientError:
        raise PostgresError("--encrypt-to: should be a public key that starts with age1") from None
    options = ["--format=custom", *(f"--schema={name}" for name in SERVICE_NAMES)]
    with _running("pg_dump", url, options, stdout=subprocess.PIPE) as dump:
        assert dump.stdout
        if not readers:
            return shutil.copyfileobj(dump.stdout, file)
        try:
            return pyrage.encrypt_io(dump.stdout, file, readers)  # type: ignore[no-any-return]
        except pyrage.EncryptError as error:
            raise PostgresError(f"the backup could not be written: {error}") from None


def load_backup(url: str, file: IO[bytes], key_file: Path | None) -> None:
    """Load a backup in one transaction, so a damaged one leaves the database empty."""
    is_encrypted = file.read(len(AGE_HEADER)) == AGE_HEADER
    file.seek(0)
    keys = _secret_keys(key_file) if is_encrypted else []
    options = ["--single-transaction", "--no-owner", "--no-privileges"]
    with _running("pg_restore", url, options, stdin=subprocess.PIPE) as restore, suppress(BrokenPipeError):
        assert restore.stdin
        if not is_encrypted:
            return shutil.copyfileobj(file, restore.stdin)
        try:
            return pyrage.decrypt_io(file, restore.stdin, keys)  # type: ignore[no-any-return]
        except (pyrage.DecryptError, OSError) as error:
            if restore.poll() is None:
                raise PostgresError(f"cannot decrypt the backup: it is damaged, or for another key ({error})") from None


def _secret_keys(key_file: Path | None) -> list[Any]:
    if key_file is None:
        raise PostgresError("this backup is encrypted; name the file of its secret key with --key-file")
    try:
        with key_file.open(encoding="utf-8-sig", errors="replace") as file:
            words = file.read(MAX_KEY_FILE_BYTES).split()
        if keys := [pyrage.x25519.Identity.from_str(word) for word in words if word.startswith("AGE-SECRET-KEY-")]:
            return keys
    except OSError as error:
        raise PostgresError(f"cannot read {key_file}: {error.strerror}") from None
    except pyrage.IdentityError:
        pass
    raise PostgresError(f"{key_file} holds no whole secret key; that is a line that starts with AGE-SECRET-KEY-")


@contextmanager
def _running(program: str, url: str, options: list[str], **pipes: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Run one of Postgres's programs while the block reads from it or writes to it, and raise its error if it fails."""
    with psycopg.connect(url) as connection:
        build = client_build(program, connection.info.server_version // 10000, connection.pgconn.ssl_in_use)
    settings = {name: str(value) for name, value in conninfo_to_dict(url).items()}
    secret = {"PGPASSWORD": settings.pop("password")} if "password" in settings else {}
    command = [build.program(program), f"--dbname={make_conninfo(**settings)}", *options]
    with tempfile.TemporaryFile() as errors:
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(command, stderr=errors, env=os.environ | secret, **pipes) as child,
        ):
            try:
                yield child
            except BaseException:
                child.kill()
                raise
        if child.wait():
            errors.seek(0)
            raise PostgresError(errors.read().decode(errors="replace").strip())
