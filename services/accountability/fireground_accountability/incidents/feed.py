"""The live feed: every event that a key may see, in the order stored. A position in the journal is its cursor."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated, NamedTuple

import orjson
from fastapi import Depends, Header, Query, Request, Response
from fastapi.responses import StreamingResponse

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import Reader, authenticate
from fireground_chassis.http.bodies import json_response
from fireground_chassis.http.openapi import answers
from fireground_chassis.http.paging import Limit
from fireground_chassis.http.routing import new_router
from fireground_contracts.catalog import types_matching
from fireground_contracts.names import agency_of
from fireground_contracts.problems import Invalid, Refusal

from ..context import Context, ContextDep
from .filters import Types, has_type

router = new_router(prefix="/v1/feed", tags=["feed"])
Cursor = Annotated[str, Query(pattern=r"^(now|[0-9]{1,18})$", description="`now`, `0`, or a cursor from before.")]
SCANNED_AT_A_TIME = 2000
POLL_SECONDS, KEEP_ALIVE_SECONDS = 0.25, 4.0


class Filter(NamedTuple):
    incident: str | None
    types: list[str] | None


async def _filter(caller: Reader, incident: str | None = None, type: Types = None) -> Filter:
    return Filter(incident and caller.incident_named(incident), type and types_matching(type, "type"))


@router.get("", response_class=Response, responses={200: answers("Page", "`next` is never null: ask again with it.")})
async def poll_feed(
    service: ContextDep,
    caller: Reader,
    wanted: Annotated[Filter, Depends(_filter)],
    after: Cursor = "0",
    limit: Limit = 500,
) -> Response:
    """Returns the events after a cursor. An empty page means that there is nothing more for now."""
    position = await _position_of(service, after)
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
    service: ContextDep,
    wanted: Annotated[Filter, Depends(_filter)],
    after: Cursor = "now",
    last_event_id: Annotated[str | None, Header(alias="Last-Event-ID", pattern=r"^[0-9]{0,18}$")] = None,
) -> Response:
    """Sends server-sent events. Each `data` is an event and each `id` a cursor. A comment comes at least every 5 s.

    The stream ends when the key is revoked or the database is lost, so a quiet stream means a quiet fireground.
    """
    messages = _messages(request, service, wanted, await _position_of(service, last_event_id or after))
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return StreamingResponse(messages, headers=headers, media_type="text/event-stream")


async def _messages(request: Request, service: Context, wanted: Filter, position: int) -> AsyncIterator[str]:
    """Write the stream. `fastapi.sse` puts `data` before `id`, and clients that read line by line expect `id` first."""
    sent_at = -KEEP_ALIVE_SECONDS
    yield f"retry: 1000\nid: {position}\n\n"
    with suppress(Refusal):
        while not service.health.stopping:
            next_commit = service.commits.next
            found, reached = await _scan(service, await authenticate(request), wanted, position)
            if found or time.monotonic() - sent_at > KEEP_ALIVE_SECONDS:
                yield "".join(f"id: {at}\ndata: {body}\n\n" for at, body in found) or f": alive\nid: {reached}\n\n"
                sent_at = time.monotonic()
            if reached - position < SCANNED_AT_A_TIME:
                with suppress(TimeoutError):
                    await asyncio.wait_for(next_commit.wait(), POLL_SECONDS)
                await asyncio.sleep(0.02)  # A run of commits then shares one scan.
            position = reached


async def _position_of(service: Context, cursor: str) -> int:
    ((end,),) = await service.database.rows("SELECT coalesce(max(position), 0) FROM accountability.journal")
    if cursor != "now" and int(cursor) > end:
        raise Invalid("after: is past the end of the feed, as after a restore; start again from 0", field="after")
    return int(end if cursor == "now" else cursor)


async def _scan(service: Context, caller: Caller, wanted: Filter, after: int) -> tuple[list[tuple[int, str]], int]:
    """Scan the journal's next entries. Returns the events that the caller may see, and the position reached."""
    rows = await service.database.rows(
        f"""SELECT position, stream, agencies IS NULL, CASE WHEN stream NOT LIKE '@%%'
                AND coalesce(stream = %(incident)s, true) AND coalesce({has_type("%(types)s")}, true)
                AND coalesce(agencies && %(scope)s::text[], true) THEN body END
            FROM (SELECT * FROM accountability.journal WHERE position > %(after)s
                  ORDER BY position LIMIT {SCANNED_AT_A_TIME}) AS page
            LEFT JOIN LATERAL (SELECT agencies FROM accountability.incidents WHERE incident = stream LIMIT 1)
                AS seen ON true
            ORDER BY position""",
        {"after": after, "scope": caller.scope, **wanted._asdict()},
    )
    # While the projections are being made again, only the journal can say who may see an incident.
    hidden = set()
    for name in {name for _, name, unlisted, body in rows if unlisted and body}:
        guests: set[str] = await service.journal.read(name, lambda stream: set(stream.state.guests))
        if not caller.agency_for(agency_of(name), guests):
            hidden.add(name)
    found = [(position, body) for position, name, _, body in rows if body and name not in hidden]
    return found, rows[-1][0] if rows else after
