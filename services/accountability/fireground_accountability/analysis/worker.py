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
"""Characters of events, some 300 of them, that a thread gets through sooner than a process starts."""
PATIENCE = 300
_one_at_a_time = asyncio.Semaphore()


async def run_in_worker(bodies: Sequence[str], work: Callable[..., bytes], *arguments: Any) -> bytes:
    """`work(events, *arguments)`. A process also gives back the memory that typesetting takes."""
    if sum(map(len, bodies)) <= SMALL:
        return await asyncio.to_thread(_work, bodies, work, arguments)
    return await run_in_process(_work, bodies, work, arguments)


async def run_in_process(work: Callable[..., bytes], *arguments: Any) -> bytes:
    """Run `work(*arguments)` in a new process."""
    try:
        async with asyncio.timeout(PATIENCE), _one_at_a_time:
            return await _in_a_process(pickle.dumps((work, arguments)))
    except TimeoutError:
        raise Unavailable("too many reports are being made; ask again later") from None


async def _in_a_process(job: bytes) -> bytes:
    pipe = asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-P", "-m", __name__, stdin=pipe, stdout=pipe, stderr=pipe
    )
    try:
        made, complaint = await process.communicate(job)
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
