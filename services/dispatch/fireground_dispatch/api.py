"""Dispatch's routes."""

from fastapi import APIRouter, Request, Response

from fireground_chassis.web import intake
from fireground_chassis.web.auth import ROLES, authenticate
from fireground_contracts import reports

from .recording import Recording
from .service import Dispatch

router = APIRouter(prefix="/v1/dispatch", tags=["dispatch"])


async def send_dispatch_reports(request: Request) -> Response:
    return await intake.take_reports(request, Recording(Dispatch.of(request), await authenticate(request)))


async def press_button(request: Request) -> Response:
    recording = Recording(Dispatch.of(request), await authenticate(request))
    return await intake.take_data(request, recording, reports.PressButton)


intake.add_report_route(
    router,
    "/incidents/{incident}/events",
    send_dispatch_reports,
    "send_dispatch_reports",
    "DispatchReports",
    {"type": "contact.attempted", "data": {"target": "unit", "reached": True, "result": "accidental"}},
    ROLES,
    "One of dispatch's reports, or a list. Any key can press a button; the rest need `cad` or `dispatcher`.",
)
intake.add_report_route(
    router,
    "/emergency-buttons",
    press_button,
    "press_button",
    "PressButtonBody",
    {"radio": 7102, "channel": "TAC1"},
    ROLES,
    "Finds the live incident from the radio, the member or the unit, or opens one. Never refused.",
)
