"""How long a mayday takes beside a very large incident, and beside many boards."""

import asyncio
import itertools
import random
import time
from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack
from statistics import median
from typing import Any

from . import traffic
from .rig import Target
from .wire import Line

UNITS, CREW_SIZE, READINGS = 500, 10, 500
_fires = itertools.count(100_000)


async def beside_a_large_list(large: Target, other: Target) -> tuple[float, float]:
    """Time another agency's mayday while lists of air readings go to an incident of 5,000 people, and while none do."""
    events, chance = "/v1/incidents/large/events", random.Random(0)
    people = [f"{unit}-{seat}" for unit in range(UNITS) for seat in range(CREW_SIZE)]
    async with large.line() as line:
        await line.send("POST", events, traffic.report("incident.opened"))
        for unit in range(UNITS):
            members = [{"id": one} for one in people[unit * CREW_SIZE : (unit + 1) * CREW_SIZE]]
            arrival = traffic.report("unit.checked_in", unit=f"U{unit}", members=members)
            await line.send(
                "POST", events, [arrival, traffic.report("unit.assigned", unit=f"U{unit}", assignment="search")]
            )
        await large.caught_up()

        async def send_readings() -> None:
            readings = [
                traffic.report("air.reported", member=one, psi=chance.randrange(1400, 4500))
                for one in chance.sample(people, READINGS)
            ]
            await line.send("POST", events, readings)

        for _ in range(len(people) // READINGS):
            await send_readings()
        idle, busy = [], []
        for _ in range(30):
            idle.append(await _answer_time(other, None, 0))
            busy.append(await _answer_time(other, send_readings, chance.uniform(0.002, 0.06)))
    return median(busy), median(idle)


async def _answer_time(target: Target, beside: Callable[[], Coroutine[Any, Any, None]] | None, after: float) -> float:
    fire = next(_fires)
    events = f"{traffic.path(fire)}/events"
    async with target.line() as line:
        await line.send("POST", events, traffic.arrival(fire))
        await asyncio.sleep(0.3)
        running = asyncio.create_task(beside()) if beside else None
        await asyncio.sleep(after)
        taken = await line.timed("POST", events, traffic.mayday(fire))
        if running:
            await running
        await line.send("POST", events, [*traffic.ending(fire), traffic.report("incident.closed", confirmed=True)])
    return taken


async def beside_boards(target: Target, keys: list[str], boards: int) -> tuple[float, float]:
    """Time a mayday to its own board's live stream beside this many other boards, and beside none."""
    alone = [await _time_to_board(target) for _ in range(20)]
    async with AsyncExitStack() as others:
        for board in range(boards):
            line = await others.enter_async_context(Line(target.url, keys[board % len(keys)]))
            await line.listen(f"/v1/feed/stream?incident=bench:OTHER{board}")
        crowded = [await _time_to_board(target) for _ in range(40)]
    await asyncio.sleep(1)
    return median(crowded), median(alone + [await _time_to_board(target) for _ in range(20)])


async def _time_to_board(target: Target) -> float:
    fire = next(_fires)
    events = f"{traffic.path(fire)}/events"
    async with target.line() as line, target.line() as board:
        await line.send("POST", events, traffic.arrival(fire))
        await board.listen(f"/v1/feed/stream?incident=bench:{fire}")
        await asyncio.sleep(0.25)
        began = time.perf_counter()
        sending = asyncio.create_task(line.send("POST", events, traffic.mayday(fire)))
        await board.hear(b'"type":"mayday.declared"')
        taken = time.perf_counter() - began
        await sending
        await line.send("POST", events, [*traffic.ending(fire), traffic.report("incident.closed", confirmed=True)])
    return taken
