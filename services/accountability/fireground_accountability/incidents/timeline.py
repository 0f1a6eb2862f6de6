"""An incident's timeline: every event of all three services, exactly as it was stored."""

import asyncio
from datetime import tzinfo
from typing import Annotated, Any, Literal

import orjson
from fastapi import Query, Response

from fireground_chassis.auth.dependencies import Reader
from fireground_chassis.http.bodies import json_response
from fireground_chassis.http.openapi import answers
from fireground_chassis.http.paging import After, make_cursor, read_cursor
from fireground_chassis.http.routing import new_router
from fireground_contracts.catalog import types_matching
from fireground_contracts.events import parse_event
from fireground_contracts.facts import narrate
from fireground_contracts.fields import Id
from fireground_contracts.names import agency_of
from fireground_contracts.problems import Invalid
from fireground_eventlog.postgres.statements import where
from fireground_files.spreadsheet import as_csv

from ..context import ContextDep
from ..live.scanning import HEARD_AS
from .filters import Types, When, from_local

router = new_router(prefix="/v1/incidents", tags=["incidents"])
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
    service: ContextDep,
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
    """Returns the incident's events in the order of `occurred_at`, with each cause before its effect."""
    name = await service.read_incident(caller, incident, lambda found: found.id)
    host = agency_of(name)
    cursor = read_cursor(after)
    if cursor and not (cursor[1].isdecimal() and len(cursor[1]) < 10):
        raise Invalid("after: is not a place in a timeline", field="after")
    conditions, values = where(
        {
            "stream = %s": name,
            f"{HEARD_AS} && %s::text[]": type and types_matching(type, "type"),
            _NAMES.replace("FIELDS", _UNIT): unit,
            _NAMES.replace("FIELDS", _MEMBER): member,
            "occurred_at >= %s": from_local(since, caller, service.directory, host),
            "occurred_at < %s": from_local(until, caller, service.directory, host),
            "(occurred_at, version) > (%s, %s::int)": cursor,
        }
    )
    rows = await (service.slow_database if unit or member or format == "csv" else service.database).rows(
        f"""SELECT occurred_at, version, body FROM accountability.journal WHERE {conditions}
            ORDER BY occurred_at, version LIMIT {"ALL" if format == "csv" else limit + 1}""",
        values,
    )
    if format == "csv":
        text = await asyncio.to_thread(_csv, rows, host, service.directory.timezone_of(host))
        return Response(
            text, media_type="text/csv", headers={"Content-Disposition": "attachment; filename=timeline.csv"}
        )
    page: dict[str, Any] = {"events": [orjson.Fragment(body) for _, _, body in rows[:limit]]}
    if lines:
        page["lines"] = [narrate(parse_event(body.encode()).fact, host) for _, _, body in rows[:limit]]
    return json_response(page | {"next": make_cursor(*rows[limit - 1][:2]) if rows[limit:] else None})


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
            for event in (parse_event(body.encode()) for _, _, body in rows)
        ),
    )
