"""The live feed: every event that a key may see, in the order stored. A position in the journal is its cursor."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated, Any, NamedTuple

import orjson
from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.responses import StreamingResponse

from fireground_chassis.web.auth import Caller, Reader, authenticate
from fireground_chassis.web.bodies import json_response
from fireground_chassis.web.naming import incident_named
from fireground_chassis.web.openapi import answers
from fireground_chassis.web.paging import Limit
from fireground_contracts.names import agency_of
from fireground_contracts.patterns import types_matching
from fireground_contracts.problems import Invalid, Refusal

from ..service import Accountability
from .filters import Types

router = APIRouter(prefix="/v1/feed", tags=["feed"])
Cursor = Annotated[str, Query(pattern=r"^(now|[0-9]{1,18})$", description="`now`, `0`, or a cursor from before.")]
SCANNED = 2000
POLL, KEEP_ALIVE = 0.25, 5.0


class Filter(NamedTuple):
    incident: str | None
    types: list[str] | None


@router.get("", response_class=Response, responses={200: answers("Page", "`next` is never null: ask again with it.")})
async def poll_feed(
    request: Request,
    caller: Reader,
    after: Cursor = "0",
    incident: str | None = None,
    type: Types = None,
    limit: Limit = 500,
) -> Response:
    """Events after a cursor. An empty page means that there is nothing more for now."""
    service = Accountability.of(request)
    wanted = Filter(incident and incident_named(incident, caller), type and types_matching(type, "type"))
    position = await _start(service, after)
    while True:
        found, reached = await _scan(service, caller, wanted, position)
        if found or reached == position:
            break
        position = reached
    reached = found[limit - 1][0] if found[limit:] else reached
    return json_response({"events": [orjson.Fragment(body) for _, body in found[:limit]], "next": str(reached)})


@router.get(
    "/stream",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {"schema": {"type": "string"}}}}},
)
async def stream_feed(
    request: Request,
    caller: Reader,
    after: Cursor = "now",
    incident: str | None = None,
    type: Types = None,
    last_event_id: Annotated[str | None, Header(alias="Last-Event-ID", pattern=r"^[0-9]{0,18}$")] = None,
) -> Response:
    """Server-sent events: each `data` is an event and each `id` a cursor. A comment comes at least every 5 s."""
    service = Accountability.of(request)
    wanted = Filter(incident and incident_named(incident, caller), type and types_matching(type, "type"))
    messages = _messages(request, wanted, await _start(service, last_event_id or after))
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return StreamingResponse(messages, headers=headers, media_type="text/event-stream")


async def _messages(request: Request, wanted: Filter, position: int) -> AsyncIterator[str]:
    """Ends when the key is revoked or the database is lost, so that a quiet stream always means a quiet fireground."""
    service, sent_at = Accountability.of(request), -KEEP_ALIVE
    yield f"retry: 1000\nid: {position}\n\n"
    with suppress(Refusal):
        while not service.host.stopping:
            grown = service.grown
            found, reached = await _scan(service, await authenticate(request), wanted, position)
            if found or time.monotonic() - sent_at > KEEP_ALIVE - 1:
                yield "".join(f"id: {at}\ndata: {body}\n\n" for at, body in found) or f": alive\nid: {reached}\n\n"
                sent_at = time.monotonic()
            if reached - position < SCANNED:
                with suppress(TimeoutError):
                    await asyncio.wait_for(grown.wait(), POLL)
                await asyncio.sleep(0.02)
            position = reached


async def _start(service: Accountability, after: str) -> int:
    ((end,),) = await service.database.rows("SELECT coalesce(max(position), 0) FROM accountability.journal")
    if after != "now" and int(after) > end:
        raise Invalid("after: is past the end of the feed, as after a restore; start again from 0", field="after")
    return int(end if after == "now" else after)


async def _scan(
    service: Accountability, caller: Caller, wanted: Filter, after: int
) -> tuple[list[tuple[int, str]], int]:
    """The events that the caller may see among the next entries, and the position reached."""
    rows = await service.database.rows(
        f"""SELECT position, stream, agencies IS NULL, CASE WHEN stream NOT LIKE '@%%'
                AND coalesce(stream = %(incident)s, true) AND coalesce(page.type = ANY(%(types)s::text[]), true)
                AND coalesce(agencies && %(scope)s::text[], true) THEN body END
            FROM (SELECT * FROM accountability.journal WHERE position > %(after)s
                  ORDER BY position LIMIT {SCANNED}) AS page
            LEFT JOIN LATERAL (SELECT agencies FROM accountability.incidents WHERE incident = stream LIMIT 1)
                AS seen ON true
            ORDER BY position""",
        {"after": after, "scope": caller.scope, **wanted._asdict()},
    )
    # While the projections are being made again, only the journal can say who may see an incident.
    hidden = set()
    for stream in {stream for _, stream, unlisted, body in rows if unlisted and body}:
        guests: Any = await service.journal.read(stream, lambda chain: set(chain.state.guests))
        if not caller.among(agency_of(stream), guests):
            hidden.add(stream)
    found = [(position, body) for position, stream, _, body in rows if body and stream not in hidden]
    return found, rows[-1][0] if rows else after
