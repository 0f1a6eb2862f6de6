"""Watches what an operator would: each replica's health checks, the board's banner, and a real Prometheus's alerts."""

import json
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import httpx
import psutil
import yaml

from infra.cluster.processes import Process, free_port
from infra.cluster.topology import Cluster, Server

from .checker.evidence import BOARD, HEALTH, Alarm, Usage
from .load import client

PROMETHEUS = Path(__file__).parents[2] / "infra/prometheus"
LOOKS_EVERY = 0.5


class Watch:
    def __init__(self, cluster: Cluster) -> None:
        self.alarms: list[Alarm] = []
        self.usage: list[Usage] = []
        self._cluster, self._ending = cluster, threading.Event()
        self._raised: dict[str, set[str]] = {}
        """By watcher, the signals that it saw raised when it last looked."""

    @property
    def raised(self) -> set[str]:
        return set().union(*list(self._raised.values()))

    @contextmanager
    def running(self, incident: str) -> Iterator[None]:
        """`incident` is the one whose board is watched."""
        cluster, port = self._cluster, free_port()
        prometheus = self._prometheus(port)
        watchers = {
            "board": (cluster.url, partial(_board, incident)),
            "prometheus": (f"http://127.0.0.1:{port}", _alerts),
            **{server.name: (server.url, partial(self._replica, server)) for server in cluster.servers},
        }
        threads = [threading.Thread(target=self._watch, args=(name, *how)) for name, how in watchers.items()]
        try:
            prometheus.start()
            for thread in threads:
                thread.start()
            yield
        finally:
            self._ending.set()
            prometheus.kill()
            for thread in filter(threading.Thread.is_alive, threads):
                thread.join()

    def _watch(self, name: str, url: str, look: Callable[[httpx.Client], set[str]]) -> None:
        with client(url, self._cluster.admin_key, timeout=6) as api:
            while not self._ending.wait(LOOKS_EVERY):
                self._raised[name] = look(api)
                self.alarms += [Alarm(time.time(), signal) for signal in self._raised[name]]

    def _replica(self, server: Server, api: httpx.Client) -> set[str]:
        with suppress(psutil.Error):
            if pid := server.pid:
                used = psutil.Process(pid)
                self.usage.append(
                    Usage(time.time(), server.name, used.num_threads(), used.num_fds(), used.memory_info().rss)
                )
        with suppress(httpx.TransportError):
            if api.get("/readyz").is_success and api.get("/healthz").is_success:
                return set()
        return {HEALTH}

    def _prometheus(self, port: int) -> Process:
        """Prometheus has the shipped intervals and rules, with fixed addresses in place of Docker's DNS."""
        config = yaml.safe_load((PROMETHEUS / "prometheus.yml").read_text())
        config["rule_files"] = [str(PROMETHEUS / "alerts.yml")]
        config["scrape_configs"] = [
            {"job_name": name, "static_configs": [{"targets": [one.url.removeprefix("http://") for one in servers]}]}
            for name, servers in self._cluster.replicas.items()
        ]
        folder = self._cluster.folder
        (folder / "prometheus.yml").write_text(json.dumps(config))
        options = [f"--config.file={folder}/prometheus.yml", f"--storage.tsdb.path={folder}/prometheus"]
        return Process(
            "prometheus", ["prometheus", *options, f"--web.listen-address=127.0.0.1:{port}"], folder / "prometheus.log"
        )


def _board(incident: str, api: httpx.Client) -> set[str]:
    """The page shows a banner for a board with `stalled`, and another for a board that it cannot get."""
    with suppress(httpx.TransportError):
        if (board := api.get(f"/v1/incidents/{incident}")).is_success and not board.json()["stalled"]:
            return set()
    return {BOARD}


def _alerts(api: httpx.Client) -> set[str]:
    with suppress(httpx.HTTPError):
        alerts = api.get("/api/v1/alerts").raise_for_status().json()["data"]["alerts"]
        return {alert["labels"]["alertname"] for alert in alerts if alert["state"] == "firing"}
    return set()
