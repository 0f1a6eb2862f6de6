"""The live feed: every event that a key may see, in the order stored. A position in the journal is its cursor."""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated

import orjson
from fastapi import Header, Query, Request, Response
from fastapi.responses import StreamingResponse

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import BoardReader, Reader, authenticate
from fireground_chassis.http.bodies import json_response
from fireground_chassis.http.openapi import answers
from fireground_chassis.http.paging import Limit
from fireground_chassis.http.routing import new_router
from fireground_contracts.catalog import types_matching
from fireground_contracts.names import agency_of
from fireground_contracts.problems import Invalid, Refusal

from ..context import Context, ContextDep
from ..live.scanning import Filter, end_of_feed, scan
from .filters import Types

router = new_router(prefix="/v1/feed", tags=["feed"])
Cursor = Annotated[str, Query(pattern=r"^(now|[0-9]{1,18})$", description="`now`, `0`, or a cursor from before.")]
KEEP_ALIVE_SECONDS = 4.0


def _filter(caller: Caller, incident: str | None, types: list[str] | None) -> Filter:
    agencies = None if caller.scope is None else tuple(caller.scope)
    named = caller.incident_named(incident) if incident else None
    return Filter(agencies, named, tuple(types_matching(types, "type")) if types else None)


@router.get("", response_class=Response, responses={200: answers("Page", "`next` is never null: ask again with it.")})
async def poll_feed(
    service: ContextDep,
    caller: Reader,
    after: Cursor = "0",
    incident: str | None = None,
    type: Types = None,
    limit: Limit = 500,
) -> Response:
    """Returns the events after a cursor. An empty page means that there is nothing more for now."""
    wanted, position = _filter(caller, incident, type), _position_of(after, await end_of_feed(service.database))
    while True:
        found, reached = await scan(service.database, service.journal, wanted, position)
        if found or reached == position:
            break
        position = reached
    reached = found[limit - 1].position if found[limit:] else reached
    return json_response({"events": [orjson.Fragment(one.body) for one in found[:limit]], "next": str(reached)})


@router.get(
    "/stream",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {"schema": {"type": "string"}}}}},
)
async def stream_feed(
    request: Request,
    service: ContextDep,
    caller: BoardReader,
    after: Cursor = "now",
    incident: str | None = None,
    type: Types = None,
    last_event_id: Annotated[str | None, Header(alias="Last-Event-ID", pattern=r"^[0-9]{0,18}$")] = None,
) -> Response:
    """Sends server-sent events. Each `data` is an event and each `id` a cursor. A comment comes at least every 5 s.

    The comment is `alive`, followed by the JSON list that the board has under `stalled`.
    The stream ends when the key is revoked or the database is lost, so a quiet stream means a quiet fireground.
    """
    wanted = _filter(caller, incident, type)
    service.live.require_room(caller.key.id)
    end = await end_of_feed(service.live.database)
    messages = _messages(request, service, caller, wanted, _position_of(last_event_id or after, end), end)
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return StreamingResponse(messages, headers=headers, media_type="text/event-stream")


async def _messages(
    request: Request, service: Context, caller: Caller, wanted: Filter, position: int, end: int
) -> AsyncIterator[str]:
    """Write the stream. `fastapi.sse` puts `data` before `id`, and clients that read line by line expect `id` first."""
    live, directory = service.live, service.directory
    with suppress(Refusal), live.listening(caller.key.id, wanted, end) as listener:
        joined_at, keys_as_of, alive_at = live.position, directory.head, 0.0
        yield f"retry: 1000\nid: {position}\n\n"
        while not listener.is_ended:
            is_time = time.monotonic() - alive_at >= KEEP_ALIVE_SECONDS
            if keys_as_of != directory.head or (is_time and caller.key.agencies is not None):
                keys_as_of = directory.head
                await authenticate(request)
            listener.arrived.clear()
            if position < joined_at:  # The client first gets what came before it joined.
                found, reached = await scan(service.slow_database, service.journal, wanted, position)
                if reached == position:
                    return
            else:
                found, reached = [one for one in listener.waiting if one.position > position], live.position
                listener.waiting = []
            position = max(position, reached)
            text = "".join(f"id: {one.position}\ndata: {one.body}\n\n" for one in found)
            if is_time:
                stalled = service.health.troubles(
                    lambda name: wanted.incident in (None, name) and caller.acts_for(agency_of(name))
                )
                text, alive_at = f"{text}: alive {json.dumps(stalled)}\nid: {position}\n\n", time.monotonic()
            if text:
                yield text
            if position >= joined_at:
                with suppress(TimeoutError):
                    async with asyncio.timeout(alive_at + KEEP_ALIVE_SECONDS - time.monotonic()):
                        await listener.arrived.wait()


def _position_of(cursor: str, end: int) -> int:
    if cursor != "now" and int(cursor) > end:
        raise Invalid("after: is past the end of the feed, as after a restore; start again from 0", field="after")
    return end if cursor == "now" else int(cursor)
