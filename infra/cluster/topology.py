"""Postgres, Kafka, replicas of the three services and the proxy, started in order and stopped in reverse."""

import json
import os
import secrets
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Self

import httpx

from fireground.postgres.embedded import EmbeddedPostgres
from infra.cluster.kafka import Kafka
from infra.cluster.processes import ClusterError, Process, free_port, port_is_free, start_together, stop_together

SERVICES = ("accountability", "dispatch", "notifier")
FIREGROUND = Path(sys.executable).with_name("fireground")


class Server(Process):
    """A process that is ready when its /readyz says so."""

    def __init__(
        self, name: str, command: list[str], port: int, logs: Path, env: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(name, command, logs / f"{name}.log", env)
        self.url = f"http://127.0.0.1:{port}"

    def ready(self) -> bool:
        try:
            # Plain HTTP: `verify` would only load every root certificate at each probe.
            return httpx.get(f"{self.url}/readyz", timeout=2, trust_env=False, verify=False).is_success
        except httpx.TransportError:
            return False


def proxy_server(replicas: Mapping[str, list[str]], port: int, logs: Path) -> Server:
    # -P keeps the script's folder off the import path, where kafka.py would hide the package of that name.
    command = [sys.executable, "-P", str(Path(__file__).with_name("proxy.py")), str(port), json.dumps(replicas)]
    return Server("proxy", command, port, logs)


class Cluster:
    """The regional topology on loopback. The services' FIREGROUND_* settings come from `env` alone.

    Once entered, each part can be broken: `replica("dispatch", 1).freeze()` or `kafka.brokers[0].kill()`.
    A part that is started again keeps its address and its log file.
    """

    def __init__(
        self,
        folder: Path,
        replicas: int = 1,
        brokers: int = 1,
        env: Mapping[str, str] | None = None,
        database_url: str | None = None,
        kafka_brokers: str | None = None,
        port: int | None = None,
        program: Path = FIREGROUND,
    ) -> None:
        if replicas < 1:
            raise ClusterError(f"each service needs at least 1 replica, not {replicas}")
        self.folder = folder.resolve()
        self.logs = self.folder / "logs"
        self._env = dict(env or {})
        self.database_url = database_url or self._env.get("FIREGROUND_DATABASE_URL", "")
        self.kafka_brokers = kafka_brokers or self._env.get("FIREGROUND_KAFKA_BROKERS", "")
        self.admin_key = self._env.get("FIREGROUND_ADMIN_KEY", "")
        self.replicas: dict[str, list[Server]] = {}
        self._replica_count, self._program = replicas, program
        self._broker_count = brokers
        self._port = port or free_port()
        self.url = f"http://127.0.0.1:{self._port}"
        self._kafka: Kafka | None = None
        self._started = ExitStack()

    def __enter__(self) -> Self:
        if not port_is_free(self._port):
            raise ClusterError(f"port {self._port} is in use; choose another")
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with ExitStack() as started:
            if not self.database_url:
                self.database_url = started.enter_context(EmbeddedPostgres(self.folder)).url
            if not self.kafka_brokers:
                self._kafka = started.enter_context(Kafka(self.folder / "kafka", self._broker_count))
                self.kafka_brokers = self._kafka.bootstrap
            self.admin_key = self.admin_key or self._kept_admin_key()
            self.replicas = {name: [self._replica(name, n) for n in range(self._replica_count)] for name in SERVICES}
            started.callback(stop_together, self.servers)
            start_together(self.servers)
            urls = {name: [server.url for server in replicas] for name, replicas in self.replicas.items()}
            self.proxy = proxy_server(urls, self._port, self.logs)
            started.callback(self.proxy.kill)
            self.proxy.start()
            self._started = started.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._started.close()

    def replica(self, service: str, index: int = 0) -> Server:
        return self.replicas[service][index]

    @property
    def servers(self) -> list[Server]:
        return [server for replicas in self.replicas.values() for server in replicas]

    @property
    def kafka(self) -> Kafka:
        if self._kafka is None:
            raise ClusterError("this cluster did not start its own Kafka")
        return self._kafka

    def _kept_admin_key(self) -> str:
        kept = self.folder / "admin-key"
        kept.touch(mode=0o600)
        if not kept.read_text():
            kept.write_text(secrets.token_hex(24))
        return kept.read_text().strip()

    def _replica(self, service: str, index: int) -> Server:
        env = {name: value for name, value in os.environ.items() if not name.startswith("FIREGROUND_")}
        env["FIREGROUND_KAFKA_REPLICATION"] = str(min(3, len(self.kafka_brokers.split(","))))
        env |= self._env | {
            "FIREGROUND_DATABASE_URL": self.database_url,
            "FIREGROUND_KAFKA_BROKERS": self.kafka_brokers,
            "FIREGROUND_ADMIN_KEY": self.admin_key,
        }
        port = free_port()
        command = [str(self._program), "service", service, "--host", "127.0.0.1", "--port", str(port)]
        return Server(f"{service}-{index}", command, port, self.logs, env)
