"""An incident's timeline: every event of all three services, exactly as it was stored."""

import asyncio
from datetime import tzinfo
from typing import Annotated, Any, Literal

import orjson
from fastapi import APIRouter, Query, Request, Response

from fireground_chassis.web.auth import Reader
from fireground_chassis.web.bodies import json_response
from fireground_chassis.web.openapi import answers
from fireground_chassis.web.paging import After, cursor, place_of
from fireground_contracts.events import parse
from fireground_contracts.files.spreadsheet import as_csv
from fireground_contracts.names import Id, agency_of
from fireground_contracts.patterns import types_matching
from fireground_contracts.problems import Invalid
from fireground_sop.narration import narrate

from ..service import Accountability
from .filters import Types, When, local

router = APIRouter(prefix="/v1/incidents", tags=["incidents"])
_PAGE = answers("Page", "A page of events; with `format=csv`, all of them.")
_PAGE["content"]["text/csv"] = {"schema": {"type": "string"}}
_NAMES = """EXISTS (SELECT FROM jsonb_each(body::jsonb->'data') AS field,
        jsonb_path_query(field.value, 'lax $[*]') AS item, coalesce(item->>'id', item #>> '{}') AS name
    WHERE field.key IN (FIELDS) AND %s IN (name, split_part(name, ':', 2)))"""
_UNIT = (
    "'unit', 'units', 'stayed', 'reporting_unit', 'candidates', 'expected', 'answers_for', 'unanswered', 'remaining'"
)
_MEMBER = "'member', 'members', 'missing'"


@router.get("/{incident}/timeline", response_class=Response, responses={200: _PAGE})
async def get_timeline(
    request: Request,
    caller: Reader,
    incident: str,
    type: Types = None,
    unit: Id | None = None,
    member: Id | None = None,
    since: When | None = None,
    until: Annotated[When | None, Query(description="Before this.")] = None,
    after: After = None,
    limit: Annotated[int, Query(ge=1, le=5000)] = 500,
    lines: Annotated[bool, Query(description="Add `lines`: each event as a sentence.")] = False,
    format: Literal["json", "csv"] = "json",
) -> Response:
    """By `occurred_at`, with a cause before its effect."""
    service = Accountability.of(request)
    name = await service.look(caller, incident, lambda found: found.id)
    host = agency_of(name)
    at, version = place_of(after)
    if version and not (version.isdecimal() and len(version) < 10):
        raise Invalid("after: is not a place in a timeline", field="after")
    filters = {
        "stream = %s": name,
        "type = ANY(%s)": type and types_matching(type, "type"),
        _NAMES.replace("FIELDS", _UNIT): unit,
        _NAMES.replace("FIELDS", _MEMBER): member,
        "occurred_at >= %s": local(since, caller, service.directory, host),
        "occurred_at < %s": local(until, caller, service.directory, host),
        f"(occurred_at, version) > (%s, {int(version or 0)})": at,
    }
    given = {condition: value for condition, value in filters.items() if value}
    rows = await (service.host.slow_database if unit or member or format == "csv" else service.database).rows(
        f"""SELECT occurred_at, version, body FROM accountability.journal WHERE {" AND ".join(given)}
            ORDER BY occurred_at, version LIMIT {"ALL" if format == "csv" else limit + 1}""",
        list(given.values()),
    )
    if format == "csv":
        text = await asyncio.to_thread(_csv, rows, host, service.directory.timezone_of(host))
        return Response(
            text, media_type="text/csv", headers={"Content-Disposition": "attachment; filename=timeline.csv"}
        )
    page: dict[str, Any] = {"events": [orjson.Fragment(body) for _, _, body in rows[:limit]]}
    if lines:
        page["lines"] = [narrate(parse(body.encode()).fact, host) for _, _, body in rows[:limit]]
    return json_response(page | {"next": cursor(*rows[limit - 1][:2]) if rows[limit:] else None})


def _csv(rows: list[tuple[Any, ...]], host: str, zone: tzinfo) -> str:
    headers = [
        "occurred_at",
        "type",
        "what",
        "unit",
        "member",
        "source",
        "seq",
        "actor",
        "mode",
        "id",
        "caused_by",
        "data",
    ]
    return as_csv(
        headers,
        (
            [
                event.occurred_at.astimezone(zone).isoformat(),
                event.type,
                narrate(event.fact, host),
                getattr(event.fact, "unit", None),
                getattr(event.fact, "member", None),
                *(getattr(event, field) for field in headers[5:-1]),
                event.fact.model_dump_json(exclude_none=True),
            ]
            for event in (parse(body.encode()) for _, _, body in rows)
        ),
    )
