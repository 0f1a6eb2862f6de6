import os

import pytest
from hypothesis import settings

from infra.cluster.topology import Cluster

pytest.register_assert_rewrite("tests.harness")
from tests.harness import Api, Server, faults_in  # noqa: E402

pytest_plugins = ["tests.backends"]
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def server(databases, tmp_path_factory):
    """One server for the whole run. Tests keep apart by each having agencies of their own."""
    with Server(tmp_path_factory.mktemp("server") / "log", database_url=databases()) as server:
        yield server
    assert server.faults() == []


@pytest.fixture
def metro(server):
    """A new agency on the allegany-county profile, with a key that has every role but cisd."""
    return server.admin.enrol()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes a whole folder, and all that needs Kafka, so that each server is started once."""
    for item in items:
        needs_kafka = "kafka_brokers" in item.fixturenames or item.get_closest_marker("kafka")
        item.add_marker(pytest.mark.xdist_group("kafka" if needs_kafka else item.path.parent.name))


@pytest.hookimpl(trylast=True)
def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("NO_SKIPS is set, so a skipped test is a failure", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def cluster(databases, kafka_brokers, tmp_path_factory):
    """Two replicas of each service behind the proxy, on real Kafka. Its `admin` is a client with the admin key."""
    settings = {"FIREGROUND_KAFKA_PREFIX": "shared", "FIREGROUND_WEBHOOK_ALLOW": "127.0.0.0/8"}
    folder = tmp_path_factory.mktemp("cluster")
    with Cluster(folder, replicas=2, env=settings, database_url=databases(), kafka_brokers=kafka_brokers) as cluster:
        cluster.admin = Api(cluster.url, cluster.admin_key)
        yield cluster
    assert [line for log in cluster.logs.iterdir() for line in faults_in(log)] == []
