"""Real Postgres and real Kafka: containers where Docker answers, else local processes."""

import tempfile
import uuid
from contextlib import closing
from functools import cache
from pathlib import Path

import docker
import psycopg
import pytest

from fireground.postgres.embedded import EmbeddedPostgres
from infra.cluster.kafka import Kafka, missing_tool

POSTGRES_IMAGE = "postgres:16.10-bookworm"
KAFKA_IMAGE = "confluentinc/cp-kafka:7.6.0"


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
        from testcontainers.community.kafka import KafkaContainer

        container = KafkaContainer(KAFKA_IMAGE).with_kraft().with_env("KAFKA_AUTO_CREATE_TOPICS_ENABLE", "false")
        with container:
            yield container.get_bootstrap_server()
    elif tool := missing_tool():
        pytest.skip(f"KAFKA WAS NOT TESTED: start Docker, or install {tool}")
    else:
        with tempfile.TemporaryDirectory(prefix="fireground-test-") as folder, Kafka(Path(folder)) as kafka:
            yield kafka.bootstrap
            kafka.kill()
