"""A fault in a rule, a timer or a projection shows on the board and in health, and is mended where it can be."""

import psycopg
import pytest

from fireground.server.demo_server import DemoServer
from tests.fire import START
from tests.harness import Api, soon


@pytest.fixture(scope="module")
def demo(databases):
    with DemoServer(databases(), START) as demo:
        yield demo


@pytest.fixture
def metro(demo):
    return Api(demo.url, demo.admin_key).enrol()


@pytest.fixture
def sql(demo):
    with psycopg.connect(demo.database_url, autocommit=True) as connection:
        yield connection.execute


def break_rules(demo, monkeypatch, method, fire):
    rules = type(demo.process.services["accountability"].journal.cache.get(fire.id).decider)
    working = getattr(rules, method)
    monkeypatch.setattr(
        rules, method, lambda self, state, *more: 1 / 0 if state.id == fire.id else working(self, state, *more)
    )


def test_a_fault_in_a_rule_shows_on_that_incidents_board_and_in_health(demo, metro, monkeypatch, sql):
    fire, quiet, stranger = metro.open(), metro.open(), Api(demo.url, demo.admin_key).enrol()
    break_rules(demo, monkeypatch, "follow", fire)

    fire.report("mayday.declared", unit="E1")

    trouble = ["an incident's rules in accountability"]
    soon(lambda: fire.board()["stalled"] == trouble)
    assert metro.ok("GET", "/v1/incidents")["stalled"] == metro.ok("GET", "/healthz")["troubles"] == trouble
    assert quiet.board()["stalled"] == stranger.ok("GET", "/v1/incidents")["stalled"] == []
    assert metro.get("/healthz?region=true").status_code == 503
    assert 'fireground_troubles{kind="incident_fault"} 1.0' in metro.get("/metrics").text
    sql("UPDATE accountability.faults SET at = at - interval '31 min'")
    soon(lambda: metro.get("/healthz?region=true").status_code == 200)


def test_timers_that_failed_are_shown_and_tried_again_with_no_further_report(demo, metro, monkeypatch, sql):
    fire = metro.open()
    with monkeypatch.context() as patch:
        break_rules(demo, patch, "due", fire)
        fire.report("mayday.declared", unit="E1")
        soon(lambda: fire.board()["stalled"] == ["an incident's timers in accountability"])

    soon(lambda: fire.board()["stalled"] == [])
    assert sql("SELECT due_at FROM accountability.streams WHERE stream = %s", [fire.id]).fetchone()[0]


def emergencies(api):
    return [one["incident"] for one in api.ok("GET", "/v1/incidents?emergency=true")["incidents"]]


def test_a_projection_that_failed_is_shown_and_mended_with_no_further_report(metro, sql):
    fire = metro.open()
    sql("ALTER TABLE accountability.incidents ADD CONSTRAINT broken CHECK (open_maydays = 0) NOT VALID")
    fire.report("mayday.declared", unit="E1")
    soon(lambda: fire.board()["stalled"] == ["an incident's projections in accountability"])
    assert emergencies(metro) == []

    sql("ALTER TABLE accountability.incidents DROP CONSTRAINT broken")

    soon(lambda: emergencies(metro) == [fire.id] and fire.board()["stalled"] == [])


@pytest.mark.parametrize("damage", ["DROP TABLE {} CASCADE", "ALTER TABLE {} RENAME open_maydays TO broken"])
def test_a_damaged_table_of_a_projection_is_made_again(metro, sql, damage):
    fire = metro.open()
    sql(damage.format("accountability.incidents"))

    fire.report("mayday.declared", unit="E1")

    soon(lambda: not sql("SELECT FROM accountability.faults WHERE part = 'projections'").rowcount)
    soon(lambda: emergencies(metro) == [fire.id] and fire.board()["stalled"] == [])


def test_after_a_failed_write_the_server_is_not_ready_until_the_journal_takes_rows_again(metro, sql):
    fire = metro.open()
    sql("""CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
           CREATE TRIGGER full_disk BEFORE INSERT ON accountability.journal EXECUTE FUNCTION full_disk()""")

    assert fire.send("mayday.declared").status_code == 503

    # The pulse lasts for several probes, so by now a probe that proves too little would have shown.
    soon(lambda: fire.board()["stalled"] == ["recording in accountability", "the accountability service"])
    assert metro.get("/readyz").status_code == 503
    assert 'fireground_cannot_record{service="accountability"} 1.0' in metro.get("/metrics").text
    sql("DROP FUNCTION full_disk CASCADE")
    soon(lambda: metro.get("/readyz").status_code == 200)
    assert sql("SELECT FROM accountability.journal WHERE position < 1").rowcount == 0


def test_a_write_that_hangs_shows_before_any_report_is_sent_and_the_board_still_answers(demo, metro):
    fire = metro.open()
    with psycopg.connect(demo.database_url) as database:
        database.execute("LOCK TABLE accountability.writer")

        soon(lambda: "recording in accountability" in fire.board()["stalled"])
        assert metro.get("/readyz").status_code == 503

    soon(lambda: metro.get("/readyz").status_code == 200)
