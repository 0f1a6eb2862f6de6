"""The cost of a snapshot that changes nothing, which is most of what a CAD sends."""

import random
import time
from statistics import median
from typing import Any

from . import traffic
from .rig import Target

UNITS, CREW = 8, 4
"""The size of a first alarm."""


def snapshot(began: float) -> dict[str, Any]:
    units = [
        {
            "unit": f"S{unit}",
            "kind": "engine",
            "members": [{"id": f"S{unit}-{seat}", "name": f"Member {unit}-{seat}"} for seat in range(CREW)],
            "dispatched_at": began,
            "en_route_at": began + 60,
            "on_scene_at": began + 300 + unit,
        }
        for unit in range(UNITS)
    ]
    return {"type": "structure_fire", "address": "12 Mill Lane", "channel": "SNAPSHOT", "units": units}


async def unchanged_snapshot_and_report(target: Target, turns: int = 20, each: int = 50) -> tuple[float, float]:
    """Return the median times of an unchanged snapshot with a new `as_of` and of a routine report, sent in turns."""
    path, same, chance = "/v1/cad/incidents/snapshots", snapshot(time.time() - 600), random.Random(0)
    snapshots, reports = [], []
    async with target.line() as line:
        await line.send("PUT", path, same)
        for _ in range(turns):
            await target.caught_up()
            sent = [await line.timed("PUT", path, same | {"as_of": time.time()}) for _ in range(each)]
            snapshots += sent
            reports += [await line.timed("POST", f"{traffic.path(0)}/events", traffic.routine(0, chance)) for _ in sent]
        if b'"events":[]' not in await line.send("PUT", path, same):
            raise RuntimeError("the repeated snapshot changed something")
    return median(snapshots), median(reports)
