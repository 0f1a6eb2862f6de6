"""The routes that take reports: read them, have them recorded, and answer with their events."""

from collections.abc import Awaitable, Callable, Collection, Sequence
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response

from fireground_contracts.problems import Invalid, Refusal, TooLarge
from fireground_contracts.reading import Submission, read_submission
from fireground_contracts.reports import Distress, Report

from ..service import Service
from .app import ReportRoute, problem_of
from .bodies import header, json_response, parse_json, raw_body
from .openapi import accepts, answers
from .recorder import Outcome, Recorder, Retry

MAX_REPORTS = 1000
SCRIPTED = "Fireground-Scripted"
_PRELUDES = ("incident.opened", "incident.reopened", "drill.ended", "par.completed")
"""Events that a report can need before its own."""


async def take_reports(request: Request, recorder: Recorder[Any]) -> Response:
    """One report, or a list of them."""
    sent, incident = parse_json(await raw_body(request)), request.path_params["incident"]
    key, scripted = header(request, "idempotency-key"), header(request, SCRIPTED) is not None
    if not isinstance(sent, list):
        return await answer(recorder.service, await recorder.record(incident, [_read(sent, key, scripted)]))
    if len(sent) > MAX_REPORTS:
        raise TooLarge(f"the list has {len(sent):,} reports; send at most {MAX_REPORTS:,} at a time")
    readings = [_read(one, key and f"{key}#{index}", scripted) for index, one in enumerate(sent)]
    return await answer(recorder.service, await recorder.record(incident, readings), is_list=True)


async def take_data(request: Request, recorder: Recorder[Any], model: type[Report], **from_path: Any) -> Response:
    submission = await read_data(request, model, **from_path)
    return await answer(recorder.service, await recorder.record(request.path_params.get("incident"), [submission]))


async def read_data(request: Request, model: type[Report], **from_path: Any) -> Submission:
    """A report's data, with `occurred_at` beside it."""
    raw = await raw_body(request)
    try:
        data = parse_json(raw)
    except Invalid:
        if not issubclass(model, Distress):
            raise
        data = raw.decode(errors="replace")
    sent: dict[str, Any] = {"type": model.named, "data": data}
    if isinstance(data, dict):
        beside = ("occurred_at",) if "id" in model.model_fields else ("occurred_at", "id")
        sent |= {name: data.pop(name) for name in beside if name in data}
        for name, value in from_path.items():
            if data.get(name) is not None and str(data[name]) != str(value):
                raise Invalid(f"{name}: is {str(data[name])[:40]} in the body, and {value} in the path", field=name)
            data[name] = value
    submission = _read(sent, header(request, "idempotency-key"))
    if isinstance(submission, Refusal):
        raise submission
    return submission


def _read(sent: Any, key: str | None, scripted: bool = False) -> Submission | Refusal:
    if key and isinstance(sent, dict) and sent.get("id") is None:
        sent["id"] = key
    try:
        submission = read_submission(sent)
    except Refusal as refusal:
        return refusal
    submission.scripted = scripted
    return submission


async def answer(service: Service[Any], outcomes: Sequence[Outcome], is_list: bool = False) -> Response:
    if not is_list and isinstance(outcomes[0], Exception):
        raise outcomes[0]
    retries = [outcome for outcome in outcomes if isinstance(outcome, Retry)]
    earlier = await _earlier(service, retries) if retries else {}
    results: list[dict[str, Any]] = []
    for outcome in outcomes:
        if isinstance(outcome, Exception):
            problem = problem_of(outcome)
            results.append({"status": problem.status, "problem": problem.model_dump()})
        elif isinstance(outcome, Retry):
            events = [earlier[outcome.stream, seq] for seq in range(outcome.first, outcome.last + 1)]
            results.append({"status": 200, "events": _own_first(events)})
        else:
            results.append({"status": 201, "events": _own_first([(event.type, event.body) for event in outcome])})
    if is_list:
        return json_response({"results": results})
    return json_response({"events": results[0]["events"]}, results[0]["status"])


async def _earlier(service: Service[Any], retries: list[Retry]) -> dict[tuple[str, int], tuple[str, bytes | str]]:
    wanted = [(retry.stream, seq) for retry in retries for seq in range(retry.first, retry.last + 1)]
    rows = await service.database.rows(
        f"""SELECT stream, seq, type, body FROM unnest(%s::text[], %s::int[]) AS wanted (stream, seq)
            JOIN {service.name}.feed USING (stream, seq)""",
        [list(column) for column in zip(*wanted, strict=True)],
    )
    return {(stream, seq): (named, body) for stream, seq, named, body in rows}


def _own_first(events: Sequence[tuple[str, bytes | str]]) -> list[orjson.Fragment]:
    """The report's own event leads, although what it needed first has a lower `seq`."""
    bodies = [orjson.Fragment(body) for _, body in events]
    if events[0][0] in _PRELUDES:
        own = next((n for n, (named, _) in enumerate(events) if named.startswith(("mayday.", "par.started"))), 0)
        bodies.insert(0, bodies.pop(own))
    return bodies


def add_report_route(
    router: APIRouter,
    path: str,
    endpoint: Callable[[Request], Awaitable[Response]],
    name: str,
    schema: str,
    example: Any,
    roles: Collection[str],
    description: str = "",
) -> None:
    """These routes take the bare request: they are the busy ones, and a mayday must get past any bad value."""
    kinds = {"incident": {"type": "string", "examples": ["metro:26-1042"]}, "number": {"type": "integer", "minimum": 1}}
    parameters = [
        {"name": part, "in": "path", "required": True, "schema": kind}
        for part, kind in kinds.items()
        if f"{{{part}}}" in path
    ]
    retry = {
        "name": "Idempotency-Key",
        "in": "header",
        "schema": {"type": "string"},
        "description": "As a report's id.",
    }
    again = answers("Results", "For a list, each report's result; for a retry, the first events.")
    router.add_api_route(
        path,
        endpoint,
        methods=["POST"],
        name=name,
        description=description,
        status_code=201,
        route_class_override=ReportRoute,
        response_class=Response,
        responses={
            201: answers("Written", "Recorded, durably."),
            200: again if path.endswith("/events") else answers("Written", "A retry: the first events."),
        },
        openapi_extra=accepts(schema, example) | {"parameters": [*parameters, retry], "security": [{"key": [*roles]}]},
    )
