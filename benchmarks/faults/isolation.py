"""The run's own network and disks. Dropping packets and filling a disk then touch nothing else on the machine."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from infra.cluster.processes import ClusterError

TOOLS = {"unshare": "util-linux", "ip": "iproute2", "nft": "nftables", "prometheus": "prometheus"}
DISK_BYTES = 2 << 30
_INSIDE = "FAULTS_NAMESPACE"


def missing_tool() -> str | None:
    """Name a package that has to be installed before the run can start, if any."""
    return next((package for tool, package in TOOLS.items() if not _find(tool)), None)


def enter_namespaces() -> None:
    """Start this program again in new network and mount namespaces, unless it is in them already."""
    if _is_isolated():
        _run("ip", "link", "set", "lo", "up")
        return
    if package := missing_tool():
        raise ClusterError(f"the fault run needs Linux and the package {package}")
    as_user = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
    command = ["unshare", "--net", "--mount", *as_user, sys.executable, *sys.orig_argv[1:]]
    os.execvpe("unshare", command, os.environ | {_INSIDE: _network()})


@contextmanager
def packets_dropped(ports: Iterable[int], spared: Iterable[int] = ()) -> Iterator[None]:
    """Drop every packet to or from these ports, without a word to either side. `spared` lists clients' ports."""
    assert _is_isolated()
    listed = ", ".join(map(str, ports))
    chain = "type filter hook input priority 0; "
    chain += "".join(f"tcp dport {port} accept; tcp sport {port} accept; " for port in spared)
    chain += f"tcp dport {{ {listed} }} drop; tcp sport {{ {listed} }} drop;"
    _run("nft", f"table inet faults {{ chain input {{ {chain} }}; }}")
    try:
        yield
    finally:
        _run("nft", "delete table inet faults")


@contextmanager
def own_disk(folder: Path) -> Iterator[None]:
    assert _is_isolated()
    folder.mkdir(parents=True)
    _run("mount", "-t", "tmpfs", "-o", f"size={DISK_BYTES},mode=755", "faults", str(folder))
    try:
        yield
    finally:
        _run("umount", "--lazy", str(folder))


@contextmanager
def disk_filled(folder: Path) -> Iterator[None]:
    """Fill a disk that `own_disk` has made. It is first shrunk, so that filling it takes little memory."""
    assert _is_isolated() and folder.is_mount()
    filler = folder / "filler"
    _run("mount", "-o", f"remount,size={shutil.disk_usage(folder).used + (32 << 20)}", str(folder))
    try:
        with filler.open("wb", buffering=0) as file, suppress(OSError):
            while file.write(bytes(4096)):
                pass
        yield
    finally:
        filler.unlink()
        _run("mount", "-o", f"remount,size={DISK_BYTES}", str(folder))


def _is_isolated() -> bool:
    return os.environ.get(_INSIDE, _network()) != _network()


def _network() -> str:
    return str(Path("/proc/self/ns/net").readlink())


def _find(tool: str) -> str | None:
    return shutil.which(tool) or shutil.which(tool, path="/usr/sbin:/sbin")


def _run(tool: str, *arguments: str) -> None:
    done = subprocess.run([_find(tool) or tool, *arguments], capture_output=True, text=True)
    if done.returncode:
        raise ClusterError(f"{tool} failed: {done.stderr.strip()}")
