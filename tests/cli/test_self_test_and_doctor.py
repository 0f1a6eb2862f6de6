"""The self-test and `fireground doctor`, on one server."""

import json

import psutil
import psycopg
import pytest

from tests.harness import Server, fireground, soon
from tests.receivers import Receiver


@pytest.fixture(scope="module")
def server(databases, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("self") / "log", database_url=databases(), self_test_seconds=0.5) as server:
        yield server


@pytest.fixture
def sql(server):
    with psycopg.connect(server.database_url, autocommit=True) as connection:
        yield connection.execute


def doctor(server):
    done = fireground("doctor", "--json", database_url=server.database_url)
    findings = json.loads(done.stdout)
    assert done.returncode == any(finding["level"] == "problem" for finding in findings)
    assert all(finding["mend"] for finding in findings if finding["level"] != "ok")
    return "\n".join(f"{finding['level']} {finding['subject']}: {finding['text']}" for finding in findings)


def test_the_self_test_passes_and_nobody_hears_of_it(server, sql):
    metro = server.admin.enrol(agency="metro")
    with Receiver() as cad:
        cad.subscribe(metro, "*", drills=True)
        (began,) = sql("SELECT now()").fetchone()
        soon(lambda: sql("SELECT FROM accountability.self_test WHERE passed_at > %s + '1 s'", [began]).rowcount)

    assert cad.calls == []
    assert sql("SELECT FROM accountability.journal WHERE type = 'incident.closed'").rowcount
    assert server.admin.ok("GET", "/v1/incidents")["incidents"] == server.admin.ok("GET", "/v1/feed")["events"] == []
    assert server.admin.ok("GET", "/v1/notifications/deliveries")["deliveries"] == []
    assert sql("SELECT FROM analytics.incidents UNION ALL SELECT FROM analytics.maydays").rowcount == 0
    assert server.faults() == []


def test_the_doctor_names_what_is_missing_and_who_is_paged(server):
    server.admin.enrol(agency="silent")
    contact = {"name": "Duty chief", "url": "mailto://127.0.0.1:1?from=fireground@example.org&to=chief@example.org"}
    server.admin.enrol(agency="county").ok("POST", "/v1/notifications/contacts", contact)

    found = doctor(server)

    assert "problem paging: nobody is paged about a mayday of silent" in found
    assert "ok paging: county pages Duty chief by email" in found
    assert "warning standby: there is none" in found
    assert "ok clock" in found and "ok services" in found


def test_the_doctor_reads_each_replicas_own_limit_and_clock(server, sql):
    psutil.Process(server.process.pid).rlimit(psutil.RLIMIT_NOFILE, (1024, 1024))
    sql("INSERT INTO dispatch.replicas VALUES ('station-2', now() + '1 min', -400, 65536)")
    soon(lambda: sql("SELECT FROM notifier.replicas WHERE max_files = 1024").rowcount)

    found = doctor(server)

    assert "problem clock: station-2 is 400 s behind Postgres" in found
    assert f"process {server.process.pid} may open 1,024" in found


def test_a_self_test_that_does_not_arrive_raises_the_alarm_until_one_does(server, sql):
    """Every loop goes on running here, so nothing else in health can notice."""
    sql("UPDATE notifier.recipients SET drills = false WHERE id = 'self-test'")

    trouble = "the self-test (its drill mayday did not reach a delivery)"
    soon(lambda: server.admin.ok("GET", "/v1/incidents")["stalled"] == [trouble])
    sql("UPDATE notifier.recipients SET drills = true WHERE id = 'self-test'")
    assert 'fireground_troubles{kind="self_test"} 1.0' in server.admin.get("/metrics").text
    soon(lambda: server.admin.get("/healthz?region=true").is_success)


def test_the_doctor_does_not_call_a_server_well_that_has_just_stopped(databases, tmp_path):
    with Server(tmp_path / "log", database_url=databases()) as stopped:
        soon(lambda: stopped.admin.get("/healthz?region=true").is_success)

    found = doctor(stopped)

    assert "problem services" in found and "ok services" not in found and "ok clock" not in found
