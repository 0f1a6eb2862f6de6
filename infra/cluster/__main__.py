"""`make cluster`: run the regional topology until Ctrl-C."""

import os
import signal
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

import typer

from fireground.postgres.programs import PostgresError
from infra.cluster.processes import ClusterError
from infra.cluster.topology import Cluster

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def run(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The proxy's port, on loopback.")] = 8000,
    replicas: Annotated[int, typer.Option(min=1, help="Processes for each service.")] = 1,
    brokers: Annotated[int, typer.Option(help="Kafka brokers: 1 or 3.")] = 1,
    data: Annotated[Path | None, typer.Option(help="Keep the data here. Without it, nothing is kept.")] = None,
) -> None:
    """Run Postgres, Apache Kafka, the three services and a proxy as local processes."""
    for number in STOP_SIGNALS:
        signal.signal(number, _interrupt_once)
    settings = {name: value for name, value in os.environ.items() if name.startswith("FIREGROUND_")}
    print("Starting the cluster; the first start fetches Kafka with Maven ...", flush=True)
    try:
        with suppress(KeyboardInterrupt), ExitStack() as stack:
            folder = data or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fireground-cluster-")))
            cluster = stack.enter_context(Cluster(folder, replicas, brokers, settings, port=port))
            print(f"URL        {cluster.url}")
            print(f"Admin key  {cluster.admin_key}")
            print(f"Brokers    {cluster.kafka_brokers}")
            print(f"Logs       {cluster.logs}")
            for service, servers in cluster.replicas.items():
                print(f"  {service:<15}{' '.join(server.url for server in servers)}")
            print("Ctrl-C stops it" + ("." if data else " and discards its data."), flush=True)
            _report_exits(cluster)
    except (ClusterError, PostgresError, OSError) as error:
        raise SystemExit(f"error: {error}") from None


def _report_exits(cluster: Cluster) -> None:
    living = [cluster.proxy, *cluster.servers]
    while True:
        time.sleep(0.5)
        for server in [server for server in living if not server.running]:
            print(f"{server.name} has exited; see {server.log}", flush=True)
            living.remove(server)


def _interrupt_once(*_: object) -> None:
    # A second Ctrl-C would cut the stopping short, and leave processes behind.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


if __name__ == "__main__":
    typer.run(run)
