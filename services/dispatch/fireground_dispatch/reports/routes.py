"""The routes that take dispatch's reports."""

from collections.abc import Sequence

from fastapi import APIRouter, Request, Response

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import authenticator_of
from fireground_chassis.http.query import unknown_parameter
from fireground_chassis.intake.parse import ParsedReport
from fireground_chassis.intake.respond import respond
from fireground_chassis.intake.routes import add_data_route, add_events_route
from fireground_chassis.intake.submit import submit_reports
from fireground_contracts.problems import Refusal
from fireground_contracts.subjects.buttons import PressButton

from ..context import context_of

router = APIRouter(prefix="/v1/dispatch", tags=["dispatch"])


async def submit(
    request: Request, caller: Caller, incident: str | None, reports: Sequence[ParsedReport | Refusal], is_list: bool
) -> Response:
    intake = context_of(request).intake
    mistyped = unknown_parameter(request, ())
    results = await submit_reports(intake, authenticator_of(request), caller, incident, reports, mistyped)
    return await respond(intake.journal, results, is_list)


add_events_route(
    router,
    submit,
    "/incidents/{incident}/events",
    "send_dispatch_reports",
    "DispatchReports",
    {"type": "contact.attempted", "data": {"target": "unit", "reached": True, "result": "accidental"}},
    "Takes one of dispatch's reports, or a list. Any key can press a button; the rest need `cad` or `dispatcher`.",
)
add_data_route(
    router,
    submit,
    "/emergency-buttons",
    "press_button",
    PressButton,
    {"radio": 7102, "channel": "TAC1"},
    "Finds the live incident from the radio, the member, the unit or the channel, "
    "or else opens one. A button is never refused.",
)
