"""The routes that take a CAD's snapshots."""

from functools import partial
from typing import Annotated, Any

import orjson
from fastapi import Query, Request, Response

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import authenticate, authenticator_of
from fireground_chassis.http.bodies import file_body, json_response, parse_json, raw_body
from fireground_chassis.http.openapi import ACCEPTS_FILE, Responses, accepts, answers
from fireground_chassis.http.routing import new_router
from fireground_chassis.http.validation import validate
from fireground_chassis.http.warnings import warnings_so_far
from fireground_chassis.intake.parse import ParsedReport
from fireground_chassis.intake.submit import submit_reports
from fireground_contracts.events import Event
from fireground_contracts.fields import Moment
from fireground_contracts.names import agency_of
from fireground_contracts.problems import Invalid, Unknown
from fireground_contracts.subjects.cad import Snapshot

from ..cad_feeds.notes import note_heard
from ..context import context_of
from .new_world import read_call

router = new_router(prefix="/v1/cad", tags=["cad"])

_CAD_ONLY = {"security": [{"key": list(Snapshot.roles)}]}
_ANSWERS: Responses = {
    201: answers("Fed", "What was new is recorded, durably."),
    200: answers("Fed", "Nothing was new."),
}
_EXAMPLE = {
    "as_of": "2026-03-14T02:14:31Z",
    "type": "structure_fire",
    "address": "12 Mill Lane",
    "channel": "TAC1",
    "units": [
        {"unit": "E1", "count": 3, "dispatched_at": "2026-03-14T02:10:04Z", "on_scene_at": "2026-03-14T02:14:31Z"}
    ],
}


@router.put(
    "/incidents/{incident}",
    response_class=Response,
    responses=_ANSWERS,
    openapi_extra=accepts(Snapshot, _EXAMPLE) | _CAD_ONLY,
)
async def put_snapshot(request: Request, incident: str) -> Response:
    """Takes all that the CAD now knows of an incident. Snapshots can be repeated, and can come in any order."""
    caller = await _cad_of(request)
    return await _take(request, caller, incident, parse_json(await raw_body(request)))


@router.post(
    "/new-world",
    response_class=Response,
    responses=_ANSWERS,
    openapi_extra=ACCEPTS_FILE | _CAD_ONLY,
)
async def post_new_world_export(
    request: Request,
    written_at: Annotated[Moment | None, Query(description="When the CAD wrote the file, if that is known.")] = None,
) -> Response:
    """Takes a call export of Tyler New World, of up to 1 MiB. A call with no fire agency is left out."""
    caller, service = await _cad_of(request), await context_of(request)
    raw, agency, now = await file_body(request), caller.agency, service.clock()
    call = read_call(raw, written_at, service.directory.timezone_of(agency), now)
    if call is None:
        authenticator_of(request).admit(caller)
        await note_heard(service.database, agency, now)
        return json_response({"incident": None, "events": [], "warnings": []})
    return await _take(request, caller, f"{agency}:{call.id}", call.snapshot)


async def _cad_of(request: Request) -> Caller:
    caller = await authenticate(request)
    if refusal := caller.missing_role(Snapshot.roles, "a snapshot"):
        raise refusal
    return caller


async def _take(request: Request, caller: Caller, incident: str, sent: Any) -> Response:
    service, authenticator, name = await context_of(request), authenticator_of(request), _name_of(caller, incident)

    async def decide() -> tuple[Snapshot, list[Event]]:
        snapshot = validate(Snapshot, sent)
        (result,) = await submit_reports(service.intake, authenticator, caller, name, [ParsedReport(snapshot)])
        if isinstance(result, Exception):
            raise result
        assert isinstance(result, list), "a snapshot has no id, so it is never a retry"
        return snapshot, result

    if caller.acts_for(host := agency_of(name)):
        zone, admit = service.directory.timezone_of(host), partial(authenticator.admit, caller)
        written = await service.repeats.take(name, sent, zone, service.clock(), admit, decide)
    else:
        _, written = await decide()
    events = [orjson.Fragment(event.body) for event in written]
    return json_response({"incident": name, "events": events, "warnings": warnings_so_far()}, 201 if events else 200)


def _name_of(caller: Caller, incident: str) -> str:
    try:
        return caller.incident_named(incident)
    except Unknown:
        raise Invalid(
            "incident: should be an ID of 1 to 64 printable characters, or agency:ID", field="incident"
        ) from None
