"""Adds the routes that take reports.

These routes read their own bodies, because a call for help must get past any invalid value.
"""

import re
from collections.abc import Awaitable, Callable, Collection, Sequence
from typing import Any
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request, Response

from fireground_contracts.models import is_blank
from fireground_contracts.problems import Invalid, Refusal, TooLarge
from fireground_contracts.reports import ROLES, Distress, Report
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.maydays import DeclareMayday

from ..auth.caller import Caller
from ..auth.dependencies import authenticate
from ..headers import headers_of
from ..http.bodies import parse_json, raw_body
from ..http.openapi import accepts, answers
from ..http.routing import BareRoute
from .parse import ParsedReport, model_named, parse_report
from .salvage import with_plain_names

MAX_REPORTS = 1000
SCRIPTED_HEADER = "Fireground-Scripted"
Submit = Callable[[Request, Caller, str | None, Sequence[ParsedReport | Refusal], bool], Awaitable[Response]]
"""Records the parsed reports at an incident, and responds. The last argument says whether they came as a list."""

_PATH_PARAMETERS = {
    "incident": {"type": "string", "examples": ["metro:26-1042"]},
    "number": {"type": "integer", "minimum": 1},
}
_ID_HEADER = {
    "name": "Idempotency-Key",
    "in": "header",
    "schema": {"type": "string"},
    "description": "Another way to give the report's `id`.",
}


def add_events_route(
    router: APIRouter, submit: Submit, path: str, name: str, schema: str, example: Any, description: str
) -> None:
    """Add a route that takes any one report as `{type, data}`, or a list of them."""

    async def take_reports(request: Request) -> Response:
        caller = await authenticate(request)
        sent, headers = parse_json(await raw_body(request)), headers_of(request)
        key, scripted = headers.get("idempotency-key"), SCRIPTED_HEADER.lower() in headers
        if not isinstance(sent, list):
            return await submit(request, caller, request.path_params["incident"], [_parse(sent, key, scripted)], False)
        if len(sent) > MAX_REPORTS:
            raise TooLarge(f"the list has {len(sent):,} reports; send at most {MAX_REPORTS:,} at a time")
        parsed = [_parse(one, key and f"{key}#{index}", scripted) for index, one in enumerate(sent)]
        return await submit(request, caller, request.path_params["incident"], parsed, True)

    retried = answers("Results", "For a list, each report's result. For a retry, the events of the first try.")
    _add_route(router, path, take_reports, name, description, accepts(schema, example), ROLES, retried)


def add_data_route(
    router: APIRouter, submit: Submit, path: str, name: str, model: type[Report], example: Any, description: str = ""
) -> None:
    """Add a route that takes the data of one type of report, with no envelope around it."""
    number_field = "par" if "/pars/" in path else "mayday"

    async def take_data(request: Request) -> Response:
        caller = await authenticate(request)
        number = request.path_params.get("number")
        incident, key = request.path_params.get("incident"), headers_of(request).get("idempotency-key")
        raw = await raw_body(request)
        if not issubclass(model, Distress):
            parsed = _parse_data(parse_json(raw), model, {number_field: number} if number else {}, key)
            return await submit(request, caller, incident, [parsed], False)
        bodies = _calls_in(raw)
        calls = [_parse(_enveloped(body, model), f"{key}#{n}" if key and n else key) for n, body in enumerate(bodies)]
        return await submit(request, caller, incident, calls, len(calls) > 1)

    description = description or f"Takes the data of `{model.event_type}`."
    body, retried = (
        accepts(f"{model.__name__}Body", example),
        answers("Written", "A retry: the events of the first try."),
    )
    _add_route(router, path, take_data, name, description, body, model.roles, retried)


def _calls_in(raw: bytes) -> list[Any]:
    """Read the body of a route for calls: one call, a list of them, a form, or plain words."""
    try:
        sent = parse_json(raw)
    except Invalid:
        text = raw.decode(errors="replace")
        sent = dict(parse_qsl(text)) if re.fullmatch(r"\w+=[^&\s]*(&\w+=[^&\s]*)*", text.strip()) else text
    is_list_of_calls = (
        isinstance(sent, list) and 0 < len(sent) <= MAX_REPORTS and all(isinstance(one, dict) for one in sent)
    )
    return sent if is_list_of_calls else [sent]


def _enveloped(body: Any, model: type[Report]) -> dict[str, Any]:
    """Put a call's data into the envelope `{type, data}`, unless it came in one."""
    sent = with_plain_names(body, ("type", "data")) if isinstance(body, dict) else {}
    named = model_named(sent.get("type"))
    if named in (DeclareMayday, PressButton):
        return sent
    # Whatever else the type says, this route was chosen to call for help.
    inner = sent.pop("data") if isinstance(sent.get("data"), dict) else {}
    return {"type": model.event_type, "data": sent | inner if isinstance(body, dict) else body}


def _parse_data(data: Any, model: type[Report], from_path: dict[str, Any], idempotency_key: str | None) -> ParsedReport:
    """Parse a body that holds a report's data, with `occurred_at` and `id` among its fields."""
    sent: dict[str, Any] = {"type": model.event_type, "data": data}
    if isinstance(data, dict):
        envelope_fields = ("occurred_at",) if "id" in model.model_fields else ("occurred_at", "id")
        sent |= {name: data.pop(name) for name in envelope_fields if name in data}
        for name, value in from_path.items():
            if not is_blank(data.get(name)) and str(data[name]) != str(value):
                raise Invalid(f"{name}: is {str(data[name])[:40]} in the body, and {value} in the path", field=name)
            data[name] = value
    parsed = _parse(sent, idempotency_key)
    if isinstance(parsed, Refusal):
        raise parsed
    return parsed


def _parse(sent: Any, idempotency_key: str | None, scripted: bool = False) -> ParsedReport | Refusal:
    try:
        parsed = parse_report(sent)
        if idempotency_key and not parsed.id:
            parsed = parse_report(sent | {"id": idempotency_key})
    except Refusal as refusal:
        return refusal
    parsed.scripted = scripted
    return parsed


def _add_route(
    router: APIRouter,
    path: str,
    endpoint: Callable[[Request], Awaitable[Response]],
    name: str,
    description: str,
    body: dict[str, Any],
    roles: Collection[str],
    retried: dict[str, Any],
) -> None:
    parameters = [
        {"name": part, "in": "path", "required": True, "schema": schema}
        for part, schema in _PATH_PARAMETERS.items()
        if f"{{{part}}}" in path
    ]
    router.add_api_route(
        path,
        endpoint,
        methods=["POST"],
        name=name,
        description=description,
        status_code=201,
        route_class_override=BareRoute,
        response_class=Response,
        responses={201: answers("Written", "The report is recorded, durably."), 200: retried},
        openapi_extra=body | {"parameters": [*parameters, _ID_HEADER], "security": [{"key": [*roles]}]},
    )
