"""What the review gets from the analysis, and how a reviewer changes a score."""

import io
import json
import random

import pytest
from pypdf import PdfReader

from fireground_accountability.analysis.neris import neris_json
from fireground_contracts.problems import Forbidden, Invalid, Unknown
from fireground_sop import library
from tests.analysis.fires import Fire
from tests.fire import written
from tests.harness import CREW, ROOT, fireground, soon


def rescue(profile=None):
    fire = Fire(profile=profile, type="structure_fire")
    fire.report(60, "unit.checked_in", unit="E1", members=CREW)
    fire.report(61, "unit.checked_in", unit="L1", members=[{"id": 201, "name": "Elm"}, {"id": 202}])
    fire.report(62, "unit.checked_in", unit="BC1", members=[{"id": 1, "name": "Hazel"}])
    fire.report(63, "role.assigned", role="command", unit="BC1")
    fire.report(100, "unit.assigned", unit="E1", assignment="fire_attack", division="1")
    fire.report(100, "unit.assigned", unit="L1", assignment="search", division="2")
    fire.report(600, "mayday.declared", unit="E1")
    return fire


def duty(fire, task):
    return next(one for one in fire.analysis().obligations if one.task == task)


def first_page(fire):
    return " ".join(PdfReader(io.BytesIO(fire.as_("pdf"))).pages[0].extract_text().split())


def test_a_reviewer_settles_a_question_and_the_latest_answer_counts():
    fire = rescue()
    fire.report(1000, "mayday.terminated", outcome="rescued")
    question = duty(fire, "report_personnel_count")
    signed = {"author": "Hazel", "owner": question.owner, "number": question.number, "source": "The recording"}
    assert question in fire.analysis().questions

    fire.report(9000, "task.settled", result="not_done", **signed)
    assert fire.result("report_personnel_count") == "missed"
    fire.report(9001, "task.settled", result="done", time=fire.time(640), **signed)

    settled = duty(fire, "report_personnel_count")
    assert (settled.result, settled.ended_at, settled.settled_by) == ("met", fire.time(640), "Hazel")
    assert settled.task not in [one.task for one in fire.analysis().questions]


def test_a_settlement_that_cannot_be_is_refused():
    fire = rescue()
    signed = {"author": "Hazel", "source": "The recording", "result": "done", "number": 1}

    with pytest.raises(Invalid, match="give time"):
        fire.report(700, "task.settled", **signed)
    with pytest.raises(Invalid, match="opening and now"):
        fire.report(700, "task.settled", time=fire.time(701), **signed)
    with pytest.raises(Unknown, match="no task 99"):
        fire.report(700, "task.settled", time=fire.time(650), **signed | {"number": 99})
    with pytest.raises(Forbidden, match="host"):
        fire.simulation.report({"type": "task.settled", "data": signed | {"time": fire.time(650)}}, agency="county")


def test_compliance_keeps_unrecorded_duties_apart_until_an_analyst_settles_them(server):
    metro = server.admin.enrol("queen-annes-county")
    metro.ok(
        "PUT",
        f"/v1/agencies/{metro.agency}/profiles/ours",
        content=b"{extends: queen-annes-county, timers: {task_due: 1s}}",
    )
    metro.ok("PUT", f"/v1/agencies/{metro.agency}", {"name": "Metro", "profile": "ours"})
    fire = metro.open()
    fire.report("mayday.declared", unit="E1")
    fire.wait_for("alert.raised", kind="no_rit")
    soon(
        lambda: (
            fire.board()["as_of"] > max(task["due_at"] for task in fire.board()["tasks"] if task["level"] == "shall")
        )
    )
    fire.report("mayday.terminated", outcome="rescued")

    def compliance():
        rows = metro.ok("GET", "/v1/analytics/compliance")["rows"]
        return [(row["unrecorded"], row["missed"], row["percent_done"]) for row in rows if row["task"] == "assess_risk"]

    assert compliance() == [(1, 0, None)]
    question = next(
        one for one in metro.ok("GET", f"{fire.path}/analysis")["questions"] if one["task"] == "assess_risk"
    )
    answer = {"author": "Hazel", "number": question["number"], "result": "done", "time": question["opened_at"]}
    metro.with_roles("analyst").ok("POST", f"{fire.path}/settlements", answer | {"source": "The recording"})
    assert compliance() == [(0, 0, 100)]


def test_a_tick_with_its_true_time_replaces_a_late_one_and_sets_off_no_rule():
    rules = """{extends: allegany-county, rules: {brief_rit: {due: 1m},
        thanks: {when: task.completed, if: {task: brief_rit}, broadcast: announcement, text: Briefed.}}}"""
    fire = rescue(written(rules))
    fire.report(900, "task.completed", task="brief_rit")
    assert fire.result("brief_rit") == "late"

    fire.simulation.report({"type": "task.completed", "occurred_at": fire.time(630), "data": {"task": "brief_rit"}})

    assert fire.result("brief_rit") == "met"
    assert sum(vars(event.fact).get("text") == "Briefed." for event in fire.simulation.timeline) == 1


@pytest.mark.parametrize("profile", ["lee-control", "allegany-county", "three-ws"])
def test_the_order_in_which_reports_arrive_changes_no_score(profile):
    reports = [
        (605, "mayday.acknowledged", {}),
        (620, "dispatch.requested", {"need": "alarm"}),
        (630, "rit.deployed", {"unit": "R1", "mayday": 1}),
        (635, "unit.assigned", {"unit": "E2", "assignment": "rit"}),
        (645, "channel.moved", {"to": "TAC2", "units": ["L1"]}),
        (1000, "mayday.terminated", {"mayday": 1, "outcome": "rescued"}),
    ]

    def scores(order):
        fire = rescue(library.shipped(profile))
        for unit in ("R1", "E2"):
            fire.simulation.report(
                {"type": "unit.checked_in", "occurred_at": fire.time(70), "data": {"unit": unit, "count": 4}}
            )
        fire.simulation.run_until(fire.time(1000))
        for at, named, data in order:
            fire.simulation.report({"type": named, "occurred_at": fire.time(at), "data": data})
        return {one.task: one.result for one in fire.analysis().obligations if one.level == "shall"}

    in_order = scores(reports)
    assert (in_order["deploy_rit"], in_order["backup_rit"], in_order["par"]) == ("met", "met", "missed")
    for seed in range(8):
        assert scores([reports[0], *random.Random(seed).sample(reports[1:], 5)]) == in_order


def test_a_report_that_command_takes_back_neither_does_a_duty_nor_calls_for_one():
    fire = rescue()
    deployment = fire.report(620, "rit.deployed", unit="R1")
    fire.report(630, "correction.made", author="Hazel", reason="Wrong tap", event=deployment.id, in_error=True)
    fire.report(1000, "mayday.terminated", outcome="rescued")

    assert (fire.result("deploy_rit"), fire.result("backup_rit")) == ("missed", "not_needed")


def test_a_name_that_is_learnt_later_reaches_the_board_and_the_analysis_but_no_stored_event():
    fire = rescue(library.shipped("three-ws"))

    fire.report(620, "mayday.updated", name="Birch", location="basement")

    board, analysis = fire.simulation.board, fire.analysis()
    (script,) = [one.data["text"] for one in board.dispatched if one.type == "broadcast.requested"]
    assert script == "All units, mayday for Birch of E1. Location: basement."
    assert board.tasks[0].text == analysis.obligations[0].text == "Acknowledge the mayday for Birch of E1"
    assert "Mayday 1 for Birch of E1 has not been acknowledged" in [alert.text for alert in board.alerts]
    assert "Acknowledge the mayday for E1" in [vars(event.fact).get("text") for event in fire.simulation.timeline]


def test_the_first_page_names_command_and_tells_of_an_evacuation():
    fire = rescue()
    fire.report(604, "mayday.acknowledged")
    fire.report(650, "role.assigned", role="command", unit="DC2")
    fire.report(700, "evacuation.ordered", text="Roof sagging")
    fire.report(790, "unit.assigned", unit="L1", assignment="staging")
    fire.report(1000, "benchmark.reported", benchmark="defensive")

    page = first_page(fire)

    assert "In command: BC1 (Hazel) from 22:01:03, then DC2 from 22:10:50." in page
    assert "evacuation was ordered at 22:11:40 (Roof sagging). 2 units were inside. Never logged as out: E1." in page
    assert page.index("What went well") < page.index("answered the mayday within 4 s") < page.index("To talk through")
    assert [one.seconds_to_out for one in fire.analysis().evacuations[0].inside] == [None, 90]


def test_a_persons_time_inside_goes_with_them_between_crews_and_stays_when_their_crew_leaves_them():
    fire = rescue()
    fire.report(610, "mayday.updated", member=102)
    fire.report(620, "member.checked_in", member=103, unit="L1")
    fire.report(700, "unit.assigned", unit="E1", assignment="rehab")
    fire.report(800, "unit.assigned", unit="L1", assignment="rehab")
    fire.report(1000, "mayday.terminated", outcome="rescued")

    people = {one.member: one for one in fire.analysis().people}

    inside = [
        (people[f"metro:{member}"].entries, people[f"metro:{member}"].seconds_inside) for member in (101, 102, 103)
    ]
    assert inside == [(1, 600), (1, 900), (1, 700)]
    assert [(one.unit, one.division) for one in people["metro:103"].places if one.inside] == [
        ("metro:E1", "1"),
        ("metro:L1", "2"),
    ]


def test_a_unit_that_is_cancelled_on_its_way_is_so_in_neris():
    fire = Fire()
    fire.report(10, "unit.dispatched", unit="E9")
    fire.report(90, "unit.checked_out", unit="E9")

    (response,) = json.loads(neris_json(fire.simulation.timeline, fire.setting))["incident"]["unit_responses"]

    assert response["canceled_enroute"] == response["unit_clear"] == "2026-04-01T02:01:30Z"


def test_an_officer_tries_a_scenario_under_another_profile_and_learns_which_score_is_wrong(tmp_path):
    scenario = (ROOT / "tests/sop/duties/default-due.yaml").read_text()
    (path := tmp_path / "ours.yaml").write_text(scenario.replace("rule: par, outcome: met", "rule: par, outcome: late"))

    report, replay = fireground("report", path, "--profile", "three-ws", "--format", "json"), fireground("replay", path)

    assert json.loads(report.stdout)["profile"]["name"] == "three-ws"
    assert (
        replay.returncode == 1
        and "scores.0: expected at least 1 late for par, and its results are: met" in replay.stderr
    )
