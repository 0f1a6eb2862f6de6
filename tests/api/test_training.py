"""What a training officer's key can and cannot do."""

import pytest

from fireground_accountability.admin.profile_texts import written_out
from fireground_files.yaml_source import Source
from fireground_sop import library
from tests.harness import Incident

SCRIPTED = {"Fireground-Scripted": "true"}


@pytest.fixture
def trainer(metro):
    return metro.with_roles("trainer")


def test_every_built_in_scenario_plays_as_a_drill_with_no_refusal(server):
    trainer = server.admin.enrol(channels=["D1", "D2", "D3", "D4"]).with_roles("trainer")
    scenarios = trainer.ok("GET", "/v1/scenarios")["scenarios"]
    assert len(scenarios) == 4
    for scenario in scenarios:
        wanted = {"scenario": scenario["scenario"], "crews_only": False, "companies": {"E1": "E11"}}
        drill = trainer.ok("POST", "/v1/drills", wanted)

        for step in drill["steps"]:
            trainer.ok("POST", step["path"], {name: step[name] for name in ("id", "type", "data")}, headers=SCRIPTED)

        board = Incident(trainer, drill["incident"]).board()
        assert (board["mode"], board["maydays"][0]["unit"]) == ("drill", f"{trainer.agency}:E11")


def test_a_training_officer_can_change_no_live_incident(metro, trainer):
    fire, report = metro.open(), {"type": "unit.checked_in", "data": {"unit": "E1"}}

    plain, scripted = (trainer.post(f"{fire.path}/events", json=report, headers=one) for one in ({}, SCRIPTED))

    assert (plain.status_code, scripted.json()["code"], fire.board()["units"]) == (403, "drill_over", [])
    assert trainer.post("/v1/incidents", json={}).status_code == 403


@pytest.mark.parametrize(
    ("scenario", "more", "cause"),
    [
        ("profile: x\nsteps:\n  - {at: 1m, type: mayday.declard}", {}, "scenario:3: "),
        ("profile: x\nsteps: []\nuntil: 13h", {}, "12 hours"),
        (
            "profile: x\nsteps:\n"
            + "".join(f"- {{at: 1m, type: unit.checked_in, data: {{unit: {u}}}}}\n" for u in "AB"),
            {"companies": {"A": "b"}},
            "B would play two",
        ),
    ],
)
def test_a_bad_scenario_opens_no_drill_and_names_the_cause(trainer, scenario, more, cause):
    answer = trainer.post("/v1/drills", json={"scenario": scenario, **more})

    assert (answer.status_code, cause in answer.json()["detail"]) == (422, True)
    assert trainer.ok("GET", "/v1/incidents")["incidents"] == []


def test_a_scripted_report_moves_no_live_mayday(metro, trainer):
    fire, other = metro.open(), metro.open()
    fire.report("mayday.declared", unit="E1")
    move = {"type": "mayday.moved", "data": {"incident": other.id}}

    answer = trainer.post(f"{fire.path}/events", json=move, headers=SCRIPTED)

    assert (answer.json()["code"], other.board()["maydays"]) == ("drill_over", [])


@pytest.mark.parametrize("name", library.shipped_names())
def test_a_stored_profile_that_has_no_text_is_written_out_with_the_same_meaning(name):
    stored = library.stored(library.shipped(name).document)

    source = Source(name, written_out(stored).encode())

    assert library.resolve(source, name, library.shipped).document == stored.document


def test_a_profiles_text_comes_back_with_its_comments_and_a_check_or_a_trial_stores_nothing(trainer):
    path, text = f"/v1/agencies/{trainer.agency}/profiles/ours", "# Née 2026\nextends: allegany-county\n"
    scenario = trainer.ok("GET", "/v1/scenarios")["scenarios"][0]["scenario"]

    checked = trainer.ok("POST", f"{path}/check", content=text + "timers: {par_overdue: soon}")
    trial = trainer.ok("POST", f"{path}/trials", {"profile": text, "scenario": scenario})

    assert [error["line"] for error in checked["errors"]] == [3]
    assert (trial["refused"], trial["analysis"]["maydays"][0]["seconds_to_rit"]) == ([], 30)
    assert (trainer.get(path).status_code, trainer.ok("GET", "/v1/incidents")["incidents"]) == (404, [])
    for saved in (text, f"# Only a comment more\n{text}"):
        trainer.ok("PUT", path, content=saved.encode("cp1252"))
        assert trainer.ok("GET", f"{path}/text")["text"] == saved
