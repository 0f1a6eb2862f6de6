"""Real Postgres and real Kafka: containers where Docker answers, else local processes."""

import tempfile
import uuid
from contextlib import closing
from functools import cache
from pathlib import Path

import docker
import psycopg
import pytest
import yaml

from fireground.postgres.embedded import EmbeddedPostgres
from infra.cluster.kafka import Kafka, missing_tool
from infra.cluster.processes import free_port

CONTAINERS = yaml.safe_load((Path(__file__).parents[1] / "docker-compose.yml").read_text())["services"]
POSTGRES_IMAGE, KAFKA = CONTAINERS["postgres"]["image"], CONTAINERS["kafka"]


@cache
def docker_answers():
    try:
        with closing(docker.from_env(timeout=5)) as client:
            return client.ping()
    except (docker.errors.DockerException, OSError):
        return False


@pytest.fixture(scope="session")
def postgres_server():
    """The URL of a Postgres server, as its superuser."""
    if docker_answers():
        from testcontainers.community.postgres import PostgresContainer

        with PostgresContainer(POSTGRES_IMAGE, driver=None).with_command("-c max_connections=200") as container:
            yield container.get_connection_url()
    else:
        # Not under tmp_path: each new pytest run closes that tree again to the account that root's Postgres uses.
        with tempfile.TemporaryDirectory(prefix="fireground-test-") as folder, EmbeddedPostgres(Path(folder)) as server:
            yield server.url


@pytest.fixture(scope="session")
def databases(postgres_server):
    """Call it for the URL of a new, empty database."""
    address, mark, options = postgres_server.partition("?")

    def create():
        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(postgres_server, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{address.rpartition('/')[0]}/{name}{mark}{options}"

    return create


@pytest.fixture(scope="session")
def kafka_brokers():
    """The comma-separated addresses of a Kafka that the whole run shares."""
    if docker_answers():
        from testcontainers.core.container import DockerContainer
        from testcontainers.core.wait_strategies import LogMessageWaitStrategy

        port = free_port()
        settings = KAFKA["environment"] | {"KAFKA_ADVERTISED_LISTENERS": f"PLAINTEXT://127.0.0.1:{port}"}
        # The broker reaches itself at the advertised address, so it listens on that port inside the container too.
        settings["KAFKA_LISTENERS"] = settings["KAFKA_LISTENERS"].replace("9092", str(port))
        container = DockerContainer(KAFKA["image"]).with_envs(**settings).with_bind_ports(port, port)
        with container.waiting_for(LogMessageWaitStrategy("Kafka Server started")):
            yield f"127.0.0.1:{port}"
    elif tool := missing_tool():
        pytest.skip(f"KAFKA WAS NOT TESTED: start Docker, or install {tool}")
    else:
        with tempfile.TemporaryDirectory(prefix="fireground-test-") as folder, Kafka(Path(folder)) as kafka:
            yield kafka.bootstrap
            kafka.kill()
