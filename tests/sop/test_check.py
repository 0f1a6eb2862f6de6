"""`profile check` on files that are valid, and do not say what their writer meant."""

from pathlib import Path

import pytest

from fireground_files.yaml_source import Source, SourceError
from fireground_sop import library
from tests.fire import working_fire, written
from tests.harness import ROOT, fireground

BAD = Path(__file__).with_name("bad-profiles")
WARNINGS = {
    "all-clear-while-down": (5, "rules.auto_all_clear.when", "use operation.ended"),
    "assignment-typo": (6, "rules.backup_rit.done_by.if.assignment", "did you mean rit?"),
    "command-moves-if-nobody-stays": (4, "channels.command_moves_if", "add it to officers_who_stay"),
    "empty-rule": (5, "rules.deploy_rit", "removes the inherited rule; write `null`"),
    "hash-cuts-text": (7, "rules.clear_channel.text", "'All units move to channel'; put the text in quotes"),
    "if-empty-list": (6, "rules.collapse_team.if.cause", "never matches"),
    "low-air-fraction": (4, "limits.low_air_percent", "15 psi of a 4500 psi cylinder; did you mean 33?"),
    "par-after-event-name": (4, "par.after", "did you mean mayday_declared?"),
    "raise-alarm-one": (6, "rules.one_more_alarm.raise_alarm", "did you mean next?"),
    "role-typo": (5, "channels.officers_who_stay", "did you mean operations?"),
    "rule-orders-evacuation": (6, "rules.get_out.broadcast", "evacuation.ordered"),
    "smart-quotes": (7, "rules.zz.assign_channel", "curly quotes"),
}


def warnings_of(text):
    source = Source("test.yaml", text.encode())
    return [str(one) for one in library.warnings_about(source, library.resolve(source, "test", library.shipped))]


@pytest.mark.parametrize("name", WARNINGS)
def test_a_harmful_profile_gets_its_line_and_its_mend(name):
    line, place, mend = WARNINGS[name]

    first = next(one for one in library.check(str(BAD / f"{name}.yaml")).warnings if one.place == place)

    assert first.line == line
    assert mend in first.message


def test_pool_is_read_in_any_case():
    assert library.check(str(BAD / "pool-capital.yaml")).profile.rules["new_channel"].assign_channel == "pool"


def test_an_all_clear_is_held_back_while_a_second_firefighter_is_down():
    fire = working_fire(str(BAD / "all-clear-while-down.yaml")).mayday(members=[102, 103])

    assert not fire.end(mayday=1).all("broadcast.requested", kind="all_clear")
    assert len(fire.end(mayday=2).all("broadcast.requested", kind="all_clear")) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title: Engine # 3 guideline", "cuts the text to 'Engine'"),
        ("title: !urgent guideline", "drops !urgent"),
        ("title: &more guideline", "drops &more"),
        ("par:\n  every:", "par.every: it is empty, which turns it off"),
        ("par: {after: [flashvoer]}", "did you mean flashover?"),
        ("timers: {mayday_unacknowledged: 10m}", "did you mean seconds?"),
        ("timers: {work_cycle: 20s}", "did you mean minutes?"),
        ("assignments: {outside: [search]}", "would count as outside"),
        ("rules: {a: {when: mayday.declared, task: x, owner: saftey}}", "did you mean safety?"),
        ("rules: {a: {when: mayday.declared, task: x, follows: acknowlege}}", "did you mean acknowledge?"),
        ("rules: {a: {when: incident.opened, task: x, every: 5m, due: 6m}}", "make it 5m or less"),
        ("rules: {a: {when: mayday.terminated, task: Announce the all clear}}", "use operation.ended"),
        ("rules: {a: {when: signal.given, if: {signal: brief}, task: x}}", "not among the profile's signals"),
        ("rules: {a: {when: par.started, if: {alarm: {at_least: 3, below: 2}}, task: x}}", "swap them"),
        ("rules: {a: {when: benchmark.reported, if: {benchmark: undercontrl}, task: x}}", "under_control?"),
    ],
)
def test_other_slips_of_those_kinds_are_caught(text, message):
    (warning,) = warnings_of(text)

    assert message in warning


def test_comments_and_an_agencys_own_words_get_no_warning():
    text = """
title: Our guideline  # the 2026 edition
par: {after: [loss_stopped, 10-66]}
timers:
  work_cycle: 15m # 3 fewer than before
  rit_report_due: null
channels: {officers_who_stay: [division_2, ems]}
rules: {a: {when: unit.assigned, if: {assignment: [Fire Attack, salvage, roof, secondary_search]}, task: x}}
"""

    assert warnings_of(text) == []


@pytest.mark.parametrize(
    "path", [*library.SHIPPED_FOLDER.glob("*.yaml"), *ROOT.glob("examples/profiles/*.yaml")], ids=lambda path: path.stem
)
def test_no_shipped_profile_gets_a_warning(path):
    assert library.check(str(path)).warnings == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: {when: task.completed, task: x}", "say which task"),
        ("a: {when: task.overdue, if: {task: acknowlege}, task: x}", "did you mean acknowledge?"),
        ("a: {when: mayday.declared, task: x, owner: dispach}", "did you mean dispatch?"),
        ("a: {when: mayday.declared, task: x, level: ongoing, due: 1m}", "never due"),
        (
            "a: {when: task.completed, if: {task: b}, task: x}, b: {when: task.completed, if: {task: a}, task: y}",
            "could set itself off",
        ),
        (
            "a: {when: alarm.upgraded, task: x}, b: {when: task.completed, if: {task: a}, raise_alarm: next}",
            "could set itself off",
        ),
    ],
)
def test_a_rule_that_cannot_work_is_refused(text, message):
    with pytest.raises(SourceError, match=message.replace("?", r"\?")):
        written(f"rules: {{{text}}}")


def test_a_change_to_a_shipped_rule_still_loads_after_that_rule_has_changed():
    text = """
extends: three-ws
rules:
  continue_operations: {due: 5m}
  backup_rit: {if: {cause: collapse}}
  find_last_known_location: {when: member.missing}
  radio_silence: {done_by: null}
"""

    rules = written(text).rules

    assert (rules["continue_operations"].level, rules["backup_rit"].when) == ("shall", ["mayday.declared"])
    assert (rules["find_last_known_location"].conditions, rules["radio_silence"].evidence) == ({}, [])
    assert ["rules.backup_rit" in warning for warning in warnings_of(text)] == [True]


def test_strict_makes_a_warning_an_error():
    lenient, strict = (fireground("profile", "check", BAD / "role-typo.yaml", *flag) for flag in ([], ["--strict"]))

    assert (lenient.returncode, strict.returncode) == (0, 2)
    assert "role-typo.yaml:5: warning: channels.officers_who_stay" in lenient.stderr


def test_a_scenarios_cut_text_and_its_length_are_caught(tmp_path):
    path = tmp_path / "drill.yaml"
    steps = "steps:\n  - {at: 1m, type: mayday.declared, data: {location: rear bedroom, second floor}}\n"
    path.write_text(f"profile: three-ws\n{steps}")
    lenient, strict = fireground("replay", path), fireground("replay", path, "--strict")
    path.write_text(f"profile: three-ws\n{steps}until: 32d")

    assert (lenient.returncode, strict.returncode) == (0, 2)
    assert "drill.yaml:3: warning: steps.0.data.location: the comma cuts the text" in lenient.stderr
    assert "drill.yaml:4: until: a scenario lasts 31d at most" in fireground("replay", path).stderr


def test_an_upload_gets_the_same_warnings_and_a_check_stores_nothing(metro):
    route, file = f"/v1/agencies/{metro.agency}/profiles/ours", (BAD / "raise-alarm-one.yaml").read_bytes()

    checked = metro.ok("POST", f"{route}/check", content=file)
    broken = metro.ok("POST", f"{route}/check", content=b"title: x\npar: {evry: 5m}")

    assert [(one["line"], one["place"]) for one in checked["warnings"]] == [(6, "rules.one_more_alarm.raise_alarm")]
    assert broken["errors"] == [{"line": 2, "place": "par.evry", "message": "no such name; did you mean every?"}]
    assert (checked["valid"], broken["valid"]) == (True, False)
    assert (metro.put(f"{route}?strict=true", content=file).status_code, metro.get(route).status_code) == (422, 404)
    assert metro.ok("PUT", route, content=file)["warnings"] == checked["warnings"]
