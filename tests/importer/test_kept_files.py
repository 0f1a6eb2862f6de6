"""The rosters and exports in files/, against the model-labelled results in files/expected.yaml."""

from pathlib import Path

import pytest
import yaml

FILES = Path(__file__).with_name("files")
EXPECTED = yaml.safe_load((FILES / "expected.yaml").read_text())
REFUSED = {name for name in EXPECTED if "right" not in EXPECTED[name]} | {"roster-shifts.xlsx"}


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("roster")])
def test_a_roster_is_read_right_or_its_choice_is_named(metro, name):
    path = f"/v1/agencies/{metro.agency}/roster"

    answer = metro.put(path, content=(FILES / name).read_bytes())

    crews = metro.ok("GET", path)["crews"]
    stored = {crew["unit"].split(":")[1]: [int(one["id"].split(":")[1]) for one in crew["members"]] for crew in crews}
    if name in REFUSED:
        assert (answer.json()["code"], stored) == ("ambiguous", {})
        assert all(word in answer.json()["detail"] for word in EXPECTED[name]["or_names"])
    else:
        assert stored == EXPECTED[name]["right"]


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("cad")])
def test_an_export_is_read_right_or_its_choice_is_named(dry_run, name):
    done = dry_run((FILES / name).read_bytes())

    if name in REFUSED:
        assert done.status == 2 and all(word in done.err for word in EXPECTED[name]["or_names"])
    else:
        assert done.status == 0
        for kind, times in EXPECTED[name]["right"].items():
            found = [report["occurred_at"] for report in done.reports if report["type"] == f"unit.{kind}"]
            assert sorted(at[:19].replace("T", " ") for at in found) == sorted(times)
