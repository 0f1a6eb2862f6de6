"""Scenarios through the real services: on a stage, as a drill and as the demo."""

import json
import re

import pytest
from pypdf import PdfReader

from fireground.scenarios.file import profile_of, read_scenario
from fireground.scenarios.simulation import play
from fireground.server.demo_server import DemoServer
from tests.fire import START
from tests.harness import ROOT, Incident, fireground

EXAMPLES = ROOT / "examples"
SHIPPED = [path for path in sorted(EXAMPLES.glob("scenarios/*.yaml")) if "profile: ../" not in path.read_text()]
"""The scenarios that run by a shipped profile."""


@pytest.fixture(scope="module")
def stage(databases):
    with DemoServer(databases(), START) as stage:
        yield stage


def essence(events):
    """Each service's events in its own order, without their ids and hashes."""
    ordered = sorted(events, key=lambda event: (event.source, event.seq))
    return [
        (event.source, event.type, event.occurred_at, event.mode, json.loads(event.body)["data"]) for event in ordered
    ]


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_the_live_services_write_the_same_events_as_replay(stage, path, tmp_path):
    # Channels and units are regional, so each scenario gets its own.
    own = str(SHIPPED.index(path))
    text = path.read_text().replace("metro", f"metro{own}").replace("county:", f"county{own}:")
    (tmp_path / "own.yaml").write_text(re.sub(r"(?i)\b(tac\d)", rf"\1-{own}", text))
    scenario, source = read_scenario(tmp_path / "own.yaml")
    scenario.start = stage.now

    events, refused = stage.play(scenario, stage.enrol(scenario))

    replayed = play(scenario, profile_of(scenario, source))
    assert (essence(events), refused) == (essence(replayed.timeline), replayed.refused)


def test_a_drill_stays_a_drill_even_if_its_script_says_real(metro):
    done = fireground(
        "drill", EXAMPLES / "scenarios/drill-turns-real.yaml", "--speed", 2000, url=metro.url, key=metro.key
    )

    (listed,) = metro.ok("GET", "/v1/incidents")["incidents"]
    assert (done.returncode, "MAYDAY 2: Fir of L1" in done.stdout) == (0, True), done.stderr
    assert {event["mode"] for event in Incident(metro, listed["incident"]).timeline()} == {"drill"}


def test_a_drill_of_the_crews_alone_leaves_the_response_to_people(metro):
    scenario = EXAMPLES / "scenarios/allegany-floor-collapse.yaml"

    done = fireground("drill", scenario, "--speed", 5000, "--crews-only", url=metro.url, key=metro.key)

    (listed,) = metro.ok("GET", "/v1/incidents")["incidents"]
    assert done.returncode == 0, done.stderr
    assert [mayday["status"] for mayday in Incident(metro, listed["incident"]).board()["maydays"]] == ["declared"]


def test_importing_twice_adds_nothing(metro):
    def imported():
        done = fireground("import", EXAMPLES / "cad-export.csv", url=metro.url, key=metro.key)
        assert done.returncode == 0, done.stderr
        listed = metro.ok("GET", "/v1/incidents")["incidents"]
        return [event for one in listed for event in Incident(metro, one["incident"]).timeline()]

    events = imported()

    assert {event["mode"] for event in events} == {"history"}
    assert imported() == events


def test_the_demo_prints_a_timeline_and_leaves_its_analysis(tmp_path):
    done = fireground("demo", cwd=tmp_path)

    assert done.returncode == 0, done.stderr
    assert "11:00  dispatch        Dispatch upgrades to alarm 2" in done.stdout
    assert "12 Mill Lane" in PdfReader(tmp_path / "demo-analysis.pdf").pages[0].extract_text()
