"""`make faults`: exits 1 if a check fails or misses what was planted for it."""

import os
import shutil
import signal
import tempfile
import time
from pathlib import Path
from typing import Annotated

import typer

from infra.cluster.kafka import jars
from infra.cluster.processes import ClusterError
from infra.cluster.topology import FIREGROUND

from . import figures
from .checker.checks import CHECKS, PLANTS, is_caught
from .isolation import enter_namespaces
from .plans import PLANS, SHORT_PLANS, Plan
from .run import run
from .versions import OLDEST_COMPATIBLE, program_of

PROBLEMS_SHOWN = 8


def main(
    plans: Annotated[
        list[str] | None, typer.Argument(help=f"Any of {', '.join(PLANS)}. By default all of them.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Chooses the incidents. Timing differs in every run.")] = 1,
    upgrade_from: Annotated[
        str | None, typer.Option(help="The git commit that an upgrade starts from.")
    ] = OLDEST_COMPATIBLE,
) -> None:
    """Break Kafka, Postgres and two replicas of each service under load, then audit them."""
    known = PLANS | SHORT_PLANS
    if unknown := set(plans or ()) - known.keys():
        raise SystemExit(f"error: there is no plan {unknown.pop()}; choose from {', '.join(known)}")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        jars()  # They are fetched while there is still a network.
        enter_namespaces()
        passed = [_passes(name, known[name], seed, upgrade_from) for name in plans or PLANS]
    except ClusterError as error:
        raise SystemExit(f"error: {error}") from None
    raise SystemExit(0 if all(passed) else 1)


def _passes(name: str, plan: Plan, seed: int, upgrade_from: str | None) -> bool:
    began, folder = time.monotonic(), Path(tempfile.mkdtemp(prefix="fireground-faults-"))

    def say(text: str) -> None:
        print(f"{time.monotonic() - began:4.0f} s  {text}", flush=True)

    say(f"Starting the plan {name} in {folder}, which is kept unless it passes")
    first_version = program_of(upgrade_from, folder / "earlier") if upgrade_from and plan.upgrades else FIREGROUND
    evidence = run(folder, plan, seed, say, first_version)
    verdicts = {check: check(evidence) for check in plan.checks}
    caught = {plant: is_caught(plant, evidence) for plant in PLANTS if plant.caught_by in verdicts}
    for check, verdict in verdicts.items():
        for problem in verdict.problems[:PROBLEMS_SHOWN]:
            print(f"FAILED  {CHECKS[check]}: {problem}")
    summary = f"Seed {seed}, {plan.clients} clients, {os.cpu_count()} cores, {time.monotonic() - began:.0f} s in all."
    print("", summary, "", *figures.stages(evidence), "", *figures.checks(verdicts, caught), "", sep="\n")
    if any(verdict.problems for verdict in verdicts.values()) or not all(caught.values()):
        return False
    shutil.rmtree(folder)
    return True


if __name__ == "__main__":
    typer.run(main)
