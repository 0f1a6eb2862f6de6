"""Lets an incident's number hold a slash, as in `2026/1042`."""

import re
from urllib.parse import unquote

from fireground_contracts.names import SLASH

_INCIDENT = re.compile(r"(/v1/(?:dispatch/|cad/)?incidents/)([^/]*)(.*)", re.DOTALL)
_CALL = re.compile(r"(/v1/(?:dispatch/)?incidents/)(.+?)(/maydays|/events)/?", re.DOTALL)


def routable_path(path: str, raw: bytes, method: str) -> str:
    """Hide the slash from the router. It is written `%2F`, or as it is on the routes that take maydays."""
    if method == "POST" and (call := _CALL.fullmatch(path)):
        return call[1] + call[2].replace("/", SLASH) + call[3]
    if method == "POST" and path in ("/v1/maydays/", "/v1/dispatch/emergency-buttons/"):
        return path.rstrip("/")
    if b"%2f" in raw.lower() and (parts := _INCIDENT.fullmatch(raw.decode(errors="replace"))):
        return parts[1] + unquote(parts[2]).replace("/", SLASH) + unquote(parts[3])
    return path
