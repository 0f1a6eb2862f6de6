import secrets

import psycopg
import pytest
from psycopg.conninfo import make_conninfo

from fireground.scenarios.file import read_scenario
from tests.analysis.fires import START, WORKED
from tests.harness import Server


@pytest.fixture(scope="package")
def region(databases, tmp_path_factory):
    """A server of its own, since the views show every agency. Its database user cannot make roles."""
    url, name = databases(), f"plain_{secrets.token_hex(4)}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{name}'")
        connection.execute(f"GRANT CREATE ON DATABASE {connection.info.dbname} TO {name}")
    plain = make_conninfo(url, user=name, password=name)
    with Server(tmp_path_factory.mktemp("region") / "log", database_url=plain) as server:
        server.superuser_url, server.database_user = url, name
        yield server
    assert server.faults() == []


@pytest.fixture(scope="package")
def worked(region):
    """Each report carries its time. Dispatch's tasks open when they are heard, so its tick is left out."""
    api = region.admin.enrol(agency="metro", timezone="America/New_York")
    scenario, _ = read_scenario(WORKED)
    fire = api.open(**scenario.incident.model_dump(mode="json"), occurred_at=START.isoformat())
    for step in scenario.in_order():
        data = step.data or {}
        if data.get("owner") != "dispatch":
            named = {"to": "TAC2"} if step.type == "channel.moved" else {}
            fire.report(step.type, (START + step.at).isoformat(), **data, **named)
    fire.wait_for("task.lapsed", task="forward_information")
    return fire
