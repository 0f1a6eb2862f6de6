"""The embedded server's life: its first start, a kill, a lost database, a rebuild and a stop."""

import re
import tempfile
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from fireground.postgres.embedded import EmbeddedPostgres
from tests.harness import CREW, Api, Server, fireground, soon
from tests.receivers import Receiver
from tests.timelines import broken_chains


def settled(board):
    return board | {"as_of": None, "stalled": None}


def test_a_data_folder_outlives_a_kill_and_has_one_server_at_a_time(tmp_path):
    with tempfile.TemporaryDirectory() as folder:
        with Server(tmp_path / "log", folder, admin_key=None) as server:
            (key,) = re.findall(r"FIREGROUND_KEY=(\S+)", server.log.read_text())
            metro = Api(server.url, key).enrol()
            fire, cursor = metro.open(), metro.ok("GET", "/v1/feed?after=now")["next"]
            fire.report("mayday.declared", (datetime.now(UTC) - timedelta(seconds=9)).isoformat())
            before = fire.timeline()

            server.kill_and_restart()

            fire.wait_for("alert.raised", kind="mayday_unacknowledged"), fire.wait_for("alarm.upgraded")
            after = fire.timeline()
            assert ([event for event in before if event not in after], broken_chains(after)) == ([], [])
            assert len(metro.ok("GET", f"/v1/feed?after={cursor}")["events"]) == len(after) - 1
            postmaster = EmbeddedPostgres(Path(folder)).postmaster()
            hung = [postmaster, *postmaster.children()]
            try:
                for process in hung:
                    with suppress(psutil.NoSuchProcess):
                        process.suspend()
                assert metro.post("/v1/incidents/new/maydays").status_code == 503
            finally:
                for process in hung:
                    with suppress(psutil.NoSuchProcess):
                        process.resume()
            assert server.log.read_text().count("FIREGROUND_KEY") == 1
            assert "in use by another fireground" in fireground("serve", "--data", folder, "--port", 0).stderr
            assert (
                "Is a server running already?" in fireground("serve", "--data", tmp_path, "--port", server.port).stderr
            )

        assert (server.process.returncode, EmbeddedPostgres(Path(folder)).postmaster()) == (0, None)


@pytest.fixture(scope="module")
def own_server(databases, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("own") / "log", database_url=databases(), rate_limit=50) as server:
        yield server


def test_without_postgres_a_write_is_refused_and_afterwards_it_is_taken(own_server, postgres_server):
    fire, name = own_server.admin.enrol().open(), conninfo_to_dict(own_server.database_url)["dbname"]
    with psycopg.connect(postgres_server, autocommit=True) as postgres:
        postgres.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        postgres.execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name])

        refused = fire.send("mayday.declared")
        health = [fire.api.get(path).status_code for path in ("/healthz", "/readyz")]
        postgres.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")

    assert (refused.status_code, refused.json()["code"], refused.headers["retry-after"]) == (503, "unavailable", "1")
    assert health == [200, 503]
    assert fire.report("mayday.declared")["data"]["mayday"] == 1
    fire.wait_for("alarm.upgraded")


def test_the_rate_limit_spares_maydays_and_buttons(own_server):
    metro, other = own_server.admin.enrol(), own_server.admin.enrol()
    fire = metro.open()

    for _ in range(5):
        limited = soon(lambda: [answer for _ in range(100) if (answer := metro.get("/v1/me")).status_code == 429])
        fire.report("mayday.declared"), fire.report("emergency_button.pressed")

    assert limited[0].json()["code"] == "rate_limited"
    assert other.get("/v1/me").status_code == 200


def test_a_rebuild_gives_the_same_projections_and_sends_no_webhook(own_server):
    metro = own_server.admin.enrol("allegany-county", ["TAC2"])
    with Receiver() as cad, psycopg.connect(own_server.database_url, autocommit=True) as database:
        cad.subscribe(metro, "mayday.*")
        fire = metro.open(channel="TAC1")
        fire.report("unit.checked_in", unit="E1", members=CREW)
        fire.report("mayday.declared", member=102), fire.report("mayday.acknowledged")
        cad.wait_for(count=2)
        soon(lambda: len(fire.timeline(type="notification.sent")) == 2)

        def picture():
            tables = ("accountability.incidents", "accountability.whereabouts", "dispatch.incidents")
            rows = [
                database.execute(f"SELECT * FROM {name} WHERE incident = %s", [fire.id]).fetchall() for name in tables
            ]
            return rows, settled(fire.board()), fire.timeline()

        before = picture()
        database.execute("TRUNCATE accountability.incidents, dispatch.incidents")
        assert fireground("rebuild", database_url=own_server.database_url).returncode == 0
        assert picture() == before

        database.execute("DROP TABLE accountability.incidents, dispatch.incidents CASCADE")
        own_server.kill_and_restart()
        assert picture() == before
        fire.report("mayday.terminated", outcome="rescued")
        assert len(cad.wait_for(count=3)) == 3


def test_the_journal_refuses_to_be_edited(own_server):
    with psycopg.connect(own_server.database_url) as database, pytest.raises(psycopg.Error, match="never changed"):
        database.execute("UPDATE accountability.journal SET body = ''")


def test_a_wrong_setting_is_named():
    assert "FIREGROUND_RATE_LIMIT: " in fireground("service", "dispatch", rate_limit="lots").stderr
