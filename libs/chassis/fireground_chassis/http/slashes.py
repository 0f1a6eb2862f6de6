"""Lets an incident's number hold a slash, as in `2026/1042`."""

import re
from urllib.parse import unquote

from starlette.types import ASGIApp, Receive, Scope, Send

from fireground_contracts.names import SLASH

_INCIDENT = re.compile(r"(/v1/(?:dispatch/|cad/)?incidents/)([^/]*)(.*)", re.DOTALL)
_CALL = re.compile(r"(/v1/(?:dispatch/)?incidents/)(.+?)(/maydays|/events)/?", re.DOTALL)


class SlashesInNumbers:
    """The slash is written `%2F`. On the routes that take maydays it may also be left as it is."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            scope["path"] = _routable(scope["path"], scope.get("raw_path") or b"", scope["method"])
        await self._app(scope, receive, send)


def _routable(path: str, raw: bytes, method: str) -> str:
    if method == "POST" and (call := _CALL.fullmatch(path)):
        return call[1] + call[2].replace("/", SLASH) + call[3]
    if method == "POST" and path in ("/v1/maydays/", "/v1/dispatch/emergency-buttons/"):
        return path.rstrip("/")
    if b"%2f" in raw.lower() and (parts := _INCIDENT.fullmatch(raw.decode(errors="replace"))):
        return parts[1] + unquote(parts[2]).replace("/", SLASH) + unquote(parts[3])
    return path
