"""The short form of `make faults`: one run, on one broker, that every test here looks at."""

import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.faults import figures
from benchmarks.faults.checker import effects, storage
from benchmarks.faults.checker.checks import CHECKS, PLANTS, is_caught
from benchmarks.faults.checker.evidence import SERVICES, Damage, Evidence, Snapshot, Window
from benchmarks.faults.plans import SHORT
from benchmarks.faults.run import SETTINGS, run
from infra.cluster.topology import Cluster
from tests.harness import ROOT

UNTIMED = [check for check in CHECKS if check is not effects.heard_without_kafka]


def by_name(check):
    return check.__name__


@pytest.fixture(scope="module")
def evidence(kafka_brokers):
    # Its Postgres is its own, since it is crashed; and not under tmp_path, which root's Postgres cannot reach.
    with (
        tempfile.TemporaryDirectory(prefix="fireground-test-") as folder,
        Cluster(Path(folder), replicas=2, env=SETTINGS, kafka_brokers=kafka_brokers) as cluster,
    ):
        return run(cluster, SHORT, seed=1, say=print)


@pytest.mark.parametrize("check", UNTIMED, ids=by_name)
def test_each_check_holds_after_kills_a_freeze_a_crash_and_damage(evidence, check):
    assert check(evidence).problems == []


@pytest.mark.parametrize("plant", PLANTS, ids=lambda plant: plant.name)
def test_the_checker_catches_what_is_planted(evidence, plant):
    assert is_caught(plant, evidence)


def test_a_planted_double_is_caught_although_its_chain_verifies(evidence):
    (doubled,) = [plant.sow(evidence) for plant in PLANTS if plant.caught_by is storage.none_doubled]

    assert storage.chains_verify(doubled).problems == []
    assert ["mayday.declared" in problem for problem in storage.none_doubled(doubled).problems] == [True]


@pytest.mark.parametrize(("seconds", "problems"), [(4.9, []), (5.1, ["a mayday took 5.1 s to reach the webhook"])])
def test_the_bound_without_kafka_is_five_seconds(evidence, seconds, problems):
    """The times are set here, so nothing is measured."""
    staged = replace(
        evidence,
        windows=[Window("All brokers lost", 0, 1, without_kafka=True)],
        told=[replace(told, sent_at=0) for told in evidence.told],
        journals=evidence.journals | {"dispatch": [replace(row, stored_at=1) for row in evidence.journals["dispatch"]]},
        calls=[call._replace(at=seconds) for call in evidence.calls],
    )

    assert effects.heard_without_kafka(staged).problems == problems


def test_the_figures_name_every_fault_and_say_what_failed(evidence):
    lost = PLANTS[0].sow(evidence)

    stages = list(figures.stages(evidence))[2:]
    (_, _, row) = figures.checks({storage.none_lost: storage.none_lost(lost)}, {PLANTS[0]: False})

    assert [line.split(" | ")[0] for line in stages] == [f"| {stage.name}" for stage in SHORT.stages]
    assert "**FAILED**" in row and "**MISSED**" in row


@pytest.mark.parametrize("check", CHECKS, ids=by_name)
def test_a_check_with_nothing_to_look_at_fails(check):
    blank = Snapshot({}, {})
    nothing = Evidence([], {}, [], [], [], Damage(), {name: [] for name in SERVICES}, {}, [], {}, blank, blank, [])

    assert "there was nothing to look at" in check(nothing).problems


def test_the_checker_imports_nothing_of_the_product():
    modules = [path.stem for path in (ROOT / "benchmarks/faults/checker").glob("[!_]*.py")]
    program = f"import sys; from benchmarks.faults.checker import {', '.join(modules)}; print(*sys.modules)"

    loaded = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True)

    assert "rfc8785" in loaded.stdout.split()
    assert [name for name in loaded.stdout.split() if name.startswith(("fireground", "infra"))] == []
