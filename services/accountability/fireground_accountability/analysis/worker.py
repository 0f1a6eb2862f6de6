"""Long work on an incident's events, in a process of its own, so that no mayday waits for it."""

import asyncio
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from fireground_contracts.events import parse_event
from fireground_contracts.problems import Unavailable

SMALL = 200_000
"""The most characters of events, about 300 events, that a thread gets through sooner than a process starts."""
TIMEOUT_SECONDS = 300
_one_at_a_time = asyncio.Semaphore()


async def run_in_worker(
    bodies: Sequence[str], work: Callable[..., bytes], *arguments: Any, then: Callable[[bytes], bytes] | None = None
) -> bytes:
    """Parse the events and run `work(events, *arguments)`: in a thread if they are few, and otherwise in a process.

    `then` is applied to the result. It gets a second process, because Python does not give back the memory that the
    events took until their process ends.
    """
    if sum(map(len, bodies)) > SMALL:
        return await run_in_process(_work, bodies, work, arguments, then=then)
    made = await asyncio.to_thread(_work, bodies, work, arguments)
    return await asyncio.to_thread(then, made) if then else made


async def run_in_process(
    work: Callable[..., bytes], *arguments: Any, then: Callable[[bytes], bytes] | None = None
) -> bytes:
    """Run `work(*arguments)` in a new process, and `then` on its result in another."""
    try:
        async with asyncio.timeout(TIMEOUT_SECONDS), _one_at_a_time:
            made = await _call_in_process(work, *arguments)
            return await _call_in_process(then, made) if then else made
    except TimeoutError:
        raise Unavailable("too many reports are being made; ask again later") from None


async def _call_in_process(work: Callable[..., bytes], *arguments: Any) -> bytes:
    pipe = asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", __name__, stdin=pipe, stdout=pipe, stderr=pipe
    )
    try:
        made, complaint = await process.communicate(pickle.dumps((work, arguments)))
    finally:
        with suppress(ProcessLookupError):
            process.kill()
    if process.returncode:
        raise RuntimeError(
            f"the report's process ended with {process.returncode}: {complaint.decode(errors='replace')[-2000:]}"
        )
    return made


def _work(bodies: Sequence[str], work: Callable[..., bytes], arguments: Sequence[Any]) -> bytes:
    return work([parse_event(body.encode()) for body in bodies], *arguments)


if __name__ == "__main__":
    os.nice(5)
    with suppress(OSError):  # If memory runs out, Linux should end this process and not the service.
        Path("/proc/self/oom_score_adj").write_text("1000")
    function, given = pickle.load(sys.stdin.buffer)
    sys.stdout.buffer.write(function(*given))
