"""Apache Kafka without Docker: KRaft nodes on loopback, run from the jars that Maven resolves."""

import base64
import fcntl
import hashlib
import json
import os
import re
import shutil
import subprocess
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Self

from infra.cluster.processes import ClusterError, Process, free_port, start_together, stop_together

POM = Path(__file__).with_name("pom.xml")
LOGGING = Path(__file__).with_name("log4j2.properties")
COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
Settings = dict[str, object]
STARTED = b"Kafka Server started"


def jar_cache() -> Path:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache / "fireground" / f"kafka-{hashlib.sha256(POM.read_bytes()).hexdigest()[:12]}"


def missing_tool() -> str | None:
    """Name what has to be installed before Kafka can run here, if anything."""
    said = shutil.which("java") and subprocess.run(["java", "-version"], capture_output=True, text=True).stderr
    version = re.search(r'version "(\d+)', said or "")
    if not version or int(version[1]) < 17:
        return "Java 17 or later"
    if not jar_cache().exists() and not shutil.which("mvn"):
        return "Maven"
    return None


def jars() -> Path:
    """Return the folder of Kafka's jars, and fetch them if this is their first use."""
    if tool := missing_tool():
        raise ClusterError(f"running Kafka without Docker needs {tool}; install it and try again")
    cache = jar_cache()
    cache.parent.mkdir(parents=True, exist_ok=True)
    with cache.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not cache.exists():
            draft = cache.with_suffix(".partial")
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            shutil.copy(POM, draft)
            command = ["mvn", "-B", "-q", COPY_JARS, "-DincludeScope=runtime", "-DoutputDirectory=libs"]
            maven = subprocess.run(command, cwd=draft, capture_output=True, text=True)
            if maven.returncode:
                raise ClusterError(f"Maven could not fetch Kafka:\n{(maven.stdout + maven.stderr)[-2000:]}")
            draft.rename(cache)
    return cache / "libs"


class Broker(Process):
    """One node, both broker and controller."""

    def __init__(self, folder: Path, node: int, cluster_id: str, settings: Settings) -> None:
        self.data = folder / f"data-{node}"
        self._config = folder / f"kafka-{node}.properties"
        self._cluster_id = cluster_id
        self._log_start = 0
        self._java = ["java", "-Xms64m", "-Xmx384m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"]
        self._java += [f"-Dlog4j2.configurationFile={LOGGING.as_uri()}", "-cp", f"{jars()}/*"]
        # A properties file is Latin-1 with the escapes that JSON has.
        settings = settings | {"node.id": node, "log.dirs": json.dumps(str(self.data))[1:-1]}
        self._config.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
        super().__init__(f"kafka-{node}", [*self._java, "kafka.Kafka", str(self._config)], folder / f"kafka-{node}.log")

    def start(self, wait: bool = True) -> None:
        if not self.running:
            self._format()
            self._log_start = self.log.stat().st_size if self.log.exists() else 0
        super().start(wait)

    def ready(self) -> bool:
        return self.running and STARTED in self.log.read_bytes()[self._log_start :]

    def wipe(self) -> None:
        """Kill the node and lose its disk."""
        self.kill()
        shutil.rmtree(self.data, ignore_errors=True)

    def _format(self) -> None:
        if (self.data / "meta.properties").exists():
            return
        command = ["kafka.tools.StorageTool", "format", f"--cluster-id={self._cluster_id}", "-c", str(self._config)]
        tool = subprocess.run([*self._java, *command], capture_output=True, text=True)
        if tool.returncode:
            raise ClusterError(f"{self.name} could not format {self.data}:\n{tool.stdout}{tool.stderr}")


class Kafka:
    """A cluster of one node or three. A node of three is ready only once a second one runs: see `start`."""

    def __init__(self, folder: Path, nodes: int = 1, amend: Callable[[Settings], Settings] = dict) -> None:
        """`amend` is given each node's settings, and returns those that it starts with."""
        if nodes not in (1, 3):
            raise ClusterError(f"Kafka runs here with 1 broker or 3, not {nodes}")
        folder = folder.resolve()
        if "," in str(folder):
            raise ClusterError(f"Kafka cannot keep its data under a path with a comma: {folder}")
        folder.mkdir(parents=True, exist_ok=True)
        cluster_id = _identity(folder, nodes)
        ports = {node: (free_port(), free_port()) for node in range(1, nodes + 1)}
        shared = _settings(nodes) | {
            "controller.quorum.voters": ",".join(f"{node}@127.0.0.1:{port}" for node, (_, port) in ports.items())
        }
        self.bootstrap = ",".join(f"127.0.0.1:{port}" for port, _ in ports.values())
        self.brokers = [
            Broker(folder, node, cluster_id, amend(shared | _listeners(*listening)))
            for node, listening in ports.items()
        ]

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        """Start every node that is not running, and wait for all."""
        start_together(self.brokers)

    def stop(self) -> None:
        # The last nodes of three have no quorum left, and would wait minutes for one before they stop.
        stop_together(self.brokers, grace=5)

    def kill(self) -> None:
        for broker in self.brokers:
            broker.kill()

    def wipe(self) -> None:
        for broker in self.brokers:
            broker.wipe()


def _identity(folder: Path, nodes: int) -> str:
    record = folder / "cluster.json"
    if not record.exists():
        cluster_id = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
        record.write_text(json.dumps({"id": cluster_id, "nodes": nodes}))
    known = json.loads(record.read_text())
    if known["nodes"] != nodes:
        raise ClusterError(f"{folder} was made for {known['nodes']} broker(s), not {nodes}; choose another folder")
    return str(known["id"])


def _listeners(broker_port: int, controller_port: int) -> Settings:
    return {
        "listeners": f"PLAINTEXT://127.0.0.1:{broker_port},CONTROLLER://127.0.0.1:{controller_port}",
        "advertised.listeners": f"PLAINTEXT://127.0.0.1:{broker_port}",
    }


def _settings(nodes: int) -> Settings:
    return {
        "process.roles": "broker,controller",
        "controller.listener.names": "CONTROLLER",
        "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT",
        "auto.create.topics.enable": "false",
        "default.replication.factor": nodes,
        "min.insync.replicas": nodes // 2 + 1,
        "offsets.topic.replication.factor": nodes,
        "offsets.topic.num.partitions": 3,
        "group.initial.rebalance.delay.ms": 0,
        "broker.heartbeat.interval.ms": 500,
        "broker.session.timeout.ms": 4000,
        "log.cleaner.dedupe.buffer.size": 8 << 20,
        "num.network.threads": 2,
        "num.io.threads": 4,
    }
