"""Rates and latencies."""

import asyncio
import itertools
import random
import time
from contextlib import suppress
from statistics import median

import psutil

from . import traffic
from .rig import Target
from .wire import Pager

CONNECTIONS, FIRES = 32, 64
_fires = itertools.count(1000)


async def open_fires(target: Target) -> None:
    async with target.line() as line:
        for fire in range(FIRES):
            await line.send("POST", f"{traffic.path(fire)}/events", traffic.arrival(fire))


async def rate(target: Target, seconds: float, batch: int = 1, pace: float | None = None) -> float:
    """Reports a second, with the clock running until every consumer has caught up. `pace` holds them to a rate."""
    began, sent = time.perf_counter(), 0

    async def client(number: int) -> None:
        nonlocal sent
        chance = random.Random(number)
        async with target.line() as line:
            for turn in itertools.count():
                if pace:
                    await asyncio.sleep(began + (turn * CONNECTIONS + number) / pace - time.perf_counter())
                if time.perf_counter() - began > seconds:
                    return
                fire = chance.randrange(FIRES)
                reports = [traffic.routine(fire, chance) for _ in range(batch)]
                await line.send("POST", f"{traffic.path(fire)}/events", reports if batch > 1 else reports[0])
                sent += batch

    await asyncio.gather(*map(client, range(CONNECTIONS)))
    await target.caught_up()
    return sent / (time.perf_counter() - began)


async def mayday_to_webhook(target: Target, pager: Pager, count: int, pause: float = 0.25) -> list[float]:
    """Each is the first mayday of its own fire, which sets off the whole SOP. Pauses let its check-ins settle."""
    delays = []
    async with target.line() as line:
        for fire in itertools.islice(_fires, count):
            events = f"{traffic.path(fire)}/events"
            await line.send("POST", events, traffic.arrival(fire))
            await asyncio.sleep(pause)
            began = time.perf_counter()
            await line.send("POST", events, traffic.mayday(fire))
            delays.append(await asyncio.wait_for(pager.heard[f"bench:{fire}"], 30) - began)
            await line.send("POST", events, [*traffic.ending(fire), traffic.report("incident.closed", confirmed=True)])
            await asyncio.sleep(pause)
    return delays


async def idle_mayday_and_round_trip(product: Target, plain: Target, pager: Pager) -> tuple[float, float]:
    """Two medians, sampled in turns, because a machine's speed drifts within a minute.

    The round trips go one after another on one connection, which is the quickest that the plain insert can be.
    """
    chance, delays, trips = random.Random(0), [], []
    for _ in range(20):
        delays += await mayday_to_webhook(product, pager, 5)
        async with plain.line() as line:
            for _ in range(200):
                trips.append(await line.timed("POST", f"{traffic.path(0)}/events", traffic.routine(0, chance)))
    return median(delays), median(trips)


async def long_and_short(target: Target) -> tuple[float, float]:
    """A write to an incident of 20,000 events, and to one of 2,000, in turns."""
    chance, sizes = random.Random(0), {next(_fires): 20_000, next(_fires): 2_000}
    times: dict[int, list[float]] = {fire: [] for fire in sizes}
    async with target.line() as line:
        for fire, size in sizes.items():
            await line.send("POST", f"{traffic.path(fire)}/events", traffic.arrival(fire))
            for _ in range(size // 500):
                await line.send(
                    "POST", f"{traffic.path(fire)}/events", [traffic.routine(fire, chance) for _ in range(500)]
                )
        await target.caught_up()
        for fire in list(sizes) * 300:
            times[fire].append(await line.timed("POST", f"{traffic.path(fire)}/events", traffic.routine(fire, chance)))
    long, short = map(median, times.values())
    return long, short


async def fill(target: Target, events: int, fires: list[int]) -> None:
    """Whole fires, through the API, until this many events are stored."""

    async def client(count: int) -> None:
        async with target.line() as line:
            for fire in itertools.islice(_fires, count):
                await line.send("POST", f"{traffic.path(fire)}/events", traffic.whole_fire(fire, random.Random(fire)))
                fires.append(fire)

    while (lacking := events - target.events()) > 0:
        await asyncio.gather(*(client(min(lacking // 1000 + 1, 25)) for _ in range(4)))
        await target.caught_up()


async def reads(targets: list[Target], paths: list[list[str]]) -> list[float]:
    """The median time of each target's paths, taken in turns."""
    times: list[list[float]] = [[] for _ in targets]
    async with targets[0].line() as first, targets[1].line() as second:
        for pair in zip(*paths, strict=True):
            for taken, line, path in zip(times, (first, second), pair, strict=True):
                taken.append(await line.timed("GET", path))
    return [median(taken) for taken in times]


async def pdf_memory(target: Target, server: psutil.Process) -> float:
    """Return the most megabytes that the server's workers hold together, for a PDF of 20,000 events."""
    fire, chance, most = next(_fires), random.Random(0), 0
    async with target.line() as line:
        await line.send("POST", f"{traffic.path(fire)}/events", traffic.arrival(fire))
        for _ in range(40):
            await line.send("POST", f"{traffic.path(fire)}/events", [traffic.routine(fire, chance) for _ in range(500)])
        making = asyncio.create_task(line.send("GET", f"{traffic.path(fire)}/analysis?format=pdf"))
        while not making.done():
            with suppress(psutil.NoSuchProcess):
                most = max(most, sum(child.memory_info().rss for child in server.children(recursive=True)))
            await asyncio.sleep(0.02)
        await making
    return most / 1e6
