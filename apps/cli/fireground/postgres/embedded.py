"""A private, durable PostgreSQL in a data folder."""

import fcntl
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Self
from urllib.parse import quote

import psutil
from psycopg import pq

from .account import PostgresAccount
from .programs import SETTING, Build, PostgresError, server_build

START_SECONDS = 300
STOP_SECONDS = 30
# A socket's path holds about 100 bytes, so it cannot live in the data folder.
SOCKETS = "/tmp/fireground-socket-"


class EmbeddedPostgres:
    """The server listens on a Unix socket that only its owner can reach. With a port, it listens on loopback too."""

    def __init__(self, folder: Path, port: int | None = None) -> None:
        self.folder = folder.expanduser().resolve()
        self.port = port
        self.log = self.folder / "postgres.log"
        self.url = ""
        self._data = self.folder / "postgres"
        self._sockets: Path | None = None
        self._claim: IO[bytes] | None = None
        self._child: subprocess.Popen[bytes] | None = None
        self._lock = threading.RLock()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> str:
        """Claim the folder, and start Postgres or take over one that a killed owner left running. Returns its URL."""
        with self._lock:
            try:
                self._claim_folder()
                self.build = self._choose_build()
                bundled = self.build.folder.parent if self.build.is_bundled else None
                self._account = PostgresAccount.reaching(self.folder, bundled)
                if not self._data.exists():
                    self._initialise()
                self._account.own(self._data)
                if not self._take_over():
                    self._launch()
                self.url = self._url()
            except BaseException as error:
                self.stop()
                if isinstance(error, OSError):
                    raise PostgresError(f"cannot use the data folder {self.folder}: {error}") from error
                raise
            return self.url

    def ensure_running(self) -> bool:
        """Start Postgres again at the same URL if it has died, and return whether it had. Does nothing after `stop`."""
        with self._lock:
            if self._claim is None or self.postmaster():
                return False
            self._launch()
            return True

    def stop(self) -> None:
        with self._lock:
            if self._claim is None:
                return
            self._shut_down()
            self._claim.close()
            self._claim = None

    def kill(self) -> None:
        """Crash Postgres, as a fault test does. `ensure_running` recovers it."""
        with self._lock:
            if postmaster := self.postmaster():
                self._end(postmaster, (signal.SIGKILL,))
            self._end_workers()

    def postmaster(self) -> psutil.Process | None:
        """Find Postgres's main process, if it is running. The pid on file may now belong to another process."""
        if self._child and self._child.poll() is None:
            return psutil.Process(self._child.pid)
        with suppress(IndexError, ValueError, psutil.Error):
            process = psutil.Process(int(self._pid_file()[0]))
            if self._works_here(process):
                return process
        return None

    def url_of_running(self) -> str | None:
        """Return the URL of a Postgres that is already running on this folder, if there is one."""
        _, _, _, port, sockets, _, _, status = (self._pid_file() + [""] * 8)[:8]
        if status != "ready" or not self.postmaster():
            return None
        url = f"postgresql://postgres@/postgres?host={quote(sockets)}&port={port}"
        # A server that is being killed still has its pid, its socket and "ready" on file.
        return url if pq.PGconn.ping(f"{url}&connect_timeout={STOP_SECONDS}".encode()) == pq.Ping.OK else None

    def _claim_folder(self) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        claim = (self.folder / "postgres.lock").open("ab")
        try:
            fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            claim.close()
            raise PostgresError(
                f"the data folder {self.folder} is in use by another fireground; stop that one or choose another folder"
            ) from None
        self._claim = claim

    def _choose_build(self) -> Build:
        """A data folder only opens with the major version that made it."""
        made_by = (self._data / "PG_VERSION").read_text().strip() if self._data.exists() else None
        if (made_by is None or made_by.isdecimal()) and (build := server_build(int(made_by) if made_by else None)):
            return build
        raise PostgresError(
            f"the data folder {self.folder} was made by PostgreSQL {made_by}, which was not found; install it, or set "
            f"{SETTING} to the folder of its programs"
        )

    def _initialise(self) -> None:
        # The database is made aside and then renamed, so that a first start cut short leaves nothing half made.
        for abandoned in self.folder.glob("initdb-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        draft = Path(tempfile.mkdtemp(prefix="initdb-", dir=self.folder))
        (draft / "password").write_text(secrets.token_urlsafe(24))
        self._account.own(draft)
        options = ["--username=postgres", "--encoding=UTF8", "--locale=C", "--data-checksums", "--auth-local=trust"]
        options += ["--auth-host=scram-sha-256", f"--pwfile={draft / 'password'}", f"--pgdata={draft / 'data'}"]
        if self._account.spawn([self.build.program("initdb"), *options], self.log).wait():
            raise self._failure("could not be set up")
        (draft / "password").rename(draft / "data" / "password")
        (draft / "data").rename(self._data)
        draft.rmdir()

    def _take_over(self) -> bool:
        _, data, _, port, sockets, address = (self._pid_file() + [""] * 6)[:6]
        if data == str(self._data) and sockets.startswith(SOCKETS) and self._account.owns(Path(sockets)):
            self._sockets = Path(sockets)
            listens_as_asked = (int(port) if address else None) == self.port
            if listens_as_asked and self.url_of_running():
                return True
        self._shut_down()
        return False

    def _launch(self) -> None:
        self._sockets = self._sockets or Path(SOCKETS + secrets.token_hex(8))
        if not self._account.owns(self._sockets):
            self._sockets.mkdir(mode=0o700)
            self._account.own(self._sockets)
        self._clear_leftovers(self._sockets)
        settings = {
            "listen_addresses": "127.0.0.1" if self.port else "",
            "port": self.port or 5432,
            "unix_socket_directories": self._sockets,
            "unix_socket_permissions": "0700",
            "max_connections": 200,
            "fsync": "on",
            "synchronous_commit": "on",
            "timezone": "UTC",
            "log_checkpoints": "off",
        }
        command = [self.build.program("postgres"), "-D", str(self._data), *(f"--{k}={v}" for k, v in settings.items())]
        self._child = self._account.spawn(command, self.log)
        deadline = time.monotonic() + START_SECONDS
        while self._pid_file()[7:8] not in (["ready"], ["standby"]):
            if self._child.poll() is not None or time.monotonic() > deadline:
                raise self._failure("did not start")
            time.sleep(0.02)

    def _clear_leftovers(self, sockets: Path) -> None:
        """Remove a dead server's workers and lock files, because Postgres will not start while they are there."""
        if (self._data / "postmaster.pid").exists():
            self._end_workers()
        for lock in (self._data / "postmaster.pid", *sockets.iterdir()):
            lock.unlink(missing_ok=True)

    def _end_workers(self) -> None:
        for worker in filter(self._works_here, psutil.process_iter()):
            self._end(worker)

    def _shut_down(self) -> None:
        if postmaster := self.postmaster():
            self._end(postmaster, (signal.SIGINT, signal.SIGQUIT, signal.SIGKILL))
        if self._child:
            self._child.wait()
        if self._sockets:
            shutil.rmtree(self._sockets, ignore_errors=True)
        self._child = self._sockets = None

    @staticmethod
    def _end(process: psutil.Process, signals: tuple[int, ...] = (signal.SIGQUIT, signal.SIGKILL)) -> None:
        with suppress(psutil.NoSuchProcess):
            for number in signals:
                process.send_signal(number)
                deadline = time.monotonic() + STOP_SECONDS
                while time.monotonic() < deadline:
                    if process.status() == psutil.STATUS_ZOMBIE:
                        return
                    time.sleep(0.02)

    def _works_here(self, process: psutil.Process) -> bool:
        with suppress(psutil.Error):
            if process.name() != "postgres" or process.status() == psutil.STATUS_ZOMBIE:
                return False
            # In a container, root may not be allowed to see another user's working directory.
            return str(self._data) in process.cmdline() or process.cwd() == str(self._data)
        return False

    def _pid_file(self) -> list[str]:
        try:
            return [line.strip() for line in os.fsdecode((self._data / "postmaster.pid").read_bytes()).splitlines()]
        except (FileNotFoundError, PermissionError):
            return []

    def _url(self) -> str:
        if self.port:
            return f"postgresql://postgres:{(self._data / 'password').read_text()}@127.0.0.1:{self.port}/postgres"
        return f"postgresql://postgres@/postgres?host={quote(str(self._sockets))}&port=5432"

    def _failure(self, what: str) -> PostgresError:
        last_lines = "\n".join(self.log.read_text(errors="replace").splitlines()[-6:])
        return PostgresError(f"Postgres {what} in {self.folder}; {self.log.name} ends:\n{last_lines}")
