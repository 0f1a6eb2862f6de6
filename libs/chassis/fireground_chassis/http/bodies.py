"""Reads request bodies within their size limit, and writes JSON responses."""

import json
from typing import Any

import orjson
from fastapi import Request, Response

from fireground_contracts.problems import Invalid, TooLarge

from ..headers import headers_of

MAX_BYTES = 1 << 20
DRAINED_BYTES = 32 << 20
"""Many clients read no answer until they have sent everything, so this much of a refused body is read and dropped."""


async def raw_body(request: Request) -> bytes:
    """Read a request's body. This can be done only once."""
    announced = headers_of(request).get("content-length") or "0"
    if len(announced) < 20 and int(announced) <= DRAINED_BYTES:
        chunks, size, has_more = [], 0, True
        while has_more and size <= DRAINED_BYTES:
            message = await request.receive()
            if message["type"] == "http.disconnect":
                raise Invalid("body: it was cut off", field="body")
            chunk, has_more = message.get("body", b""), message.get("more_body", False)
            size += len(chunk)
            if size <= MAX_BYTES:
                chunks.append(chunk)
        if size <= MAX_BYTES:
            return b"".join(chunks)
    raise TooLarge("the body is larger than 1 MiB; send less at a time")


async def file_body(request: Request) -> bytes:
    raw = await raw_body(request)
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise Invalid("body: send the file itself, not a form; with curl, --data-binary @FILE", field="body")
    return raw


def parse_json(raw: bytes) -> Any:
    """Read a body as JSON. An empty body is an empty object."""
    try:
        return orjson.loads(raw) if raw.strip() else {}
    except orjson.JSONDecodeError:
        pass
    # One broken character must not cost the other reports in a list, so it is let through here and judged later.
    try:
        return json.loads(raw.decode(json.detect_encoding(raw), errors="surrogateescape"))
    except RecursionError:
        raise Invalid("body: is nested too deeply", field="body") from None
    except ValueError as error:
        raise Invalid(f"body: is not JSON: {str(error)[:200]}", field="body") from None


def json_response(content: Any, status: int = 200) -> Response:
    """Answer with JSON. Stored events are served byte for byte if they are wrapped in `orjson.Fragment`."""
    return Response(orjson.dumps(content, option=orjson.OPT_UTC_Z), status, media_type="application/json")
