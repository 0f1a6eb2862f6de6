"""Opens a drill for a scenario, and hands back its script. The client sends each step when its time comes."""

import asyncio
import secrets
from dataclasses import replace
from typing import Annotated, Any

from fastapi import Body, Request
from pydantic import Field

from fireground_accountability.context import ContextDep
from fireground_chassis.auth.dependencies import Trainer, authenticator_of
from fireground_chassis.http.routing import new_router
from fireground_chassis.intake.parse import parse_report
from fireground_chassis.intake.salvage import storable
from fireground_chassis.intake.submit import submit_reports
from fireground_contracts.fields import Label
from fireground_contracts.models import OutputModel
from fireground_contracts.names import qualify
from fireground_contracts.problems import Invalid

from ..scenarios.sending import path_for
from .scenarios import EXAMPLE, ScenarioText, parse_scenario
from .script import opening_of, script_of, units_in

router = new_router(prefix="/v1", tags=["training"])


class DrillRequest(ScenarioText):
    crews_only: bool = True
    """Leave PARs and the response to the mayday to the people at the board."""
    companies: Annotated[dict[Label, Label], Field(max_length=200)] = Field(default_factory=dict)
    """The agency's unit that plays each of the scenario's units. One that is left out keeps its name."""


class DrillStep(OutputModel):
    seconds: float
    """When to send it, counted from the drill's start."""
    seconds_late: float | None
    """How long before it is sent the report is to be dated."""
    path: str
    """Where to send it, with the header `Fireground-Scripted`."""
    id: str
    type: str
    data: Any


class Drill(OutputModel):
    incident: str
    title: str
    steps: list[DrillStep]


@router.post("/drills", status_code=201)
async def open_drill(
    request: Request,
    service: ContextDep,
    caller: Trainer,
    given: Annotated[DrillRequest, Body(examples=[{"scenario": EXAMPLE}])],
) -> Drill:
    """Opens an incident in `drill` mode, under the agency's own profile, and returns the steps to send to it."""
    scenario = await asyncio.to_thread(parse_scenario, given.scenario)
    playing = [given.companies.get(unit, unit).upper() for unit in units_in(scenario)]
    if twice := next((unit for unit in playing if playing.count(unit) > 1), None):
        raise Invalid(f"companies: {twice} would play two of the scenario's units", field="companies")
    incident = qualify(f"DRILL-{secrets.token_hex(4).upper()}", caller.agency)
    # The name is new and the incident is a drill, so the caller can safely be lent command's right to open it.
    opener = replace(caller, key=caller.key.model_copy(update={"roles": ["command"]}))
    opening = parse_report({"type": "incident.opened", "data": opening_of(scenario)})
    (result,) = await submit_reports(service.intake, authenticator_of(request), opener, incident, [opening])
    if isinstance(result, Exception):
        raise result
    steps = [
        DrillStep(
            seconds=step.at.total_seconds(),
            seconds_late=None if step.occurred is None else (step.at - step.occurred).total_seconds(),
            path=path_for(step, incident),
            id=str(step.id),
            type=step.type,
            data=storable(step.data),
        )
        for step in script_of(scenario, given.crews_only, given.companies)
    ]
    return Drill(incident=incident, title=scenario.title, steps=steps)
