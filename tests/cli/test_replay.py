import json

import pytest
from typer.testing import CliRunner

from fireground.main import command_line
from tests.harness import ROOT
from tests.timelines import broken_chains

SCENARIOS = sorted([*ROOT.glob("examples/scenarios/*.yaml"), *ROOT.glob("tests/domain/people/*.yaml")])
HEAD = "profile: three-ws\nsteps:\n  - {at: 1m, type: mayday.declared, data: {name: '[bold]A\\e[2J'}}\n"


def run(*arguments):
    return CliRunner().invoke(command_line(arguments[0]), [str(argument) for argument in arguments])


@pytest.fixture
def replay(tmp_path):
    def play(text, *options):
        (tmp_path / "s.yaml").write_text(text)
        return run("replay", tmp_path / "s.yaml", *options)

    return play


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_each_example_meets_its_expectations(path):
    result = run("replay", path, "--json")

    assert result.exit_code == 0, result.stderr
    assert broken_chains(json.loads(result.stdout)["events"]) == []


def test_the_timeline_has_elapsed_times_and_shows_a_name_as_text(replay):
    assert "1:00  accountability  MAYDAY 1: [bold]A\ufffd[2J" in replay(HEAD.replace("'", '"')).stdout


def test_a_refused_step_is_listed_and_stops_nothing(replay):
    result = replay(HEAD + "  - {at: 2m, type: incident.closed}\n  - {at: 3m, type: par.started}", "--json")

    played = json.loads(result.stdout)
    assert [(one["at"], one["code"]) for one in played["refused"]] == [("2026-01-01T00:02:00Z", "mayday_open")]
    assert (result.exit_code, played["board"]["last_par_at"]) == (0, "2026-01-01T00:03:00Z")


@pytest.mark.parametrize(
    "expectation",
    [
        "{type: channel.assigned}",
        "{type: mayday.declared, count: 0}",
        "{type: mayday.declared, at: 2m}",
        "{type: mayday.declared, data: {mayday: 2}}",
        "{type: mayday.declared, mode: drill}",
        "{refused: ambiguous}",
        "{board: {maydays: []}}",
    ],
)
def test_an_expectation_that_fails_exits_1_with_its_line(replay, expectation):
    result = replay(f"{HEAD}expect:\n  - {expectation}")

    assert (result.exit_code, "s.yaml:5: expect.0: " in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD.replace("declared", "declare"), "s.yaml:3: steps.0.type: mayday.declare is not a report; did you mean"),
        (HEAD.replace("three-ws", "three-w"), "s.yaml:1: profile: three-w is not a profile; did you mean three-ws?"),
        (HEAD + "untill: 5m", "s.yaml:4: untill: no such name; did you mean until?"),
        (HEAD + "expect: [{type: mayday.declared, data: {unti: null}}]", "did you mean unit?"),
    ],
)
def test_a_wrong_scenario_exits_2_with_its_line_and_cause(replay, text, message):
    result = replay(text)

    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr


def test_profiles_can_be_listed_shown_checked_and_compared(tmp_path):
    (tmp_path / "bad.yaml").write_text("par: {every: soon}")

    assert "queen-annes-county" in run("profile", "list").stdout
    assert "3.g.4a" in run("profile", "show", "allegany-county").stdout
    assert run("profile", "check", ROOT / "examples/profiles/river-valley.yaml").exit_code == 0
    assert run("profile", "check", tmp_path / "bad.yaml", tmp_path / "none.yaml").exit_code == 2
    compared = run("profile", "compare", "three-ws", "fire-west").stdout
    assert ("timers.rit_report_due" in compared, "timers.par_overdue" in compared) == (True, False)
