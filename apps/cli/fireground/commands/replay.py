"""`fireground replay`"""

import sys
from pathlib import Path
from typing import Annotated

import orjson
import typer

from fireground_files.yaml_source import SourceError

from ..scenarios.file import profile_of, read_scenario
from ..scenarios.judge import disappointments
from ..scenarios.simulation import Simulation, play
from ..terminal import fail, line_of, plain, print_timeline, say


def replay(
    file: Annotated[Path, typer.Argument(help="A scenario file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print {events, refused, board}.")] = False,
    profile: Annotated[str | None, typer.Option(help="Play it under this profile, and skip its checks.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Treat warnings as errors.")] = False,
) -> None:
    """Play a scenario on a virtual clock, with no database.

    Exits 1 if an `expect` or a score fails, and 2 on a file that cannot be read.
    """
    try:
        scenario, source = read_scenario(file, strict)
        simulation = play(scenario, profile_of(scenario, source, profile, strict))
    except SourceError as error:
        fail(error)
    if as_json:
        sys.stdout.buffer.write(_json(simulation))
    else:
        say(f"{scenario.title} ({simulation.profile.name})\n", "bold")
        refusals = [(r.at, "refused", plain(f"{r.type}: {r.detail}", "magenta")) for r in simulation.refused]
        print_timeline([*map(line_of, simulation.timeline), *refusals], simulation.start)
    if profile or not (scenario.expect or scenario.scores):
        return
    if unmet := list(disappointments(scenario, source, simulation)):
        fail("\n".join(unmet), 1)
    if not as_json:
        say(f"\nAll {len(scenario.expect) + len(scenario.scores)} expectations hold.")


def _json(simulation: Simulation) -> bytes:
    result = {
        "events": [orjson.Fragment(event.body) for event in simulation.timeline],
        "refused": [refusal._asdict() for refusal in simulation.refused],
        "board": simulation.board.model_dump(mode="json"),
    }
    return orjson.dumps(result, option=orjson.OPT_UTC_Z | orjson.OPT_APPEND_NEWLINE)
