"""Child processes that can be killed, frozen and started again, and the ports they listen on."""

import os
import random
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

# These ports are below the kernel's range for outgoing connections, so none of those takes a killed process's port.
_unissued_ports = random.sample(range(15000, 32000), 17000)


class ClusterError(Exception):
    """A part of the cluster could not be started."""


def port_is_free(port: int) -> bool:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except OSError:
            return False
        return True


def free_port() -> int:
    while not port_is_free(port := _unissued_ports.pop()):
        pass
    return port


class Process:
    """The child has a session of its own. So Ctrl-C reaches only its owner, which stops everything in order."""

    def __init__(self, name: str, command: list[str], log: Path, env: Mapping[str, str] | None = None) -> None:
        self.name = name
        self.command = command
        self.log = log
        self.env = dict(os.environ if env is None else env)
        self._child: subprocess.Popen[bytes] | None = None

    @property
    def running(self) -> bool:
        return self._child is not None and self._child.poll() is None

    @property
    def pid(self) -> int | None:
        return self._child.pid if self._child and self.running else None

    def ready(self) -> bool:
        return self.running

    def start(self, wait: bool = True) -> None:
        if not self.running:
            self.log.parent.mkdir(parents=True, exist_ok=True)
            with self.log.open("ab") as log:
                self._child = subprocess.Popen(
                    self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=self.env, start_new_session=True
                )
        if wait:
            self.wait_until(self.ready)

    def wait_until(self, condition: Callable[[], bool], seconds: float = 120) -> None:
        deadline = time.monotonic() + seconds
        while not condition():
            if not self.running or time.monotonic() > deadline:
                what = f"was not ready in {seconds:g} s" if self.running else "exited"
                last_lines = "\n".join(self.log.read_text(errors="replace").splitlines()[-15:])
                raise ClusterError(f"{self.name} {what}; {self.log} ends:\n{last_lines}")
            time.sleep(0.05)

    def freeze(self) -> None:
        self.signal(signal.SIGSTOP)

    def thaw(self) -> None:
        self.signal(signal.SIGCONT)

    def kill(self) -> None:
        self.signal(signal.SIGKILL)
        if self._child:
            self._child.wait()

    def signal(self, number: int) -> None:
        if self._child:
            self._child.send_signal(number)


def start_together(processes: Iterable[Process]) -> None:
    processes = list(processes)
    for process in processes:
        process.start(wait=False)
    for process in processes:
        process.wait_until(process.ready)


def stop_together(processes: Iterable[Process], grace: float = 15) -> None:
    processes = list(processes)
    for process in processes:
        process.signal(signal.SIGTERM)
        process.thaw()
    deadline = time.monotonic() + grace
    for process in processes:
        while process.running and time.monotonic() < deadline:
            time.sleep(0.02)
        process.kill()
