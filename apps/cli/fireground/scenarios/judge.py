"""Compares what a scenario did with what it expected."""

import json
from collections.abc import Iterator
from typing import Any

from fireground_accountability.analysis.scores import Obligation, obligations
from fireground_contracts.names import suggestion
from fireground_files.yaml_source import Source
from fireground_sop.language.durations import spell
from fireground_sop.language.profile import Profile

from .file import Expectation, Scenario, Score
from .simulation import Simulation


def disappointments(scenario: Scenario, source: Source, simulation: Simulation) -> Iterator[str]:
    """Yield the file, line and cause of each `expect` and each of the `scores` that does not hold."""
    for index, expected in enumerate(scenario.expect):
        if cause := _why_expectation_fails(expected, simulation):
            yield str(source.error(["expect", index], cause))
    incident = simulation.accountability.state
    scored = obligations(incident, incident.history.tasks) if scenario.scores else []
    for index, score in enumerate(scenario.scores):
        if cause := _why_score_fails(score, scored, simulation.profile):
            yield str(source.error(["scores", index], cause))


def fits(expected: Any, found: Any) -> bool:
    """A mapping fits if the fields that it names do. A list fits in any order, but must have the same length."""
    if isinstance(expected, dict):
        return isinstance(found, dict) and all(fits(value, found.get(name)) for name, value in expected.items())
    if isinstance(expected, list):
        is_same_length = isinstance(found, list) and len(found) == len(expected)
        return is_same_length and all(any(fits(item, other) for other in found) for item in expected)
    if isinstance(found, str) and type(expected) is int:
        return found == str(expected)
    return isinstance(expected, bool) == isinstance(found, bool) and bool(expected == found)


def _why_expectation_fails(expected: Expectation, simulation: Simulation) -> str | None:
    if expected.board:
        board = simulation.board.model_dump(mode="json", include=set(expected.board))
        return None if fits(expected.board, board) else f"the board has {json.dumps(board, ensure_ascii=False)[:500]}"
    if expected.refused:
        what = f"refusal as {expected.refused}"
        near = [(refusal.at, True) for refusal in simulation.refused if refusal.code == expected.refused]
    else:
        what = str(expected.type)
        pattern = {name: getattr(expected, name) for name in ("data", "source", "mode") if getattr(expected, name)}
        events = [event for event in simulation.timeline if event.type == expected.type]
        near = [(event.occurred_at, fits(pattern, json.loads(event.body))) for event in events]
    count = sum(1 for at, fitting in near if fitting and expected.at in (None, at - simulation.start))
    if count == expected.count or (expected.count is None and count):
        return None
    times = ", ".join(spell(at - simulation.start) + ("" if fitting else " (other data)") for at, fitting in near[:10])
    wanted = "at least 1" if expected.count is None else expected.count
    return f"expected {wanted} {what} like this, and found {count}" + (f"; it came at {times}" if times else "")


def _why_score_fails(score: Score, scored: list[Obligation], profile: Profile) -> str | None:
    if score.rule is None:
        missed = [one.task for one in scored if one.result == "missed"]
        names = f": {', '.join(missed)}" if missed else ""
        return (
            None if len(missed) == score.missed else f"expected {score.missed} missed, and found {len(missed)}{names}"
        )
    tasks = [name for name, rule in profile.rules.items() if rule.task]
    if score.rule not in tasks:
        return f"{profile.name} has no task {score.rule}{suggestion(score.rule, tasks)}"
    results = [one.result for one in scored if one.task == score.rule]
    count = sum(result == score.outcome for result in results)
    if count == score.count or (score.count is None and count):
        return None
    wanted = "at least 1" if score.count is None else score.count
    return f"expected {wanted} {score.outcome} for {score.rule}, and its results are: {', '.join(results) or 'none'}"
