"""`make faults`: exits 1 if a check fails or misses what was planted for it."""

import os
import shutil
import signal
import tempfile
import time
from pathlib import Path
from typing import Annotated

import typer

from infra.cluster.processes import ClusterError
from infra.cluster.topology import Cluster

from . import figures
from .checker.checks import CHECKS, PLANTS, is_caught
from .plans import FULL
from .run import SETTINGS, run

PROBLEMS_SHOWN = 8


def main(seed: Annotated[int, typer.Option(help="Chooses the incidents. Timing differs in every run.")] = 1) -> None:
    """Break three brokers, Postgres and two replicas of each service under load, then audit them."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    began, folder = time.monotonic(), Path(tempfile.mkdtemp(prefix="fireground-faults-"))

    def say(text: str) -> None:
        print(f"{time.monotonic() - began:4.0f} s  {text}", flush=True)

    say(f"Starting the cluster in {folder}, which is kept unless the run passes")
    try:
        with Cluster(folder, replicas=2, brokers=3, env=SETTINGS) as cluster:
            evidence = run(cluster, FULL, seed, say)
    except ClusterError as error:
        raise SystemExit(f"error: {error}") from None
    verdicts = {check: check(evidence) for check in CHECKS}
    caught = {plant: is_caught(plant, evidence) for plant in PLANTS}
    for check, verdict in verdicts.items():
        for problem in verdict.problems[:PROBLEMS_SHOWN]:
            print(f"FAILED  {CHECKS[check]}: {problem}")
    summary = f"Seed {seed}, {FULL.clients} clients, {os.cpu_count()} cores, {time.monotonic() - began:.0f} s in all."
    print("", summary, "", *figures.stages(evidence), "", *figures.checks(verdicts, caught), sep="\n")
    if any(verdict.problems for verdict in verdicts.values()) or not all(caught.values()):
        raise SystemExit(1)
    shutil.rmtree(folder)


if __name__ == "__main__":
    typer.run(main)
