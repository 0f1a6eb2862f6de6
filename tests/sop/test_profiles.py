import json

import jsonschema_rs as jsonschema
import pytest
import yaml

from fireground_files.yaml_source import SourceError
from fireground_sop import library
from tests.fire import working_fire, written
from tests.harness import ROOT

SIXTH = ROOT / "examples/profiles/river-valley.yaml"
SOPS = ["lee-control", "allegany-county", "three-ws", "fire-west", "queen-annes-county"]
# S is shall, C is consider, O is ongoing, and D is a shall by default, with no section.
SHARED_TASKS = {
    "acknowledge": "SDSSS",
    "announce_mayday": "-S-S-",
    "radio_silence": "SOS-S",
    "assess_risk": "O--OS",
    "deploy_rit": "SSSSS",
    "backup_rit": "SSS-C",
    "backfill_assignment": "---S-",
    "par": "SSS-C",
    "move_operations": "SS--C",
    "name_new_officers": "S----",
    "request_alarm": "S--S-",
    "rescue_group": "---C-",
    "expand_command": "CCS--",
    "announce_all_clear": "-S--S",
    "restore_channel": "----C",
    "dedicate_operator": "O---O",
    "monitor_channels": "O-OO-",
    "contact_unit": "SDDDD",
    "relay_to_command": "S---S",
}


@pytest.mark.parametrize("task", SHARED_TASKS)
def test_agencies_share_the_names_of_their_tasks(task):
    rules = [library.shipped(name).rules.get(task) for name in SOPS]

    marks = ["-" if not rule else rule.level[0].upper() if rule.section else "D" for rule in rules]
    assert "".join(marks) == SHARED_TASKS[task]


@pytest.mark.parametrize("name", SOPS)
def test_every_rule_and_prompt_that_an_sop_adds_cites_its_section(name):
    profile, defaults = library.shipped(name), library.shipped("defaults")

    cited = [rule for key, rule in profile.rules.items() if key not in defaults.rules]
    assert all(part.section for part in (*cited, profile.mnemonic, *profile.conditions, *profile.prompts))
    assert profile.conditions
    assert library.stored(profile.document).pin == profile.pin


def test_no_source_file_names_a_profile():
    sources = [path for folder in ("apps", "libs", "services") for path in (ROOT / folder).rglob("*.py")]

    assert len(sources) > 100
    assert [path.name for path in sources if any(name[:8] in path.read_text().lower() for name in SOPS)] == []


def test_the_committed_schema_fits_every_profile():
    schema = json.loads((ROOT / "docs/profile.schema.json").read_text())

    for path in (*library.SHIPPED_FOLDER.glob("*.yaml"), SIXTH):
        jsonschema.validate(schema, json.loads(json.dumps(yaml.safe_load(path.read_text()))))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(schema, {"rules": {"a": {"level": "must"}}})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title: x\nextends: three-w", "test.yaml:2: extends: three-w is not a profile; did you mean three-ws?"),
        ("par:\n  evry: 10m", "test.yaml:2: par.evry: no such name; did you mean every?"),
        ("par:\n  every: 10", "test.yaml:2: par.every: '10' should be a length of time with its unit"),
        ("par: {every: 0s}", "should be at least 1s"),
        ("rules:\n  a:\n    when: mayday.declard\n    task: x", ":3: rules.a.when: mayday.declard is not an event"),
        ("rules:\n  a:\n    when: mayday.declared\n    taks: x", ":4: rules.a.taks: no such name; did you mean task?"),
        ("rules:\n  a: {when: mayday.declared}", "a rule does just one of"),
        ("rules:\n  a: {when: mayday.declared, task: x, if: {caus: lost}}", "did you mean cause?"),
        ("rules:\n  a: {when: mayday.declared, task: x, if: {cause: colapse}}", "did you mean collapse?"),
        ("rules:\n  a: {when: alert.raised, task: x, if: {kind: low_ar}}", "did you mean low_air?"),
        ("rules:\n  a: {when: mayday.declared, task: x, if: {real: maybe}}", "should be true or false"),
        ("rules:\n  a: {when: mayday.declared, task: '{woh}'}", "did you mean who?"),
        ("rules:\n  a: {when: mayday.declared, task: x, tone: alert}", "goes only with broadcast"),
        ("rules:\n  a: {when: alarm.upgraded, raise_alarm: next}", "could set itself off"),
        ("rules:\n  a: {when: mayday.declared, declare_mayday: par}", "a mayday can follow from"),
        ("rules:\n  acknowlege: null", "did you mean acknowledge?"),
        ("rules:\n  acknowlege: {due: 5s}", "did you mean acknowledge?"),
        ("title: a\ntitle: b", "test.yaml:2: title is given twice; the first is on line 1"),
        ("title: [a\npar: 1", "test.yaml:2: is not YAML"),
        ("par:\n\tevery: 5m", "test.yaml:2: is not YAML: indent with spaces, not tabs"),
        ("par:\n\u00a0\u00a0evry:\u00a05m", "did you mean every?"),
        ("title: a\n---\ntitle: b", "second document"),
        ("", "should hold names and values"),
        ("title: " + "[" * 30 + "]" * 30, "nested too deeply"),
        ("title: " + "[" * 100_000, "nest"),
        ("title: " + "x" * (1 << 20), "larger than 1 MiB"),
        ("a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)), "aliases"),
    ],
    ids=lambda value: value[:40],
)
def test_a_wrong_profile_gets_its_line_and_cause(text, message):
    with pytest.raises(SourceError) as refused:
        written(text)

    assert message in str(refused.value)


def test_profiles_that_extend_each_other_are_refused(tmp_path):
    (tmp_path / "a.yaml").write_text("extends: b.yaml")
    (tmp_path / "b.yaml").write_text("extends: a.yaml")

    with pytest.raises(SourceError, match=r"loop.*a\.yaml extends b\.yaml extends a\.yaml"):
        library.find("a.yaml", tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = SIXTH.read_text().replace("River Valley", "Rivière “Vallée”")
    for folder, raw in (("a", text.encode()), ("b", text.replace("\n", "\r\n").encode(encoding))):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "ours.yaml").write_bytes(raw)

    assert library.find("b/ours.yaml", tmp_path).pin == library.find("a/ours.yaml", tmp_path).pin


def test_a_section_keeps_its_digits():
    assert written("rules: {acknowledge: {section: 6.10}}").rules["acknowledge"].section == "6.10"


def test_the_par_interval_and_its_triggers_can_be_turned_off():
    fire = working_fire(written("par: {every: null, after: []}")).tell("evacuation.ordered").wait("2h")

    assert not fire.all("alert.raised", kind="par_due")


def test_a_delayed_rule_acts_unless_it_is_stopped_for_that_mayday():
    rule = "{when: mayday.declared, once_per: mayday, after: 1m, until: rit.deployed, task: No RIT yet}"
    fire = working_fire(written(f"rules: {{hurry: {rule}}}")).mayday(members=[102, 103])

    fire.tell("rit.deployed", unit="R1", mayday=1).wait("5m")

    assert (fire.times("task.opened", task="hurry"), fire.last("task.opened", task="hurry").mayday) == ([11], 2)


def test_a_name_is_never_read_as_a_placeholder():
    fire = working_fire("three-ws").mayday(name="{alarm}", location="{0.__class__}")

    assert "mayday for {alarm}. Location: {0.__class__}." in fire.last("broadcast.requested").text
