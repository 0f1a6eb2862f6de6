"""The routes that take accountability's reports."""

import asyncio
import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fastapi import APIRouter, Request, Response

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import authenticator_of
from fireground_chassis.http.query import unknown_parameter
from fireground_chassis.intake.parse import ParsedReport, content_digest
from fireground_chassis.intake.respond import respond
from fireground_chassis.intake.routes import add_data_route, add_events_route
from fireground_chassis.intake.submit import submit_reports
from fireground_contracts.names import qualify
from fireground_contracts.problems import IdReused, Refusal
from fireground_contracts.subjects.channels import MoveChannel
from fireground_contracts.subjects.crews import CheckIn
from fireground_contracts.subjects.incidents import OpenIncident
from fireground_contracts.subjects.maydays import AcknowledgeMayday, DeclareMayday, MoveMayday, TerminateMayday
from fireground_contracts.subjects.par import AnswerPar, StartPar
from fireground_contracts.subjects.rit import DeployRit

from ..context import context_of
from ..domain.channels import NoChannelYet

router = APIRouter(prefix="/v1", tags=["reports"])
CHANNEL_WAITS = (0.02, 0.05, 0.1, 0.3, 0.5, 0.5)
"""Seconds between the tries of a channel move that has overtaken dispatch's answer to a mayday."""


async def submit(
    request: Request, caller: Caller, incident: str | None, reports: Sequence[ParsedReport | Refusal], is_list: bool
) -> Response:
    service, authenticator = await context_of(request), authenticator_of(request)
    mistyped = unknown_parameter(request, ())
    results = await submit_reports(service.intake, authenticator, caller, incident, reports, mistyped)
    for wait in CHANNEL_WAITS:
        if not (len(results) == 1 and isinstance(results[0], NoChannelYet)):
            break
        await asyncio.sleep(wait)
        results = await submit_reports(service.intake, authenticator, caller, incident, reports, mistyped)
    return await respond(service.journal, results, is_list)


async def _submit_opening(
    request: Request, caller: Caller, incident: str | None, reports: Sequence[ParsedReport | Refusal], is_list: bool
) -> Response:
    """Open the incident that the body names, or one with a name that the server makes."""
    (parsed,) = reports
    assert isinstance(parsed, ParsedReport) and isinstance(parsed.report, OpenIncident)
    name = parsed.report.id
    if name is None:
        made = hashlib.sha256(parsed.id.encode()).hexdigest() if parsed.id else secrets.token_hex()
        name = qualify(made[:10].upper(), caller.agency)
    elif parsed.id is None:
        # An incident is opened only once, so a fixed report id makes a retry safe.
        parsed = replace(parsed, id=OpenIncident.event_type, digest=content_digest(parsed.report, parsed.occurred_at))
    try:
        return await submit(request, caller, name, [parsed], is_list)
    except IdReused:
        if parsed.id == OpenIncident.event_type:
            raise IdReused(f"{name} has been opened already, with other details") from None
        raise


_INCIDENT = "/incidents/{incident}"
_CREW = [{"id": 101, "name": "Alder", "role": "officer", "radio": 7101}, {"id": 102, "name": "Birch", "radio": 7102}]
_MAYDAY = {"unit": "E1", "name": "Birch", "location": "basement", "air_psi": 2200, "cause": "collapse"}
_OPENING = {"id": "26-1042", "type": "structure_fire", "address": "12 Mill Lane", "channel": "TAC1"}
_add = partial(add_data_route, router, submit)

add_events_route(
    router,
    submit,
    f"{_INCIDENT}/events",
    "send_reports",
    "Reports",
    {"id": "cad-20417", "type": "unit.assigned", "data": {"unit": "E1", "assignment": "fire_attack", "division": "2"}},
    "Takes one report, or a list of up to 1,000, in order and each on its own. A report's type decides its roles.",
)
add_data_route(router, _submit_opening, "/incidents", "open_incident", OpenIncident, _OPENING)
_add(
    "/maydays",
    "declare_mayday_anywhere",
    DeclareMayday,
    _MAYDAY,
    "Finds the live incident from the member, the radio, the unit or the channel, "
    "or else opens one. A mayday is never refused.",
)
_add(f"{_INCIDENT}/maydays", "declare_mayday", DeclareMayday, _MAYDAY, "A mayday is never refused.")
_add(f"{_INCIDENT}/maydays/{{number}}/acknowledgement", "acknowledge_mayday", AcknowledgeMayday, {})
_add(
    f"{_INCIDENT}/maydays/{{number}}/termination",
    "terminate_mayday",
    TerminateMayday,
    {"outcome": "rescued", "injury": "injured"},
)
_add(f"{_INCIDENT}/maydays/{{number}}/move", "move_mayday", MoveMayday, {"incident": "26-1042"})
_add(f"{_INCIDENT}/check-ins", "check_in", CheckIn, {"unit": "E1", "kind": "engine", "members": _CREW})
_add(f"{_INCIDENT}/pars", "start_par", StartPar, {})
_add(f"{_INCIDENT}/pars/{{number}}/reports", "answer_par", AnswerPar, {"unit": "E1", "count": 2})
_add(f"{_INCIDENT}/rit-deployments", "deploy_rit", DeployRit, {"unit": "R1", "entry": "side C"})
_add(f"{_INCIDENT}/channel-moves", "move_channel", MoveChannel, {"to": "TAC2"})
