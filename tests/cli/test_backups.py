"""Encrypted backups, on a Postgres that demands TLS."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest

from fireground.postgres.embedded import EmbeddedPostgres
from infra.cluster.processes import free_port
from tests.harness import Api, Server, fireground


@pytest.fixture(scope="module")
def tls_database():
    """Call it for the URL of a new database, which verifies the server's certificate."""
    with pytest.MonkeyPatch.context() as patch:
        # The commands under test get no such setting, so the server must be the build that they find too.
        patch.delenv("FIREGROUND_POSTGRES_BIN", raising=False)
        yield from on_a_server_with_tls()


def on_a_server_with_tls():
    with tempfile.TemporaryDirectory() as folder, EmbeddedPostgres(Path(folder), free_port()) as postgres:
        if postgres.build.is_bundled:
            pytest.skip("POSTGRES OVER TLS WAS NOT TESTED: install PostgreSQL, since the bundled build has no TLS")
        data = Path(folder, "postgres")
        request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout server.key -out server.crt"
        subprocess.run(request.split(), cwd=data, check=True, capture_output=True)
        shutil.chown(data / "server.key", data.owner())
        (data / "pg_hba.conf").write_text("hostssl all all 127.0.0.1/32 scram-sha-256\n")
        with (data / "postgresql.conf").open("a") as settings:
            settings.write("ssl = on\n")
        postgres.stop()
        address = postgres.start().rpartition("/")[0]

        def create(name):
            with psycopg.connect(postgres.url, autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {name}")
            return f"{address}/{name}?sslmode=verify-full&sslrootcert={data}/server.crt"

        yield create


def test_an_encrypted_backup_opens_only_whole_and_with_its_key(tls_database, tmp_path):
    backup, key, other_key, cut = (tmp_path / name for name in ("backup", "key", "other", "cut"))
    public, _ = (fireground("backup-key", file).stdout.strip() for file in (key, other_key))
    with Server(tmp_path / "log", database_url=tls_database("live")) as server:
        metro = server.admin.enrol()
        fire = metro.open()
        mayday = fire.report("mayday.declared", unit="E1")
        assert "starts with age1" in fireground("backup", backup, "--encrypt-to", "x", **server.settings).stderr
        assert fireground("backup", backup, "--encrypt-to", public, **server.settings).returncode == 0
    assert backup.read_bytes().startswith(b"age-encryption.org/v1") and b"accountability" not in backup.read_bytes()
    assert key.stat().st_mode & 0o777 == 0o600
    cut.write_bytes(backup.read_bytes()[:-1])
    new = tls_database("new")

    for arguments, cause in [
        ([backup], "with --key-file"),
        ([backup, "--key-file", other_key], "for another key"),
        ([cut, "--key-file", key], "it is damaged"),
    ]:
        refused = fireground("restore", *arguments, database_url=new)
        assert (refused.returncode, cause in refused.stderr) == (1, True), refused.stderr
    assert fireground("restore", backup, "--key-file", key, database_url=new).returncode == 0

    with Server(tmp_path / "log", database_url=new) as server:
        assert mayday in fire.seen_by(Api(server.url, metro.key)).timeline()


def test_a_certificate_for_another_name_is_refused_with_its_cause(tls_database):
    url = tls_database("misnamed").replace("@127.0.0.1", "@postgres.example") + "&hostaddr=127.0.0.1"

    refused = fireground("service", "dispatch", "--port", 0, database_url=url)

    assert (refused.returncode, "does not match host name" in refused.stderr) == (1, True)


def test_a_missing_or_cut_off_backup_is_named_and_leaves_nothing(databases, tmp_path):
    cut = tmp_path / "cut"
    cut.write_bytes((Path(__file__).parents[1] / "formats" / "1.dump").read_bytes()[:20_000])

    missing = fireground("restore", tmp_path / "none", "--data", tmp_path / "new")
    damaged = fireground("restore", cut, database_url=databases())

    assert "no such file" in missing.stderr and not (tmp_path / "new").exists()
    assert damaged.returncode == 1 and f"cannot restore {cut}, so nothing was loaded" in damaged.stderr
