"""The scenarios in duties/, whose expected events and scores are model-labelled."""

from collections import Counter
from pathlib import Path

import pytest

from fireground.scenarios.file import Scenario
from fireground.scenarios.judge import disappointments
from fireground.scenarios.simulation import play
from fireground_accountability.analysis.scores import obligations
from fireground_contracts.subjects.tasks import NEVER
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


@pytest.mark.parametrize(
    ("profile", "met", "required"),
    [
        ("lee-control", 11, 12),
        ("allegany-county", 9, 10),
        ("three-ws", 10, 10),
        ("fire-west", 6, 8),
        ("queen-annes-county", 5, 6),
    ],
)
def test_the_log_proves_most_of_a_textbook_rescue_and_command_has_few_steps_at_a_time(profile, met, required):
    *_, simulation = played(FOLDER / "textbook.yaml", profile)
    incident = simulation.accountability.state

    scored = [one for one in obligations(incident, incident.history.tasks) if one.level == "shall"]

    assert Counter(one.result for one in scored) == Counter(met=met, unrecorded=required - met)
    assert max(Counter(one.opened_at for one in scored if one.owner == "command").values()) <= 6


@pytest.mark.parametrize(("path", "profile"), list(cases()))
def test_searching_the_timeline_gives_the_scores_that_the_board_gave(path, profile):
    *_, simulation = played(path, profile)
    incident = simulation.accountability.state
    from_the_board = obligations(incident, incident.history.tasks)

    incident.history.out_of_order_until = NEVER

    searched = obligations(incident, incident.history.tasks)
    assert [(one.task, one.result, one.ended_at) for one in searched] == [
        (one.task, one.result, one.ended_at) for one in from_the_board
    ]
