"""Runs Apprise: one JSON line in for each page, and one out. It ends when its input does.

Apprise opens its own sockets, so only an audit hook sees the address that is really connected to, and a hook cannot be
limited to a part of a process. Its seconds of loading also stay away from the server's event loop.
"""

import errno
import json
import logging
import os
import sys
import threading
from contextvars import ContextVar
from ipaddress import ip_network
from typing import Any

from apprise import Apprise, NotifyBase
from apprise.plugins import url_to_dict

from fireground_contracts.problems import Invalid

from ..domain.addresses import NOT_PUBLIC, Networks, may_connect, refuse_if_plainly_private
from .providers import ASSET, send, with_priority

SCHEMES = {
    **dict.fromkeys(("mailto", "mailtos", "mailgun", "sendgrid"), "email"),
    **dict.fromkeys(("twilio", "vonage", "clicksend", "plivo", "msgbird"), "sms"),
    **dict.fromkeys(("ntfy", "ntfys", "gotify", "gotifys", "pover", "pbul", "pagerduty"), "push"),
}
OPTIONS = (
    *("to", "from", "name", "cc", "bcc", "reply", "user", "pass", "smtp", "mode"),
    *("token", "apikey", "auth", "region", "priority", "sound", "interval", "expire", "severity"),
)
"""The URL options that are allowed. Others read files (`template`), fetch addresses (`attach`) or allow redirects."""
_barred: ContextVar[list[object]] = ContextVar("barred")
_answering = threading.Lock()


def service_at(url: str, allowed: Networks, wake: bool = False) -> tuple[str, NotifyBase]:
    """Check a URL, and return its kind and its Apprise plugin. A refusal never quotes the URL."""
    scheme = url.partition("://")[0].lower()
    if scheme not in SCHEMES:
        raise Invalid(f"should be an Apprise URL of one of these kinds: {', '.join(SCHEMES)}")
    parsed = url_to_dict(url) or {}  # type: ignore[no-untyped-call]
    if any(option not in OPTIONS for option in parsed.get("qsd", ())):
        raise Invalid(f"may have only these options: {', '.join(OPTIONS)}")
    service = Apprise.instantiate(with_priority(parsed) if wake else parsed, asset=ASSET) if parsed else None
    if service is None or not getattr(service, "targets", getattr(service, "topics", True)):
        raise Invalid(f"Apprise cannot read this {scheme} URL, or it names nobody; check each part of it")
    if not 0 <= (service.port or 0) <= 65_535:
        raise Invalid("its port should be from 1 to 65535")
    is_self_hosted = scheme.startswith(("mailto", "gotify")) or getattr(service, "mode", None) == "private"
    if is_self_hosted:
        refuse_if_plainly_private(getattr(service, "smtp_host", None) or service.host, allowed)
    return SCHEMES[scheme], service


def attempt(request: dict[str, Any], allowed: Networks) -> dict[str, Any]:
    wake = request.get("wake", False)
    try:
        via, service = service_at(request["url"], allowed, wake)
    except Invalid as refusal:
        return {"reason": refusal.detail.removeprefix("url: "), "is_final": True}
    barred: list[object] = []
    _barred.set(barred)
    reached = set(request.get("reached", ()))
    if "body" not in request or send(service, request["title"], request["body"], wake, reached):
        return {"reason": None, "is_final": False, "via": via}
    reason = NOT_PUBLIC if barred else f"the {via} service did not take it"
    return {"reason": reason, "is_final": False, "reached": sorted(reached)}


def answer(request: dict[str, Any], allowed: Networks, output: int) -> None:
    try:
        outcome = attempt(request, allowed)
    except Exception as error:
        outcome = {"reason": f"Apprise failed on it ({type(error).__name__})", "is_final": False}
    with _answering:
        os.write(output, json.dumps(outcome | {"number": request["number"]}).encode() + b"\n")


def guard_connections(allowed: Networks) -> None:
    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event != "socket.connect":
            return
        try:
            if may_connect(arguments[1][0], allowed):
                return
        except ValueError:
            pass  # A name or a file, whose address cannot be known here.
        _barred.get([]).append(event)
        raise OSError(errno.EACCES, NOT_PUBLIC)

    sys.addaudithook(hook)


def main() -> None:
    allowed = [ip_network(network) for network in sys.argv[1:]]
    output = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Nothing that a library prints may pass for an answer.
    logging.disable()
    guard_connections(allowed)
    Apprise.instantiate("mailto://example.org")  # Loads the plugins.
    for line in sys.stdin.buffer:
        threading.Thread(target=answer, args=(json.loads(line), allowed, output), daemon=True).start()
    os._exit(0)


if __name__ == "__main__":
    main()
