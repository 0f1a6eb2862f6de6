import os
import shutil
import signal
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from fireground.postgres import programs
from fireground.postgres.embedded import EmbeddedPostgres
from fireground.postgres.programs import SETTING, PostgresError, bundled
from infra.cluster.processes import free_port

OWNER = """
import pathlib, signal, sys
from fireground.postgres.embedded import EmbeddedPostgres
signal.signal(signal.SIGINT, lambda *_: print("interrupted", flush=True))
print(EmbeddedPostgres(pathlib.Path(sys.argv[1])).start(), flush=True)
sys.stdin.read()
"""


def ask(url, query):
    with psycopg.connect(url) as connection:
        return connection.execute(query).fetchone()[0]


@pytest.fixture(scope="module")
def folder():
    """A data folder with an awkward path, under a private parent, that holds one row."""
    with tempfile.TemporaryDirectory() as parent:
        folder = Path(parent, "Station 5's données, " + "long " * 25, "data")
        with EmbeddedPostgres(folder) as postgres, psycopg.connect(postgres.url) as connection:
            connection.execute("CREATE TABLE crews AS SELECT 'Løschzug 🚒' AS unit")
        yield folder


@pytest.fixture
def owner(folder):
    command = [sys.executable, "-c", OWNER, folder]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        process.url = process.stdout.readline().strip()
        yield process
    with EmbeddedPostgres(folder):
        pass


def test_it_is_durable_private_and_gone_once_stopped(folder):
    with EmbeddedPostgres(folder) as postgres:
        sockets = Path(conninfo_to_dict(postgres.url)["host"])
        postmaster = postgres.postmaster()
        settings = ("fsync", "synchronous_commit", "server_encoding", "max_connections", "listen_addresses")

        assert [ask(postgres.url, f"SHOW {name}") for name in settings] == ["on", "on", "UTF8", "200", ""]
        assert stat.S_IMODE(sockets.stat().st_mode) == 0o700
        assert not folder.parents[1].stat().st_mode & stat.S_IRWXO
        assert "Løschzug 🚒".encode() in subprocess.check_output([postgres.build.program("pg_dump"), postgres.url])

    assert not postmaster.is_running()
    assert not sockets.exists()
    assert not postgres.ensure_running()


def test_a_port_needs_the_password(folder):
    with EmbeddedPostgres(folder, free_port()) as postgres:
        assert ask(postgres.url, "SHOW listen_addresses") == "127.0.0.1"
        with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
            psycopg.connect(postgres.url, password="wrong")


def test_a_second_user_of_the_folder_is_told_so_and_disturbs_nothing(folder):
    with EmbeddedPostgres(folder) as first:
        with pytest.raises(PostgresError, match="is in use"):
            EmbeddedPostgres(folder).start()

        assert ask(first.url, "SELECT count(*) FROM crews") == 1


def test_postgres_outlives_ctrl_c_and_a_killed_owner_and_is_taken_over(folder, owner):
    started = ask(owner.url, "SELECT pg_postmaster_start_time()")
    os.killpg(owner.pid, signal.SIGINT)
    assert owner.stdout.readline() == "interrupted\n"
    owner.kill()
    owner.wait()

    with EmbeddedPostgres(folder) as postgres:
        postmaster = postgres.postmaster()
        assert ask(postgres.url, "SELECT pg_postmaster_start_time()") == started

    assert not postmaster.is_running() or postmaster.status() == psutil.STATUS_ZOMBIE


def test_a_commit_survives_the_death_of_both_owner_and_postgres(folder, owner):
    with psycopg.connect(owner.url) as connection:
        connection.execute("CREATE TABLE maydays AS SELECT 'E1' AS unit")
    owner.kill()
    owner.wait()
    EmbeddedPostgres(folder).postmaster().kill()

    with EmbeddedPostgres(folder) as postgres:
        assert ask(postgres.url, "SELECT unit FROM maydays") == "E1"


def test_a_postgres_that_is_ready_on_file_but_does_not_answer_is_not_used(folder, owner):
    owner.kill()
    owner.wait()
    assert EmbeddedPostgres(folder).url_of_running() == owner.url
    socket = Path(conninfo_to_dict(owner.url)["host"], ".s.PGSQL.5432")
    socket.unlink()
    socket.touch()

    assert EmbeddedPostgres(folder).url_of_running() is None
    with EmbeddedPostgres(folder) as postgres:
        assert ask(postgres.url, "SELECT count(*) FROM crews") == 1


def test_a_dead_postgres_comes_back_at_the_same_url(folder):
    with EmbeddedPostgres(folder) as postgres:
        assert not postgres.ensure_running()
        postgres.kill()

        assert postgres.ensure_running()
        assert ask(postgres.url, "SELECT count(*) FROM crews") == 1


def test_a_copy_of_a_running_folder_starts_beside_the_original(folder):
    with EmbeddedPostgres(folder) as original:
        copy = shutil.copytree(folder, folder.with_name("copy"))
        with EmbeddedPostgres(copy) as second:
            assert ask(second.url, "SELECT count(*) FROM crews") == 1

        assert ask(original.url, "SELECT count(*) FROM crews") == 1


def test_another_major_version_is_named(folder):
    old = folder.with_name("old")
    (old / "postgres").mkdir(parents=True)
    (old / "postgres" / "PG_VERSION").write_text("12\n")

    with pytest.raises(PostgresError, match="made by PostgreSQL 12"):
        EmbeddedPostgres(old).start()


def test_a_new_folder_uses_the_systems_postgres_and_an_old_one_keeps_its_major_version(monkeypatch):
    monkeypatch.delenv(SETTING, raising=False)
    with tempfile.TemporaryDirectory() as parent:
        with monkeypatch.context() as no_system:
            no_system.setattr(programs, "SYSTEM_FOLDERS", [])
            no_system.setenv("PATH", "")
            with EmbeddedPostgres(Path(parent, "old")) as postgres:
                assert postgres.build == bundled()

        # This system has a newer version, whose programs do nothing but say so.
        newer = Path(parent, "18", "bin")
        newer.mkdir(parents=True)
        for name in ("postgres", "initdb"):
            (newer / name).write_text("#!/bin/sh\necho 'postgres (PostgreSQL) 18.1'")
        subprocess.run(["chmod", "-R", "a+rx", newer.parent], check=True)
        Path(parent).chmod(0o755)
        monkeypatch.setattr(programs, "SYSTEM_FOLDERS", [f"{parent[1:]}/*/bin", *programs.SYSTEM_FOLDERS])

        assert programs.server_build() == (newer, 18, False)
        for named in ("", str(newer)):
            monkeypatch.setenv(SETTING, named)
            with EmbeddedPostgres(Path(parent, "old")) as postgres:
                assert ask(postgres.url, "SHOW server_version").startswith("16.")


def test_a_named_build_that_will_not_do_is_refused_with_its_cause(folder, tmp_path, monkeypatch):
    monkeypatch.setenv(SETTING, str(tmp_path))
    with pytest.raises(PostgresError, match=f"{SETTING} must .* cannot be run: No such file"):
        EmbeddedPostgres(folder).start()

    (tmp_path / "postgres").write_text("#!/bin/sh\necho 'postgres (PostgreSQL) 12.16'")
    (tmp_path / "postgres").chmod(0o755)
    with pytest.raises(PostgresError, match=r"PostgreSQL 15 to 18, but .* 12\.16"):
        EmbeddedPostgres(folder).start()


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()

    with pytest.raises(PostgresError, match=r"cannot use the data folder .*file/data"):
        EmbeddedPostgres(tmp_path / "file" / "data").start()
