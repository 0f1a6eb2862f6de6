"""Compare what a scenario did with what it expected."""

import json
from collections.abc import Iterator
from typing import Any

from fireground_files.yaml_source import Source
from fireground_sop.language.durations import spell

from .file import Expectation, Scenario
from .simulation import Simulation


def disappointments(scenario: Scenario, source: Source, simulation: Simulation) -> Iterator[str]:
    for index, expected in enumerate(scenario.expect):
        if found := _instead(expected, simulation):
            yield str(source.error(["expect", index], found))


def fits(expected: Any, found: Any) -> bool:
    """A mapping fits in part; a list in any order, item for item."""
    if isinstance(expected, dict):
        return isinstance(found, dict) and all(fits(value, found.get(name)) for name, value in expected.items())
    if isinstance(expected, list):
        is_same_length = isinstance(found, list) and len(found) == len(expected)
        return is_same_length and all(any(fits(item, other) for other in found) for item in expected)
    if isinstance(found, str) and type(expected) is int:
        return found == str(expected)
    return isinstance(expected, bool) == isinstance(found, bool) and bool(expected == found)


def _instead(expected: Expectation, simulation: Simulation) -> str | None:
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
