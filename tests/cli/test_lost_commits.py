"""Postgres loses its last commits under a running server, which has no Kafka. The fault run has one with Kafka."""

import socket
import tempfile
from pathlib import Path

import pytest
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from infra.cluster.standbys import PostgresGroup
from tests.harness import CREW, Api, Server, fireground, soon
from tests.receivers import Receiver
from tests.timelines import broken_chains


@pytest.fixture
def postgres():
    with tempfile.TemporaryDirectory(prefix="fireground-test-") as folder, PostgresGroup(Path(folder), 1) as group:
        yield group


def issue_key(api):
    issued = api.ok("POST", f"/v1/agencies/{api.agency}/keys", {"name": "tablet", "roles": ["command"]})
    return Api(api.url, issued["key"]), f"/v1/agencies/{api.agency}/keys/{issued['id']}"


def when_ready(server):
    soon(lambda: server.admin.get("/readyz").is_success)


def test_what_the_server_remembers_is_put_back_and_later_maydays_are_acted_on(postgres, tmp_path):
    with Receiver() as cad, Server(tmp_path / "log", database_url=postgres.url) as server:
        metro = server.admin.enrol("allegany-county", ["TAC2"])
        cad.subscribe(metro, "mayday.declared")
        (early, early_path), (late, late_path) = issue_key(metro), issue_key(metro)
        fire = metro.open(channel="TAC1")
        postgres.let_standbys_lag()
        metro.ok("DELETE", early_path)
        fire.report("unit.checked_in", unit="E1", members=CREW)
        fire.report("mayday.declared", member=102)
        fire.wait_for("resources.requested"), fire.wait_for("notification.sent")
        before = fire.timeline()

        postgres.primary.kill()
        postgres.promote()

        when_ready(server)
        second = fire.report("mayday.declared", member=103)
        metro.ok("DELETE", late_path)
        soon(lambda: second["id"] in [call.event["id"] for call in cad.calls])
        soon(lambda: "those were put back" in "".join(fire.board()["stalled"]))
        after = fire.timeline()
        assert [key.get("/v1/incidents").status_code for key in (early, late)] == [401, 401]

    assert [event for event in before if event not in after] == broken_chains(after) == []
    assert (second["data"]["mayday"], [event["type"] for event in after].count("resources.requested")) == (2, 1)
    assert all("the database has lost events" in line for line in server.faults()) and server.faults()


def test_events_that_cannot_be_put_back_are_reported_and_later_maydays_are_acted_on(postgres, tmp_path):
    """The check-in went through another server, which is gone. So the mayday after it has nothing to follow."""
    with Receiver() as cad, Server(tmp_path / "log", database_url=postgres.url) as server:
        metro = server.admin.enrol("allegany-county", ["TAC2"])
        cad.subscribe(metro, "mayday.declared")
        fire = metro.open(channel="TAC1")
        with Server(tmp_path / "other", database_url=postgres.url) as other:
            postgres.let_standbys_lag()
            fire.seen_by(Api(other.url, metro.key)).report("unit.checked_in", unit="E1", members=CREW)
        fire.report("mayday.declared", member=102)
        fire.wait_for("notification.sent")

        postgres.primary.kill()
        postgres.promote()

        when_ready(server)
        later = fire.report("mayday.declared", unit="E2")
        soon(lambda: later["id"] in [call.event["id"] for call in cad.calls])
        assert fire.wait_for("resources.requested")["caused_by"] == later["id"]
        soon(lambda: "are still missing" in "".join(fire.board()["stalled"]))
        assert broken_chains(fire.timeline()) == []
        listed = fireground("doctor", database_url=postgres.url).stdout

    assert any(fire.id in line and "mayday.declared" in line for line in listed.splitlines())


def test_a_roster_that_was_lost_for_good_names_no_crew_and_the_next_one_does(postgres, tmp_path):
    """The lost roster went through another server, which is gone. The next roster is given the same `seq`."""

    def set_crew(api, member):
        api.ok("PUT", f"/v1/agencies/{metro.agency}/roster", {"crews": [{"unit": "E1", "members": [{"id": member}]}]})

    def crew_at_a_new_fire():
        return [one["id"] for one in metro.open().report("unit.checked_in", unit="E1")["data"]["members"]]

    with Server(tmp_path / "log", database_url=postgres.url) as server:
        metro = server.admin.enrol(agency="metro")
        set_crew(metro, 1)
        with Server(tmp_path / "other", database_url=postgres.url) as other:
            postgres.let_standbys_lag()
            set_crew(Api(other.url, metro.key), 2)
        assert crew_at_a_new_fire() == ["metro:2"]

        postgres.primary.kill()
        postgres.promote()

        when_ready(server)
        assert crew_at_a_new_fire() == ["metro:1"]
        set_crew(metro, 3)
        assert crew_at_a_new_fire() == ["metro:3"]


def test_a_server_starts_while_the_first_of_its_hosts_is_silent(databases, tmp_path):
    working = conninfo_to_dict(databases())
    with socket.create_server(("127.0.0.1", 0)) as silent:
        both = {"host": f"127.0.0.1,{working['host']}", "port": f"{silent.getsockname()[1]},{working['port']}"}
        with Server(tmp_path / "log", database_url=make_conninfo(**working | both)) as server:
            assert server.admin.enrol().open().report("mayday.declared")["data"]["mayday"] == 1
