"""`fireground demo`"""

import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated

import typer

from fireground_contracts.subjects.tasks import TaskFact
from fireground_runtime import logs

from ..client import ServerError, path_of
from ..postgres.embedded import EmbeddedPostgres
from ..scenarios.file import DEMO, read_scenario
from ..server import running
from ..server.demo_server import DemoServer
from ..terminal import fail, line_of, print_timeline, say


def demo(
    pdf: Annotated[Path, typer.Option(help="Where to leave the post-incident analysis.")] = Path("demo-analysis.pdf"),
    tasks: Annotated[bool, typer.Option("--tasks", help="Also print each task as it opens and ends.")] = False,
) -> None:
    """Play a whole mayday through the API of a throwaway server, and print its timeline."""
    scenario, _ = read_scenario(DEMO)
    start = datetime.now(UTC).replace(second=0, microsecond=0) - timedelta(hours=1)
    logs.configure("warning")
    say(f"{scenario.title}, by the {scenario.profile} profile. Starting a throwaway server ...\n", "bold")
    with (
        running.clear_failures(),
        tempfile.TemporaryDirectory(prefix="fireground-demo-") as folder,
        EmbeddedPostgres(Path(folder)) as postgres,
        DemoServer(postgres.url, start) as server,
    ):
        try:
            client = server.enrol(scenario)
            events, refused = server.play(scenario, client)
            if refused:
                fail(f"{refused[0].type} was refused: {refused[0].detail}", 1)
            shown = [event for event in events if tasks or not isinstance(event.fact, TaskFact)]
            print_timeline(map(line_of, shown), start)
            analysis = client.request("GET", f"{path_of(scenario.incident_id)}/analysis", params={"format": "pdf"})
            pdf.write_bytes(analysis.content)
        except (ServerError, OSError) as error:
            fail(error, 1)
        say(f"\n{len(events)} events. The analysis, which scores each of the SOP's tasks, is in {pdf}.")
