"""Sends one page through an Apprise plugin, and makes up for what the plugins leave undone."""

import hashlib
import sys
from collections.abc import Callable
from typing import Any

import requests
from apprise import Apprise, AppriseAsset, NotifyBase, NotifyFormat, NotifyType

from ..domain.pages import shortened

ASSET = AppriseAsset(app_id="fireground", app_desc="fireground", http_redirects=False, async_mode=False)
LONG_SMS_BYTES = 1000
"""An SMS plugin states the length of one segment, but the providers join segments up to at least this length."""

_WAKING_PRIORITY = {"ntfy": "max", "ntfys": "max", "gotify": "emergency", "gotifys": "emergency", "pover": "high"}
_STATUSES_ARE_GOOD: dict[str, Callable[[Any], list[bool]]] = {
    "NotifyVonage": lambda reply: [str(one["status"]) == "0" for one in reply["messages"]],
    "NotifyClickSend": lambda reply: [one["status"] == "SUCCESS" for one in reply["data"]["messages"]],
}
"""These providers refuse a message with HTTP 200, and say so only in the body of the reply."""


def with_priority(parsed_url: dict[str, Any]) -> dict[str, Any]:
    """Give a push service a priority that sounds in quiet hours, unless the URL has chosen one."""
    priority = _WAKING_PRIORITY.get(parsed_url["schema"])
    return parsed_url | {"priority": priority} if priority and not parsed_url.get("priority") else parsed_url


def send(service: NotifyBase, title: str, body: str, wake: bool, reached: set[str]) -> bool:
    """Send a page to each addressee who is not in `reached`, add those who get it, and return whether all did."""
    if check := _STATUSES_ARE_GOOD.get(type(service).__name__):
        vars(sys.modules[type(service).__module__])["requests"] = _CheckedRequests(check)
    vars(service)["is_delivered"] = lambda addressee, per_message=False: _digest(addressee) in reached
    vars(service)["mark_delivered"] = lambda addressee, per_message=False: reached.add(_digest(addressee))
    # A service with no field for the title gets it as the body's first line.
    room = max(service.body_maxlen, LONG_SMS_BYTES) - (0 if service.title_maxlen else len(f"{title}\r\n".encode()))
    kind = NotifyType.FAILURE if wake else NotifyType.WARNING  # PagerDuty's severity is then critical, or warning.
    return bool(Apprise(service, asset=ASSET).notify(shortened(body, room), title, kind, body_format=NotifyFormat.TEXT))


def _digest(addressee: object) -> str:
    return hashlib.sha256(repr(addressee).encode()).hexdigest()[:12]


class _CheckedRequests:
    """Stands in for `requests` in one plugin, and gives a reply that refuses the message an error status."""

    def __init__(self, statuses_are_good: Callable[[Any], list[bool]]) -> None:
        self._statuses_are_good = statuses_are_good

    def __getattr__(self, name: str) -> Any:
        return getattr(requests, name)

    def post(self, *arguments: Any, **options: Any) -> requests.Response:
        reply = requests.post(*arguments, **options)
        try:
            statuses = self._statuses_are_good(reply.json())
        except (ValueError, LookupError, TypeError):
            statuses = []
        if reply.ok and not (statuses and all(statuses)):
            reply.status_code = 502
        return reply
