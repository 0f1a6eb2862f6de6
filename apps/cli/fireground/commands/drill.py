"""`fireground drill`"""

import secrets
import time
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated, Any

import orjson
import typer

from fireground_contracts.events import parse_event
from fireground_contracts.wording import elapsed
from fireground_files.yaml_source import SourceError

from ..client import DEFAULT_URL, Agency, Client, Key, ServerError, Url
from ..scenarios.file import Scenario, Step, read_scenario
from ..scenarios.sending import request_for
from ..terminal import fail, line_of, say, warn

LEFT_TO_TRAINEES = (
    "mayday.acknowledged",
    "mayday.terminated",
    "rit.deployed",
    "channel.moved",
    "dispatch.requested",
    "contact.attempted",
    "par.",
    "task.",
    "evacuation.",
    "incident.closed",
)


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
        steps = [step for step in scenario.in_order() if not (crews_only and step.type.startswith(LEFT_TO_TRAINEES))]
        _Drill(Client(url, key, agency), scenario).play(steps, speed)
    except (SourceError, ServerError) as error:
        fail(error)


class _Drill:
    def __init__(self, client: Client, scenario: Scenario) -> None:
        self.client, self.scenario = client, scenario
        self.cursor = client.get("/v1/feed", after="now")["next"]
        data = scenario.incident.model_dump() | {"id": f"DRILL-{secrets.token_hex(3)}", "drill": True, "history": False}
        opened = client.post("/v1/incidents", data)["events"][0]
        self.incident, self.start = opened["incident"], datetime.fromisoformat(opened["occurred_at"])
        self.began = time.monotonic()

    def play(self, steps: list[Step], speed: float) -> None:
        say(f"DRILL {self.incident}: {self.scenario.title}. Follow it on {self.client.url}/board\n", "bold")
        for number, step in enumerate(steps):
            self._follow_until(step.at / speed)
            pretend = step.model_copy(update={"id": step.id or f"step-{number}", "data": self._pretend(step.data)})
            occurred_at = None if step.occurred is None else self.start + step.occurred / speed
            path, reports = request_for(pretend, self.incident, occurred_at)
            answer = self.client.request("POST", path, json=reports, headers={"Fireground-Scripted": "true"})
            if problem := answer.json()["results"][0].get("problem"):
                if problem["code"] == "drill_over":
                    fail(f"A REAL MAYDAY has ended the drill. {self.incident} is live, and the script has stopped.", 1)
                warn(f"{step.type} was refused: {problem['detail']}")
        self._follow_until(timedelta(seconds=time.monotonic() - self.began + 1))
        say(f"\nThe script of {self.incident} has ended.")

    def _pretend(self, data: Any) -> Any:
        """The scenario's agency becomes the key's, and nothing in a script may end the drill and send real units."""
        if isinstance(data, dict):
            if data.get("real"):
                warn("`real: true` is left out: only a person can end a drill")
            return {name: self._pretend(value) for name, value in data.items() if name != "real"}
        if isinstance(data, list):
            return [self._pretend(value) for value in data]
        return data.removeprefix(f"{self.scenario.agency}:") if isinstance(data, str) else data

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
