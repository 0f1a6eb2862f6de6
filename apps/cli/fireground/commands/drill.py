"""`fireground drill`"""

import secrets
import time
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated

import orjson
import typer

from fireground_contracts.events import parse_event
from fireground_contracts.wording import elapsed
from fireground_files.yaml_source import SourceError

from ..client import DEFAULT_URL, Agency, Client, Key, ServerError, Url
from ..scenarios.file import Scenario, Step, read_scenario
from ..scenarios.sending import request_for
from ..terminal import fail, line_of, say, warn
from ..training.script import opening_of, script_of


def drill(
    file: Annotated[Path, typer.Argument(help="A scenario file.")],
    speed: Annotated[float, typer.Option(min=0.1, help="Play the steps this many times faster. Timers do not.")] = 1,
    crews_only: Annotated[
        bool, typer.Option("--crews-only", help="Play what the crews do, and leave the response to people.")
    ] = False,
    url: Url = DEFAULT_URL,
    key: Key = None,
    agency: Agency = None,
) -> None:
    """Play a scenario on a live server as a drill, by your agency's own profile."""
    try:
        scenario, _ = read_scenario(file)
        steps = script_of(scenario, crews_only)
        if any(isinstance(step.data, dict) and step.data.get("real") for step in scenario.steps):
            warn("`real: true` is left out: only a person can end a drill")
        _Drill(Client(url, key, agency), scenario).play(steps, speed)
    except (SourceError, ServerError) as error:
        fail(error)


class _Drill:
    def __init__(self, client: Client, scenario: Scenario) -> None:
        self.client, self.scenario = client, scenario
        self.cursor = client.get("/v1/feed", after="now")["next"]
        data = opening_of(scenario, f"DRILL-{secrets.token_hex(3)}")
        opened = client.post("/v1/incidents", data)["events"][0]
        self.incident, self.start = opened["incident"], datetime.fromisoformat(opened["occurred_at"])
        self.began = time.monotonic()

    def play(self, steps: list[Step], speed: float) -> None:
        say(f"DRILL {self.incident}: {self.scenario.title}. Follow it on {self.client.url}/board\n", "bold")
        for step in steps:
            self._follow_until(step.at / speed)
            occurred_at = None if step.occurred is None else self.start + step.occurred / speed
            path, reports = request_for(step, self.incident, occurred_at)
            answer = self.client.request("POST", path, json=reports, headers={"Fireground-Scripted": "true"})
            if problem := answer.json()["results"][0].get("problem"):
                if problem["code"] == "drill_over":
                    fail(f"A REAL MAYDAY has ended the drill. {self.incident} is live, and the script has stopped.", 1)
                warn(f"{step.type} was refused: {problem['detail']}")
        self._follow_until(timedelta(seconds=time.monotonic() - self.began + 1))
        say(f"\nThe script of {self.incident} has ended.")

    def _follow_until(self, offset: timedelta) -> None:
        while True:
            page = self.client.get("/v1/feed", after=self.cursor, incident=self.incident)
            self.cursor = page["next"]
            for event in page["events"]:
                at, _, text = line_of(parse_event(orjson.dumps(event)))
                say(f"{elapsed(at - self.start):>7}  {text.plain}", str(text.style))
            left = offset.total_seconds() - (time.monotonic() - self.began)
            if left <= 0:
                return
            time.sleep(min(left, 0.25))
