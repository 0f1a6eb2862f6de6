"""The scenarios in duties/, whose expected events and scores are model-labelled."""

from pathlib import Path

import pytest

from fireground.scenarios.file import Scenario
from fireground.scenarios.judge import disappointments
from fireground.scenarios.simulation import play
from fireground_files.yaml_source import Source
from fireground_sop import library

FOLDER = Path(__file__).with_name("duties")


def cases():
    for path in sorted(FOLDER.glob("*.yaml")):
        if not path.name.endswith(".profile.yaml"):
            named = Source.read(path).data["profile"]
            for profile in named if isinstance(named, list) else [named]:
                yield pytest.param(path, profile, id=f"{path.stem} on {profile}")


def played(path, profile):
    source = Source.read(path)
    scenario = source.validate(Scenario, source.data | {"profile": profile})
    return scenario, source, play(scenario, library.find(profile, path.parent))


@pytest.mark.parametrize(("path", "profile"), list(cases()))
def test_a_scenario_has_its_events_and_scores(path, profile):
    scenario, source, simulation = played(path, profile)

    assert scenario.expect or scenario.scores
    assert list(disappointments(scenario, source, simulation)) == []
    assert simulation.refused == []
