"""Tries a profile's text on a scenario, on a virtual clock. Nothing is stored."""

import asyncio
from typing import Annotated

from fastapi import Body, Response

from fireground_accountability.admin.profiles import read_profile
from fireground_accountability.analysis.analyse import Setting, analyse
from fireground_accountability.analysis.model import Analysis
from fireground_accountability.analysis.worker import run_in_process
from fireground_accountability.context import ContextDep
from fireground_chassis.auth.dependencies import Trainer
from fireground_chassis.http.openapi import answers
from fireground_chassis.http.routing import new_router
from fireground_contracts.fields import Slug
from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Invalid
from fireground_files.yaml_source import SourceError
from fireground_sop import library

from ..scenarios.file import Scenario
from ..scenarios.simulation import play
from .scenarios import EXAMPLE, ScenarioText, parse_scenario

router = new_router(prefix="/v1", tags=["training"])


class TrialRequest(ScenarioText):
    profile: str
    """A profile file's text, which is read as an upload under this name would be."""


class ScenarioTrial(OutputModel):
    analysis: Analysis
    refused: list[str]
    """The steps that were refused, each with its reason."""


@router.post(
    "/agencies/{agency}/profiles/{name}/trials",
    response_class=Response,
    responses={200: answers(ScenarioTrial, "What the scenario did under the profile.")},
)
async def try_profile(
    service: ContextDep,
    caller: Trainer,
    agency: str,
    name: Slug,
    given: Annotated[TrialRequest, Body(examples=[{"profile": "extends: defaults", "scenario": EXAMPLE}])],
) -> Response:
    """Plays a scenario under a profile's text, with no incident, and returns its analysis."""
    caller.require_agency(agency)
    scenario = await asyncio.to_thread(parse_scenario, given.scenario)
    try:
        profile, _ = await read_profile(service, agency, name, given.profile.encode(errors="replace"))
    except SourceError as error:
        raise Invalid(str(error), field="profile") from None
    # A profile's timers can make a great many events, so this never runs in the process that takes maydays.
    return Response(await run_in_process(_trial, scenario, profile.document), media_type="application/json")


def _trial(scenario: Scenario, document: str) -> bytes:
    profile = library.stored(document)
    simulation = play(scenario, profile)
    analysis = analyse(simulation.timeline, Setting(profile, scenario.timezone, scenario.agency))
    refused = [f"{one.type}: {one.detail}" for one in simulation.refused]
    return ScenarioTrial(analysis=analysis, refused=refused).model_dump_json().encode()
