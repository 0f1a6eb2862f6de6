"""The OpenAPI document: current, compatible, true to the server, and good enough to generate a client from."""

import copy
import importlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from infra import reference
from tests.harness import ALL_ROLES, CREW, ROOT
from tests.receivers import Receiver

COMMITTED = ROOT / "docs/openapi.json"
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 3))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


def test_the_generated_docs_are_current_and_the_api_has_only_grown(server):
    assert reference.breaks(json.loads(COMMITTED.read_text()), server.admin.ok("GET", "/openapi.json")) == []
    assert [path.name for path, text in reference.pages().items() if path.read_text() != text] == [], "run: make docs"


@pytest.mark.parametrize(
    "change",
    [
        lambda api: api["paths"].pop("/v1/maydays"),
        lambda api: api["components"]["schemas"]["Board"]["properties"].pop("personnel"),
        lambda api: api["components"]["schemas"]["Board"]["properties"]["alarm"].update(type="string"),
        lambda api: api["components"]["schemas"]["CheckIn"]["required"].append("count"),
        lambda api: api["components"]["schemas"]["TerminateMayday"]["properties"]["outcome"]["enum"].pop(),
        lambda api: api["paths"]["/v1/incidents"]["get"].update(security=[{"key": ["admin"]}]),
    ],
)
def test_a_breaking_change_is_caught(change):
    released = json.loads(COMMITTED.read_text())
    changed = copy.deepcopy(released)

    change(changed)

    assert reference.breaks(released, changed)


def test_no_request_gets_a_500_or_an_answer_that_is_not_documented(server):
    api = server.admin.enrol("lee-control", ["TAC2"]).with_roles(*ALL_ROLES, "cisd")
    fire = api.open(channel="TAC1")
    fire.report("unit.checked_in", unit="E1", members=CREW), fire.report("mayday.declared", member=102)
    schema = schemathesis.openapi.from_url(f"{server.url}/openapi.json")
    operations = [found.ok() for found in schema.exclude(path="/v1/feed/stream").get_all_operations()]
    assert len(operations) > 70

    with Receiver() as receiver:
        for operation in operations:
            cases = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]

            @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
            @given(st.one_of(cases), st.integers(0, 9))
            def fuzz(case, dice):
                for name, real in {"incident": fire.id, "agency": api.agency}.items():
                    if name in case.path_parameters and dice < 9:
                        case.path_parameters[name] = real
                if isinstance(case.body, dict) and "url" in case.body:
                    case.body["url"] = receiver.url  # The server must call nothing but this test.
                case.call_and_validate(headers={"Authorization": f"Bearer {api.key}"}, checks=CHECKS)

            fuzz()
        for subscription in api.ok("GET", "/v1/notifications/subscriptions")["subscriptions"]:
            api.ok("DELETE", f"/v1/notifications/subscriptions/{subscription['id']}")


def test_a_generated_client_runs_a_mayday(server, tmp_path, monkeypatch):
    (tmp_path / "config.yaml").write_text("post_hooks: []")
    command = [Path(sys.executable).with_name("openapi-python-client"), "generate", "--meta=none", "--fail-on-warning"]
    command += ["--path", COMMITTED, "--config", tmp_path / "config.yaml", "--output-path", tmp_path / "vendor"]
    made = subprocess.run(command, capture_output=True, text=True)
    assert made.returncode == 0, made.stderr[-3000:]
    monkeypatch.syspath_prepend(tmp_path)
    models = importlib.import_module("vendor.models")
    metro = server.admin.enrol("allegany-county", ["VENDOR2"])
    client = importlib.import_module("vendor").AuthenticatedClient(
        server.url, metro.key, raise_on_unexpected_status=True
    )

    def call(route, *path, **options):
        return importlib.import_module(f"vendor.api.{route}").sync(*path, client=client, **options)

    fire = call("reports.open_incident", body=models.OpenIncidentBody(id="7", channel="TAC1")).events[0].incident
    for unit in ("E1", "L1", "R1"):
        call("reports.check_in", fire, body=models.CheckInBody(unit=unit, count=3))
    (declared, *_) = call("reports.declare_mayday", fire, body=models.DeclareMaydayBody(unit="E1")).events
    call("reports.acknowledge_mayday", fire, 1, body=models.AcknowledgeMaydayBody())
    call("reports.deploy_rit", fire, body=models.DeployRitBody(unit="R1"))
    moved = call("reports.move_channel", fire, body=models.MoveChannelBody()).events[0]
    call("reports.terminate_mayday", fire, 1, body=models.TerminateMaydayBody.from_dict({"outcome": "rescued"}))

    assert (type(declared), declared.data.personnel, moved.data.to) == (models.MaydayDeclaredEvent, 9, "VENDOR2")
    assert call("incidents.get_board", fire).maydays[0].status == "terminated"
    assert models.AlarmUpgradedEvent in map(type, call("incidents.get_timeline", fire).events)
