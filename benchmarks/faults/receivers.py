"""Two webhook receivers on loopback, which write down every call. One of them can be made to hang."""

import asyncio
import threading
import time
from collections.abc import Coroutine
from functools import partial
from typing import Any, Self

from aiohttp import web

from .checker.evidence import Call


class Receivers:
    def __init__(self) -> None:
        self.calls: list[Call] = []
        self.subscriptions: dict[tuple[str, bool], str] = {}
        """By agency, and whether it is at the receiver that hangs."""
        self.hanging = False
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._runners: dict[bool, web.AppRunner] = {}

    def __enter__(self) -> Self:
        self._thread.start()
        for hangs in (False, True):
            self._wait_for(self._listen(hangs))
        return self

    def __exit__(self, *_: object) -> None:
        self.hanging = False
        for runner in self._runners.values():
            self._wait_for(runner.cleanup())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def url(self, agency: str, hangs: bool) -> str:
        return f"http://127.0.0.1:{self._runners[hangs].addresses[0][1]}/{agency}"

    def _wait_for(self, work: Coroutine[Any, Any, None]) -> None:
        asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _listen(self, hangs: bool) -> None:
        app = web.Application()
        app.router.add_post("/{agency}", partial(self._receive, hangs))
        self._runners[hangs] = web.AppRunner(app, access_log=None, shutdown_timeout=1)
        await self._runners[hangs].setup()
        await web.TCPSite(self._runners[hangs], "127.0.0.1", 0).start()

    async def _receive(self, hangs: bool, request: web.Request) -> web.Response:
        """A call that hung is never taken, so it has to come again."""
        try:
            body = (await request.read()).decode()
        except ConnectionError:
            return web.Response(status=400)  # Its sender was killed halfway.
        subscription, answers = self.subscriptions[request.match_info["agency"], hangs], not (hangs and self.hanging)
        self.calls.append(Call(subscription, request.headers["webhook-id"], body, time.time(), answers))
        while not answers and self.hanging:  # noqa: ASYNC110
            await asyncio.sleep(0.1)
        return web.Response(status=204 if answers else 500)
