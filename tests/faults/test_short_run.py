"""The short form of `make faults`. It runs as a program, because it enters namespaces of its own."""

import subprocess
import sys
from dataclasses import replace

import pytest

from benchmarks.faults import figures, isolation
from benchmarks.faults.checker import effects, storage, survival
from benchmarks.faults.checker.checks import CHECKS, PLANTS, TIMED
from benchmarks.faults.checker.evidence import SERVICES, Alarm, Call, Damage, Evidence, Row, Snapshot, Told, Window
from benchmarks.faults.plans import SHORT_PLANS
from infra.cluster import kafka
from tests.harness import ROOT

BLANK = Snapshot({}, {})
NOTHING = Evidence([], {}, [], [], [], Damage(), {name: [] for name in SERVICES}, {}, [], {}, BLANK, BLANK, [])


@pytest.mark.timeout(900)
@pytest.mark.parametrize("name", SHORT_PLANS)
def test_each_check_holds_after_the_faults_and_catches_what_is_planted(name):
    if tool := kafka.missing_tool() or isolation.missing_tool():
        pytest.skip(f"FAULTS WERE NOT TESTED: install {tool}")

    done = subprocess.run([sys.executable, "-m", "benchmarks.faults", name], cwd=ROOT, capture_output=True, text=True)

    assert done.returncode == 0, done.stdout + done.stderr
    assert all(f"| {stage.name} |" in done.stdout for stage in SHORT_PLANS[name].stages)
    assert done.stdout.count("| holds |") == len(SHORT_PLANS[name].checks)


def test_the_short_plans_have_every_check_that_is_not_timed():
    assert {check for plan in SHORT_PLANS.values() for check in plan.checks} == CHECKS.keys() - TIMED


@pytest.mark.parametrize(
    ("check", "bound"),
    [(effects.heard_without_kafka, 5), (survival.flowing_after_promotion, 10), (survival.faults_reported_in_time, 15)],
)
def test_each_timed_check_has_its_bound(check, bound):
    """The times are set here, so nothing is measured."""

    def after(seconds):
        return replace(
            NOTHING,
            windows=[Window("A fault", 0, 60, without_kafka=True, signals=("An alert",), after_promotion=True)],
            told=[Told("1", "metro:1", "mayday.declared", 201, [{"id": "1"}], 1, sent_at=0, answered_at=1)],
            journals={"dispatch": [Row(1, 1, None, '{"id": "1"}')]},
            calls=[Call("cad", "1", '{"id": "1"}', seconds, answered=True)],
            alarms=[Alarm(seconds, "An alert")],
        )

    assert [len(check(after(seconds)).problems) for seconds in (bound - 0.1, bound + 0.1)] == [0, 1]


def test_the_figures_say_what_failed_and_what_was_missed():
    (_, _, row) = figures.checks({storage.none_lost: storage.none_lost(NOTHING)}, {PLANTS[0]: False})

    assert "**FAILED**" in row and "**MISSED**" in row


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
def test_a_check_with_nothing_to_look_at_fails(check):
    assert "there was nothing to look at" in check(NOTHING).problems


def test_the_checker_imports_nothing_of_the_product():
    modules = [path.stem for path in (ROOT / "benchmarks/faults/checker").glob("[!_]*.py")]
    program = f"import sys; from benchmarks.faults.checker import {', '.join(modules)}; print(*sys.modules)"

    loaded = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True)

    assert "rfc8785" in loaded.stdout.split()
    assert [name for name in loaded.stdout.split() if name.startswith(("fireground", "infra"))] == []
