"""The local cluster's proxy. It does what infra/haproxy.cfg does for the containers.

python proxy.py PORT '{"accountability": ["http://127.0.0.1:8001"], "dispatch": [...], "notifier": [...]}'
"""

import asyncio
import itertools
import json
import re
import sys
from collections.abc import Mapping
from http import HTTPStatus

import aiohttp
import uvloop
from aiohttp import web
from yarl import URL

ROUTES = {
    r"^/metrics(/|$)": "",
    r"^/v1/dispatch/": "dispatch",
    r"^/v1/notifications/": "notifier",
    r"^/v1/cisd(/|$)": "notifier",
}
DEFAULT_SERVICE = "accountability"
STREAM = "/v1/feed/stream"
MAX_BODY = 2 << 20
ANSWER_TIMEOUT = aiohttp.ClientTimeout(sock_connect=1, sock_read=30)
STREAM_TIMEOUT = aiohttp.ClientTimeout(sock_connect=1, sock_read=3600)
CHECK_EVERY, CHECK_TIMEOUT = 0.5, aiohttp.ClientTimeout(total=2)
READY, ANSWERING, SILENT = range(3)
HOP_BY_HOP = {"connection", "expect", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade"}


def service_for(path: str) -> str:
    """Name the service that answers a path, or return "" for a path that is not public."""
    return next((service for pattern, service in ROUTES.items() if re.match(pattern, path)), DEFAULT_SERVICE)


class Proxy:
    def __init__(self, replicas: Mapping[str, list[str]], session: aiohttp.ClientSession) -> None:
        self._session = session
        self._states = {url: READY for urls in replicas.values() for url in urls}
        self._turns = {
            service: itertools.cycle([urls[first:] + urls[:first] for first in range(len(urls))])
            for service, urls in replicas.items()
        }

    async def watch(self) -> None:
        await asyncio.gather(*map(self._watch, self._states))

    async def _watch(self, replica: str) -> None:
        while True:
            try:
                async with self._session.get(f"{replica}/readyz", timeout=CHECK_TIMEOUT) as answer:
                    await answer.read()
                    self._states[replica] = READY if answer.ok else ANSWERING
            except (aiohttp.ClientError, TimeoutError):
                self._states[replica] = SILENT
            await asyncio.sleep(CHECK_EVERY)

    async def forward(self, request: web.Request) -> web.StreamResponse:
        service = service_for(request.path)
        if not service:
            return _problem(404, "unknown", "there is no such route")
        try:
            body = await request.read()
        except web.HTTPRequestEntityTooLarge:
            return _problem(413, "too_large", "the body is larger than 1 MiB")
        for replica in sorted(next(self._turns[service]), key=self._states.__getitem__):
            try:
                answer = await self._ask(replica, request, body)
            except (aiohttp.ClientConnectorError, aiohttp.ConnectionTimeoutError):
                continue
            except aiohttp.ClientError:
                # The replica may have recorded it. Only the client knows whether sending it again is safe.
                if request.method in ("POST", "PATCH"):
                    break
                continue
            async with answer:
                return await _relay(answer, request)
        return _problem(503, "unavailable", "the service did not answer; send it again with the same id")

    async def _ask(self, replica: str, request: web.Request, body: bytes) -> aiohttp.ClientResponse:
        forwarded = [("X-Forwarded-For", request.remote or ""), ("X-Forwarded-Proto", request.scheme)]
        headers = [header for header in _end_to_end(request.headers) if header[0].title() not in dict(forwarded)]
        return await self._session.request(
            request.method,
            URL(replica + request.rel_url.raw_path_qs, encoded=True),
            headers=headers + forwarded,
            data=body or None,
            allow_redirects=False,
            timeout=STREAM_TIMEOUT if request.path == STREAM else ANSWER_TIMEOUT,
        )


async def _relay(answer: aiohttp.ClientResponse, request: web.Request) -> web.StreamResponse:
    response = web.StreamResponse(status=answer.status, headers=_end_to_end(answer.headers))
    try:
        await response.prepare(request)
        async for chunk in answer.content.iter_any():
            await response.write(chunk)
    except (aiohttp.ClientError, ConnectionError):
        # An answer that was cut short must not reach the client looking whole.
        if request.transport:
            request.transport.close()
    return response


def _end_to_end(headers: Mapping[str, str]) -> list[tuple[str, str]]:
    return [(name, value) for name, value in headers.items() if name.lower() not in HOP_BY_HOP]


def _problem(status: int, code: str, detail: str) -> web.Response:
    return web.json_response(
        {"title": HTTPStatus(status).phrase, "status": status, "code": code, "detail": detail},
        status=status,
        content_type="application/problem+json",
        headers={"Retry-After": "1"} if status == 503 else None,
    )


async def serve(port: int, replicas: Mapping[str, list[str]]) -> None:
    async with aiohttp.ClientSession(
        # Idle connections are dropped here well before a service would drop them under a request.
        connector=aiohttp.TCPConnector(limit=0, keepalive_timeout=2),
        cookie_jar=aiohttp.DummyCookieJar(),
        auto_decompress=False,
        skip_auto_headers=("Accept", "Accept-Encoding", "Content-Type", "User-Agent"),
    ) as session:
        proxy = Proxy(replicas, session)
        app = web.Application(client_max_size=MAX_BODY)
        app.router.add_route("*", "/{path:(?s:.*)}", proxy.forward)
        runner = web.AppRunner(app, access_log=None, handler_cancellation=True, auto_decompress=False)
        await runner.setup()
        await web.TCPSite(runner, "127.0.0.1", port, backlog=1024).start()
        await proxy.watch()


if __name__ == "__main__":
    uvloop.run(serve(int(sys.argv[1]), json.loads(sys.argv[2])))
