"""`make bench`: the product against two baselines, in one run on one durable Postgres. Only the ratios carry over."""

import argparse
import asyncio
import os
import random
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple

import orjson
import psutil
import uvloop

from benchmarks.speed.snapshots import unchanged_snapshot_and_report
from fireground.postgres.embedded import EmbeddedPostgres
from infra.cluster.topology import FIREGROUND, Cluster

from . import crowds, measures, traffic
from .rig import SETTINGS, Rig, Target, enrol
from .wire import Line, Pager

ROUNDS, SECONDS = 3, 5
ANALYTICS = "/v1/analytics/maydays"


class Figure(NamedTuple):
    measure: str
    ours: float
    yardstick: float
    unit: str
    against: str
    at_least: float = 0
    at_most: float = float("inf")

    @property
    def is_met(self) -> bool:
        return self.at_least <= self.ours / self.yardstick <= self.at_most

    def __str__(self) -> str:
        scale, digits = {"ms": (1000, 2), "s": (1, 2)}.get(self.unit, (1, 0))
        ours, yardstick = (f"{value * scale:,.{digits}f} {self.unit}" for value in (self.ours, self.yardstick))
        target = f"at least {self.at_least:g}" if self.at_least else f"at most {self.at_most:g}"
        target = "none" if target == "at most inf" else target
        cells = [self.measure, ours, f"{self.against}: {yardstick}", f"{self.ours / self.yardstick:.2f}", target]
        return f"| {' | '.join(cells)} | {'met' if self.is_met else 'MISSED'} |"


async def embedded(rig: Rig, plain: Target, pager: Pager) -> AsyncIterator[Figure]:
    database = rig.database("embedded")
    with rig.product(database) as server, rig.baseline("event_sourcing") as library:
        product = await enrol(server.url, database, pager.url)
        await measures.open_fires(product)
        idle, trip = await measures.idle_mayday_and_round_trip(product, plain, pager)
        yield Figure("mayday to webhook, median, idle", idle, trip, "ms", "plain round trip", at_most=10)
        runs = [(plain, 1), (library, 1), (product, 1), (product, 100)]
        rounds = [[await measures.rate(target, SECONDS, batch) for target, batch in runs] for _ in range(ROUNDS)]
        inserts, sourced, single, batched = map(median, zip(*rounds, strict=True))
        yield Figure("single reports", single, sourced, "/s", "eventsourcing", at_least=3)
        yield Figure("single reports (the aim)", single, inserts, "/s", "plain insert", at_least=1.2)
        yield Figure("reports in batches of 100", batched, inserts, "/s", "plain insert", at_least=3)
        load = asyncio.create_task(measures.rate(product, 600, pace=single / 2))
        busy = await measures.mayday_to_webhook(product, pager, 300, pause=0.05)
        load.cancel()
        slowest = quantiles(busy, n=100, method="inclusive")[98]
        yield Figure(
            "mayday to webhook, p99, at half the top load", slowest, trip, "ms", "plain round trip", at_most=50
        )
        long, short = await measures.long_and_short(product)
        yield Figure("a write to an incident of 20,000 events", long, short, "ms", "of 2,000", at_most=1.3)
        unchanged, report = await unchanged_snapshot_and_report(product)
        yield Figure("a snapshot of 8 units that changes nothing", unchanged, report, "ms", "one report", at_most=1)
        memory = await measures.pdf_memory(product, psutil.Process(server.pid))
        yield Figure("memory for a PDF of 20,000 events", memory, 400, "MB", "limit", at_most=1)


async def crowded(rig: Rig, pager: Pager) -> AsyncIterator[Figure]:
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 20_000), most_files))
    database = rig.database("crowded")
    with rig.product(database) as server:
        product = await enrol(server.url, database, pager.url)
        async with Line(server.url, SETTINGS["FIREGROUND_ADMIN_KEY"]) as admin:

            async def key_of(agency: str) -> str:
                issued = await admin.send("POST", f"/v1/agencies/{agency}/keys", {"name": "cad", "roles": ["cad"]})
                return str(orjson.loads(issued)["key"])

            await admin.send("PUT", "/v1/agencies/large", {"name": "Large", "profile": "defaults"})
            large, keys = (
                Target(server.url, await key_of("large"), database),
                [await key_of("bench") for _ in range(50)],
            )
        for boards, target in ((500, 1.5), (5000, float("inf"))):
            beside, alone = await crowds.beside_boards(product, keys, boards)
            yield Figure(f"mayday to its board, beside {boards:,} others", beside, alone, "ms", "alone", at_most=target)
        busy, idle = await crowds.beside_a_large_list(large, product)
        yield Figure("mayday's answer, beside 500 air readings for 5,000 people", busy, idle, "ms", "idle", at_most=3)


async def regional(rig: Rig, plain: Target, pager: Pager) -> AsyncIterator[Figure]:
    database = rig.database("regional")
    with Cluster(rig.logs / "cluster", env=SETTINGS, database_url=database) as cluster:
        product = await enrol(
            cluster.replica("accountability").url, database, pager.url, cluster.replica("notifier").url
        )
        # The groups take their partitions, and the broker's JVM compiles its hot paths.
        await measures.open_fires(product)
        await measures.rate(product, 20, pace=200)
        await measures.mayday_to_webhook(product, pager, 20)
        idle, trip = await measures.idle_mayday_and_round_trip(product, plain, pager)
        yield Figure("mayday to webhook through Kafka, median, idle", idle, trip, "ms", "plain round trip", at_most=20)


async def stored(rig: Rig, plain: Target, pager: Pager, events: int) -> AsyncIterator[Figure]:
    large, fires = rig.database("large"), list[int]()
    with rig.product(large) as server:
        key = (product := await enrol(server.url, large, pager.url)).key
        await measures.fill(product, events // 10, fires)
    small, few = rig.database("small", copy_of="large"), list(fires)
    with rig.product(large) as server:
        await measures.fill(Target(server.url, key, large), events, fires)
        memory = psutil.Process(server.pid).memory_info().rss / 1e6
    many, tenth = f"with {events:,} events", f"with {events // 10:,}"
    yield Figure(f"memory after taking {events:,} events", memory, 300, "MB", "limit", at_most=1)

    starts = [
        median(times)
        for times in zip(*([rig.start_up(large), rig.start_up(small)] for _ in range(ROUNDS)), strict=True)
    ]
    yield Figure(f"start-up {many}", starts[0], starts[1], "s", tenth, at_most=1.5)
    with rig.product(large) as one, rig.product(small) as other:
        targets = [Target(one.url, key), Target(other.url, key)]
        samples = [random.Random(0).sample(among, min(len(few), 200)) for among in (fires, few)]
        for name, pattern, limit in (
            ("board", "{}", 1.5),
            ("timeline page", "{}/timeline", 1.5),
            ("analytics", ANALYTICS, 10),
        ):
            times = await measures.reads(
                targets, [[pattern.format(traffic.path(fire)) for fire in sample] for sample in samples]
            )
            yield Figure(f"{name} {many}", times[0], times[1], "ms", tenth, at_most=limit)

    inserts = await measures.rate(plain, SECONDS)
    command = [str(FIREGROUND), "rebuild"]
    said = await asyncio.to_thread(subprocess.check_output, command, env=rig.environment(small), text=True)
    rebuilt = Target("", database=small).events() / float(re.findall(r"in ([\d.]+) s", said)[0])
    yield Figure("events in a rebuild", rebuilt, inserts, "/s", "plain insert", at_least=3)


async def bench(rig: Rig, parts: list[str], events: int) -> bool:
    print(f"{os.cpu_count()} cores, shared by the load, the servers and Postgres.\n")
    print("| Measure | Fireground | Against | Ratio | Target | |\n| --- | --- | --- | --- | --- | --- |")
    figures = []
    with rig.baseline("plain_insert") as plain:
        async with Pager() as pager:
            runs = {
                "embedded": embedded(rig, plain, pager),
                "crowded": crowded(rig, pager),
                "regional": regional(rig, plain, pager),
                "stored": stored(rig, plain, pager, events),
            }
            for part in parts:
                async for figure in runs[part]:
                    print(figure, flush=True)
                    figures.append(figure)
    return all(figure.is_met for figure in figures)


def main() -> int:
    parts = ["embedded", "crowded", "regional", "stored"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--events", type=int, default=1_000_000, help="how many to store, against a tenth as many")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="fireground-bench-") as folder, EmbeddedPostgres(Path(folder)) as postgres:
        return 0 if uvloop.run(bench(Rig(postgres.url, Path(folder)), options.only or parts, options.events)) else 1


if __name__ == "__main__":
    sys.exit(main())
