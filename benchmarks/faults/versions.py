"""An earlier version of fireground, for the upgrade to start from."""

import shlex
import subprocess
import sys
from pathlib import Path

from infra.cluster.processes import ClusterError

OLDEST_COMPATIBLE: str | None = None
"""The git commit of the oldest release that can run beside this one. None means that this release is the oldest."""
ROOT = Path(__file__).parents[2]


def program_of(commit: str, folder: Path) -> Path:
    """Unpack a commit's code, and return a program that runs it with this environment's libraries."""
    folder.mkdir()
    archive = subprocess.run(["git", "archive", commit, "apps", "libs", "services"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise ClusterError(f"git cannot read {commit}: {archive.stderr.decode().strip()}")
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    packages, program = ":".join(map(str, folder.glob("*/*"))), folder / "fireground"
    python = [sys.executable, "-c", "from fireground.main import main; main()"]
    program.write_text(f'#!/bin/sh\nPYTHONPATH={shlex.quote(packages)} exec {shlex.join(python)} "$@"\n')
    program.chmod(0o755)
    return program
