"""The routes that take reports."""

import hashlib
import secrets
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response

from fireground_chassis.web import intake
from fireground_chassis.web.auth import ROLES
from fireground_contracts import reports
from fireground_contracts.names import qualify
from fireground_contracts.problems import IdReused
from fireground_contracts.reading import content_digest

from .recording import recording_of, roles_for

router = APIRouter(prefix="/v1", tags=["reports"])
_CREW = [{"id": 101, "name": "Alder", "role": "officer", "radio": 7101}, {"id": 102, "name": "Birch", "radio": 7102}]
_MAYDAY = {"unit": "E1", "name": "Birch", "location": "basement", "air_psi": 2200, "cause": "collapse"}


async def send_reports(request: Request) -> Response:
    return await intake.take_reports(request, await recording_of(request))


async def open_incident(request: Request) -> Response:
    recording = await recording_of(request)
    submission = await intake.read_data(request, reports.OpenIncident)
    assert isinstance(submission.report, reports.OpenIncident)
    name = submission.report.id
    if name is None:
        made = hashlib.sha256(submission.id.encode()).hexdigest() if submission.id else secrets.token_hex()
        name = qualify(made[:10].upper(), recording.caller.agency)
    elif submission.id is None:
        # The incident's own ID makes a retry safe.
        submission = replace(
            submission, id=reports.OpenIncident.named, digest=content_digest(submission.report, submission.occurred_at)
        )
    (outcome,) = await recording.record(name, [submission])
    if isinstance(outcome, IdReused) and submission.id == reports.OpenIncident.named:
        raise IdReused(f"{name} has been opened already, with other details")
    return await intake.answer(recording.service, [outcome])


def _add_shortcut(path: str, name: str, report: type[reports.Report], example: Any, description: str = "") -> None:
    async def shortcut(request: Request) -> Response:
        named = {"par" if "/pars/" in path else "mayday": n for n in [request.path_params.get("number")] if n}
        return await intake.take_data(request, await recording_of(request), report, **named)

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
