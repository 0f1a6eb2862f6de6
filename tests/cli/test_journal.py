"""The journal's writer, on a server in this process."""

from concurrent.futures import ThreadPoolExecutor, wait

import psycopg
import pytest

from fireground.server.demo_server import DemoServer
from fireground_eventlog.postgres import cache, journal, write_queue
from tests.fire import START
from tests.harness import CREW, Api, soon


@pytest.fixture(scope="module")
def demo(databases):
    with DemoServer(databases(), START) as demo:
        yield demo


@pytest.fixture
def metro(demo):
    return Api(demo.url, demo.admin_key).enrol()


def cached(demo, fires):
    return [fire.id in demo.process.services["accountability"].journal.cache for fire in fires]


def test_incidents_in_use_stay_cached_whatever_the_limit_and_idle_ones_make_room(demo, metro, monkeypatch):
    monkeypatch.setattr(cache, "MAX_EVENTS", 1)
    monkeypatch.setattr(cache, "IN_USE_SECONDS", 3600)
    fires = [metro.open() for _ in range(12)]
    first = fires[0].report("unit.checked_in", unit="E1", members=CREW)
    assert cached(demo, fires) == [True] * 12

    monkeypatch.setattr(cache, "IN_USE_SECONDS", 0)
    metro.open()

    assert cached(demo, fires) == [False] * 12
    mayday = fires[0].report("mayday.declared", member=102)
    assert (mayday["previous"], mayday["data"]["name"]) == (first["hash"], "Birch")


def test_a_write_that_postgres_holds_up_is_answered_503_and_its_retry_counts_once(demo, metro, monkeypatch):
    fire, mayday = metro.open(), {"id": 1, "unit": "E1"}
    with psycopg.connect(demo.database_url) as database, monkeypatch.context() as patch:
        patch.setattr(journal, "WRITE_TIMEOUT_SECONDS", 0.15)
        database.execute("LOCK TABLE accountability.writer")

        under_way, waiting = (metro.post(f"{fire.path}/maydays", json=mayday) for _ in range(2))

    assert (under_way.status_code, waiting.status_code) == (503, 503)
    assert metro.post(f"{fire.path}/maydays", json=mayday).is_success
    assert len(fire.board()["maydays"]) == 1


def test_while_another_service_handles_a_mayday_routine_reports_wait_and_maydays_do_not(demo, metro, monkeypatch):
    monkeypatch.setattr(write_queue, "MAX_ROUTINE_WAIT", 3600)
    fire, other = metro.open(), metro.open()
    with ThreadPoolExecutor() as meanwhile, psycopg.connect(demo.database_url) as database:
        database.execute("LOCK TABLE dispatch.writer")
        fire.report("mayday.declared", unit="E1")

        routine = meanwhile.submit(other.report, "unit.checked_in", unit="E4")
        fire.report("mayday.declared", unit="E2")

        assert wait([routine], timeout=0.3).not_done
        database.rollback()
        assert routine.result()["type"] == "unit.checked_in"


def test_routine_reports_do_not_wait_for_a_service_that_is_stuck(demo, metro):
    fire, other = metro.open(), metro.open()
    with psycopg.connect(demo.database_url) as database:
        database.execute("LOCK TABLE dispatch.writer")
        fire.report("mayday.declared", unit="E1")

        other.report("unit.checked_in", unit="E2")

        assert demo.process.urgent_work.is_under_way


@pytest.mark.parametrize("source", ["dispatch", "notifier"])
def test_a_look_at_a_feed_passes_over_none_of_the_copies_in_its_journal(demo, metro, source):
    for _ in range(10):
        metro.open().report("unit.assigned", unit="E1", assignment="search")
    page = f"SELECT * FROM {source}.feed WHERE position > 0 ORDER BY position LIMIT 2000"

    with psycopg.connect(demo.database_url, autocommit=True) as connection:
        soon(lambda: connection.execute(f"SELECT FROM {source}.journal WHERE source <> '{source}'").rowcount >= 10)
        connection.execute("SET enable_seqscan = off")  # As the planner does by itself once a journal has grown.
        plan = [line for (line,) in connection.execute(f"EXPLAIN ANALYZE {page}")]

    assert any("own_events" in line for line in plan), plan
    assert [line for line in plan if "Rows Removed" in line] == []
