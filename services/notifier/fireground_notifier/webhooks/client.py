"""Posts signed webhooks, to public addresses only."""

import base64
import errno
import re
import secrets
import socket
from contextlib import suppress
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import aiohttp
from standardwebhooks import Webhook
from yarl import URL

from fireground_contracts.problems import Invalid

from ..domain.addresses import NOT_PUBLIC, Networks, may_connect, refuse_if_plainly_private
from ..domain.delivery import AttemptResult
from ..domain.recipients import Recipient
from ..domain.urgency import read_retry_after

TIMEOUT_SECONDS = 10
ANSWER_BYTES = 16_384
_HOST = re.compile(r"(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?|[0-9a-f.]*:[0-9a-f:.]+")


def new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


class Webhooks:
    def __init__(self, allowed: Networks) -> None:
        self._allowed = allowed

    def check(self, url: str) -> None:
        try:
            parsed = URL(url)
            host = parsed.raw_host if parsed.scheme in ("http", "https") and parsed.port else None
        except (ValueError, IndexError):
            host = None
        if not (host and _HOST.fullmatch(host)) or " " in url or not url.isprintable():
            raise Invalid("url: should be such as https://cad.example/fireground", field="url")
        refuse_if_plainly_private(host, self._allowed)

    async def post(self, subscription: Recipient, message: str, body: str) -> AttemptResult:
        now = datetime.now(UTC)
        signatures = (Webhook(secret).sign(message, now, body) for secret in subscription.secrets(now))
        headers = {
            "content-type": "application/json",
            "user-agent": "fireground",
            "webhook-id": message,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": " ".join(signatures),
        }
        try:
            request = self._session.post(subscription.url, data=body.encode(), headers=headers, allow_redirects=False)
            async with request as answer:
                # Only the status counts. Reading a short answer to its end keeps the connection for the next POST.
                with suppress(aiohttp.ClientError, TimeoutError, EOFError):
                    await answer.content.readexactly(ANSWER_BYTES)
        except (aiohttp.ClientError, OSError, ValueError) as error:
            return _failure(error)
        if 200 <= answer.status < 300:
            return AttemptResult()
        reason = f"the receiver answered {answer.status}"
        if answer.status == 410:
            return AttemptResult(reason, is_final=True)
        if 300 <= answer.status < 400:
            return AttemptResult(f"{reason}, and redirects are not followed")
        return AttemptResult(reason, read_retry_after(answer.headers.get("retry-after"), datetime.now(UTC)))

    async def close(self) -> None:
        if "_session" in vars(self):
            await self._session.close()

    @cached_property
    def _session(self) -> aiohttp.ClientSession:
        return aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=0, keepalive_timeout=60, socket_factory=self._socket),
            timeout=aiohttp.ClientTimeout(total=TIMEOUT_SECONDS),
            cookie_jar=aiohttp.DummyCookieJar(),
            auto_decompress=False,
            trust_env=False,
        )

    def _socket(self, resolved: tuple[Any, ...]) -> socket.socket:
        """Check the very address that will be connected to, so that a name cannot resolve differently afterwards."""
        family, kind, protocol, _, address = resolved
        if not may_connect(address[0], self._allowed):
            raise OSError(errno.EDESTADDRREQ, NOT_PUBLIC)
        return socket.socket(family, kind, protocol)


def _failure(error: Exception) -> AttemptResult:
    if isinstance(error, TimeoutError):
        return AttemptResult(f"no answer within {TIMEOUT_SECONDS} s")
    if isinstance(error, aiohttp.ClientSSLError):
        return AttemptResult("its TLS certificate or handshake was not accepted")
    if isinstance(error, aiohttp.ClientConnectorDNSError):
        return AttemptResult("its name was not found")
    if isinstance(error, aiohttp.ClientConnectorError):
        is_barred = error.errno == errno.EDESTADDRREQ
        return AttemptResult(NOT_PUBLIC, is_final=True) if is_barred else AttemptResult("it could not be connected to")
    if isinstance(error, ValueError):
        return AttemptResult("its URL cannot be used", is_final=True)
    return AttemptResult("the connection broke, or the answer was not HTTP")
