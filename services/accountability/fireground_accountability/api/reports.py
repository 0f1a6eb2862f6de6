"""The routes that take reports."""

import hashlib
import secrets
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response

from fireground_chassis import intake
from fireground_chassis.auth import ROLES, authenticate
from fireground_contracts import reports
from fireground_contracts.names import qualify
from fireground_contracts.problems import IdReused
from fireground_contracts.reading import content_digest

from ..service import Accountability
from .recording import record, roles_for

router = APIRouter(prefix="/v1", tags=["reports"])
_CREW = [{"id": 101, "name": "Alder", "role": "officer", "radio": 7101}, {"id": 102, "name": "Birch", "radio": 7102}]
_MAYDAY = {"unit": "E1", "name": "Birch", "location": "basement", "air_psi": 2200, "cause": "collapse"}


async def send_reports(request: Request) -> Response:
    caller = await authenticate(request)
    readings, is_list = await intake.read_reports(request)
    outcomes = await record(request, caller, request.path_params["incident"], readings)
    return await intake.answer(Accountability.of(request), outcomes, is_list)


async def open_incident(request: Request) -> Response:
    caller = await authenticate(request)
    submission = await intake.read_data(request, reports.OpenIncident)
    assert isinstance(submission.report, reports.OpenIncident)
    name = submission.report.id
    if name is None:
        made = hashlib.sha256(submission.id.encode()).hexdigest() if submission.id else secrets.token_hex()
        name = qualify(made[:10].upper(), caller.agency)
    elif submission.id is None:
        # The incident's own ID makes a retry safe.
        submission = replace(
            submission, id=reports.OpenIncident.named, digest=content_digest(submission.report, submission.occurred_at)
        )
    (outcome,) = await record(request, caller, name, [submission])
    if isinstance(outcome, IdReused) and submission.id == reports.OpenIncident.named:
        raise IdReused(f"{name} has been opened already, with other details")
    return await intake.answer(Accountability.of(request), [outcome])


def _add_shortcut(path: str, name: str, report: type[reports.Report], example: Any, description: str = "") -> None:
    async def shortcut(request: Request) -> Response:
        caller = await authenticate(request)
        named = {"par" if "/pars/" in path else "mayday": n for n in [request.path_params.get("number")] if n}
        submission = await intake.read_data(request, report, **named)
        outcomes = await record(request, caller, request.path_params.get("incident"), [submission])
        return await intake.answer(Accountability.of(request), outcomes)

    description = description or f"The data of `{report.named}`."
    intake.add_report_route(
        router, path, shortcut, name, f"{report.__name__}Body", example, roles_for(report), description
    )


intake.add_report_route(
    router,
    "/incidents/{incident}/events",
    send_reports,
    "send_reports",
    "Reports",
    {"id": "cad-20417", "type": "unit.assigned", "data": {"unit": "E1", "assignment": "fire_attack", "division": "2"}},
    ROLES,
    "One report, or a list of up to 1,000. Each is taken in order and on its own. Its type decides the roles it needs.",
)
intake.add_report_route(
    router,
    "/incidents",
    open_incident,
    "open_incident",
    "OpenIncidentBody",
    {"id": "26-1042", "type": "structure_fire", "address": "12 Mill Lane", "channel": "TAC1"},
    roles_for(reports.OpenIncident),
    "The data of `incident.opened`.",
)
_add_shortcut(
    "/maydays",
    "declare_mayday_anywhere",
    reports.DeclareMayday,
    _MAYDAY,
    "Finds the live incident from the member or the unit, or opens one. Never refused.",
)
_ONE = "/incidents/{incident}"
_add_shortcut(f"{_ONE}/maydays", "declare_mayday", reports.DeclareMayday, _MAYDAY, "Never refused.")
_add_shortcut(f"{_ONE}/maydays/{{number}}/acknowledgement", "acknowledge_mayday", reports.AcknowledgeMayday, {})
_add_shortcut(
    f"{_ONE}/maydays/{{number}}/termination",
    "terminate_mayday",
    reports.TerminateMayday,
    {"outcome": "rescued", "injury": "injured"},
)
_add_shortcut(f"{_ONE}/check-ins", "check_in", reports.CheckIn, {"unit": "E1", "kind": "engine", "members": _CREW})
_add_shortcut(f"{_ONE}/pars", "start_par", reports.StartPar, {})
_add_shortcut(f"{_ONE}/pars/{{number}}/reports", "answer_par", reports.AnswerPar, {"unit": "E1", "count": 2})
_add_shortcut(f"{_ONE}/rit-deployments", "deploy_rit", reports.DeployRit, {"unit": "R1", "entry": "side C"})
_add_shortcut(f"{_ONE}/channel-moves", "move_channel", reports.MoveChannel, {"to": "TAC2"})
