import psycopg
import pytest

from tests.harness import Server
from tests.receivers import Mailbox, Receiver


@pytest.fixture(scope="package")
def server(databases, tmp_path_factory):
    """A server of their own: these tests need a public URL, a proxy that must be ignored, and a narrow allowance."""
    with Receiver() as proxy, pytest.MonkeyPatch.context() as patch:
        server = Server(
            tmp_path_factory.mktemp("notifier") / "log",
            database_url=databases(),
            webhook_allow="127.0.0.1/32",
            public_url="https://fire.example.org/",
        )
        for name in ("http_proxy", "HTTP_PROXY"):
            patch.setenv(name, proxy.url.removesuffix("/hook"))
        for name in ("no_proxy", "NO_PROXY"):
            patch.delenv(name, raising=False)
        with server:
            patch.undo()
            yield server
    assert server.faults() == []
    assert proxy.calls == []


@pytest.fixture
def sql(server):
    with psycopg.connect(server.database_url, autocommit=True) as connection:
        yield connection.execute


@pytest.fixture
def cad():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def mail():
    with Mailbox() as mailbox:
        yield mailbox
