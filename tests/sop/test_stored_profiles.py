"""A profile that another version stored still loads, and does what this version understands of it."""

import hashlib
import json

import pytest

from fireground_sop import library
from tests.fire import working_fire


def stored_with(rules=None, **parts):
    document = json.loads(library.shipped("three-ws").document)
    document["rules"] |= rules or {}
    for name, value in parts.items():
        document[name] = document[name] | value if isinstance(document.get(name), dict) else value
    return json.dumps(document)


def test_unknown_fields_and_values_are_left_out_and_the_pin_is_kept():
    document = stored_with(
        format=2,
        drones={"launch": True},
        timers={"drone_silent": "1m", "work_cycle": "2 bottles", "par_overdue": "7m"},
        par={"covers": "floor", "after": [{"signal": 1}, "collapse", {"signal": 2}]},
        prompts=[{"picture": "a.png"}, {"text": "Breathe.", "voice": "calm"}],
    )

    profile = library.stored(document)

    assert (profile.document, profile.pin.version) == (document, hashlib.sha256(document.encode()).hexdigest()[:12])
    assert (profile.timers.par_overdue.seconds, profile.timers.work_cycle.seconds) == (420, 1200)
    assert (profile.par.covers, profile.par.after) == ("scene", ["collapse"])
    assert [prompt.text for prompt in profile.prompts] == ["Breathe."]
    assert profile.rules.keys() == library.shipped("three-ws").rules.keys()


@pytest.mark.parametrize(
    "rule",
    [
        {"when": ["mayday.declared"], "launch_drone": True},
        {"when": ["drone.launched"], "task": "Watch"},
        {"when": ["mayday.declared"], "task": "Watch", "if": {"raining": None}},
        {"when": ["mayday.declared"], "task": "Watch", "if": {"alarm": {"above": 3}}},
        {"when": ["mayday.declared"], "task": "Watch", "after": "2 bottles"},
        {"when": ["mayday.declared"], "broadcast": "siren", "text": "Watch"},
        "a rule in words",
    ],
)
def test_a_rule_that_is_not_understood_does_nothing(rule):
    fire = working_fire(library.stored(stored_with({"newer": rule}))).mayday(unit="E1").wait("1m")

    assert not fire.all("task.opened", task="newer") + fire.all("broadcast.requested", rule="newer")
    assert fire.all("task.opened", task="acknowledge")


def test_a_rule_is_not_held_to_the_checks_of_an_upload():
    rule = {"when": ["drone.launched", "mayday.declared"], "task": "Watch {drone}", "tone": "alert", "colour": "red"}

    fire = working_fire(library.stored(stored_with({"newer": rule}))).mayday(unit="E1")

    assert fire.last("task.opened", task="newer").text == "Watch"
