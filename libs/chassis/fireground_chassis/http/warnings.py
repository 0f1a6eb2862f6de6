"""Tells a client of something doubtful in a request that was carried out all the same."""

from collections.abc import Callable, Coroutine
from contextvars import ContextVar
from typing import Any

from fastapi import Request, Response

WARNING_HEADER = "Fireground-Warning"
_given: ContextVar[list[str]] = ContextVar("warnings")
Handler = Callable[[Request], Coroutine[Any, Any, Response]]


def warn(text: str) -> None:
    """Add a warning to the answer of the current request."""
    given = _given.get([])
    if text not in given:
        given.append(text)


def warnings_so_far() -> list[str]:
    return _given.get([])


def with_warnings(handle: Handler) -> Handler:
    """Make a route's handler send its warnings as headers."""

    async def handle_and_warn(request: Request) -> Response:
        _given.set([])
        response = await handle(request)
        for text in _given.get():
            response.headers.append(WARNING_HEADER, text)
        return response

    return handle_and_warn


def no_timezone(agency: str) -> str:
    if not agency:
        return "a time with no offset was read as UTC, because no one agency is meant; give the offset"
    return (
        f"a time with no offset was read as UTC, because {agency} has set no time zone; "
        f"set timezone with PUT /v1/agencies/{agency}, or give the offset"
    )
