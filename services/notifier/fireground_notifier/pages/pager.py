"""Sends e-mail, SMS and push through Apprise, which runs in a process of its own: see `pager_process.py`."""

import asyncio
import os
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from contextlib import suppress
from itertools import count
from typing import Any

import orjson

from fireground_contracts.problems import Invalid, Unavailable

from ..domain.addresses import Networks
from ..domain.delivery import AttemptResult

TIMEOUT_SECONDS = 60


class Pager:
    def __init__(self, allowed: Networks) -> None:
        self._allowed = allowed
        self._process: Process | None = None
        self._listening: asyncio.Task[None] | None = None
        self._starting = asyncio.Lock()
        self._numbers = count()
        self._asked: dict[int, asyncio.Future[dict[str, Any] | None]] = {}

    async def check(self, url: str) -> str:
        """Check a URL without sending anything, and return its kind: `email`, `sms` or `push`."""
        answer = await self._ask(url=url)
        if answer is None:
            raise Unavailable("the pager did not answer, so nothing was saved; send it again")
        if answer["reason"]:
            raise Invalid(f"url: {answer['reason']}", field="url")
        return str(answer["via"])

    async def page(
        self, url: str, title: str, body: str, wake: bool = False, reached: list[str] | None = None
    ) -> AttemptResult:
        """Send a page to the addressees who are not `reached` yet. With `wake`, it has a priority that wakes people."""
        answer = await self._ask(url=url, title=title, body=body, wake=wake, reached=reached or [])
        if answer is None:
            return AttemptResult("the pager did not answer")
        return AttemptResult(answer["reason"], is_final=answer["is_final"], reached=answer.get("reached"))

    async def start(self) -> Process:
        async with self._starting:
            if self._process is None:
                self._process = await asyncio.create_subprocess_exec(
                    *(sys.executable, "-P", "-m", f"{__package__}.pager_process", *map(str, self._allowed)),
                    stdin=PIPE,
                    stdout=PIPE,
                    stderr=DEVNULL,
                    env=_environment(),
                    start_new_session=True,
                )
                self._listening = asyncio.create_task(self._listen(self._process))
            return self._process

    async def close(self) -> None:
        if self._process and self._listening:
            with suppress(ProcessLookupError):
                self._process.kill()
            await self._listening

    async def _ask(self, **request: object) -> dict[str, Any] | None:
        process, number = await self.start(), next(self._numbers)
        assert process.stdin
        self._asked[number] = asyncio.get_running_loop().create_future()
        try:
            process.stdin.write(orjson.dumps({"number": number, **request}) + b"\n")
            return await asyncio.wait_for(self._asked[number], TIMEOUT_SECONDS)
        except (OSError, RuntimeError):
            return None
        finally:
            del self._asked[number]

    async def _listen(self, process: Process) -> None:
        assert process.stdout
        async for line in process.stdout:
            answer = orjson.loads(line)
            if (asked := self._asked.get(answer["number"])) and not asked.done():
                asked.set_result(answer)
        self._process = None
        for asked in self._asked.values():
            if not asked.done():
                asked.set_result(None)
        await process.wait()


def _environment() -> dict[str, str]:
    """Leave out the server's secrets, any proxy that would hide the real address, and the account's `.netrc`."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("FIREGROUND_", "PG"))}
    return kept | {"no_proxy": "*", "NO_PROXY": "*", "NETRC": os.devnull}
