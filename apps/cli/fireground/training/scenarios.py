"""The built-in scenarios, and reading one that a client sends."""

import asyncio
from functools import cache
from pathlib import Path

from fastapi import Request

from fireground_chassis.auth.dependencies import Trainer
from fireground_chassis.http.bodies import file_body
from fireground_chassis.http.openapi import ACCEPTS_FILE
from fireground_chassis.http.routing import new_router
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.problems import Invalid
from fireground_files.text import decode
from fireground_files.yaml_source import Source, SourceError

from ..scenarios.file import DEMO, Scenario
from .script import units_in

router = new_router(prefix="/v1/scenarios", tags=["training"])
MAX_STEPS, MAX_HOURS = 1000, 12
EXAMPLE = "profile: defaults\nsteps:\n  - {at: 1m, type: mayday.declared, data: {unit: E1}}\n"


class ScenarioText(InputModel):
    scenario: str
    """A scenario file's text. Its `profile` and `expect` are not used."""


class ScenarioSummary(OutputModel):
    title: str
    units: list[str]
    seconds: float
    """The time of its last step."""
    scenario: str


class Scenarios(OutputModel):
    scenarios: list[ScenarioSummary]


@router.get("")
async def list_scenarios(caller: Trainer) -> Scenarios:
    """Lists the built-in scenarios."""
    return await asyncio.to_thread(_built_in)


@router.post("/summary", openapi_extra=ACCEPTS_FILE)
async def summarise_scenario(request: Request, caller: Trainer) -> ScenarioSummary:
    """Takes a scenario file itself, checks it, and returns its text and its units. Nothing is stored."""
    try:
        text = decode(await file_body(request))
    except ValueError as error:
        raise Invalid(f"scenario: cannot be read as text: {error}", field="body") from None
    return await asyncio.to_thread(_summary, text)


def parse_scenario(text: str) -> Scenario:
    try:
        source = Source("scenario", text.encode(errors="replace"))
        scenario = source.validate(Scenario, source.data)
    except SourceError as error:
        raise Invalid(str(error), field="scenario") from None
    times = [time.total_seconds() for time in (scenario.until, *(step.at for step in scenario.steps)) if time]
    if len(scenario.steps) > MAX_STEPS or max(times, default=0) > MAX_HOURS * 3600:
        raise Invalid(f"scenario: may have up to {MAX_STEPS:,} steps and last {MAX_HOURS} hours", field="scenario")
    return scenario


def _summary(text: str) -> ScenarioSummary:
    scenario = parse_scenario(text)
    seconds = max((step.at.total_seconds() for step in scenario.steps), default=0)
    return ScenarioSummary(title=scenario.title, units=units_in(scenario), seconds=seconds, scenario=text)


@cache
def _built_in() -> Scenarios:
    paths = [*sorted(Path(__file__).with_name("built_in").glob("*.yaml")), DEMO]
    return Scenarios(scenarios=[_summary(path.read_text(encoding="utf-8")) for path in paths])
