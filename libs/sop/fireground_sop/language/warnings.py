"""Finds what a valid profile says that its writer can hardly have meant. Each warning says how to mend it."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from fireground_contracts.names import suggestion
from fireground_files.model_errors import Place

from .conditions import holds, plain, words_in
from .durations import spell
from .profile import Profile
from .rule import ALL_CLEAR_WORDS, Rule
from .triggers import Trigger
from .vocabulary import ASSIGNMENTS, BENCHMARKS, INSIDE, PAR_OCCASIONS, ROLES, misspelt

Doubts = Iterator[tuple[Place, str]]
_OCCASION_FOR_EVENT = {
    "evacuation.ordered": "evacuation",
    "mayday.terminated": "mayday_ended",
    "operation.ended": "mayday_ended",
}
_LONGEST_WAIT = {"mayday_unacknowledged": timedelta(minutes=2), "button_unresolved": timedelta(minutes=5)}


def doubts(profile: Profile) -> Doubts:
    yield from _about_settings(profile)
    yield from _about_channels(profile)
    for name, rule in profile.rules.items():
        found = [*_about_action(profile, rule), *_about_safety(rule), *_about_conditions(profile, rule)]
        for part in ("done_by", "shown_by", "until"):
            for index, trigger in enumerate(getattr(rule, part)):
                found += [((part, index, *place), doubt) for place, doubt in _about_conditions(profile, trigger)]
        yield from ((("rules", name, *place), doubt) for place, doubt in found)


def _about_settings(profile: Profile) -> Doubts:
    percent = profile.limits.low_air_percent
    if percent < 10:
        mend = f"did you mean {percent * 100:.0f}?" if percent <= 1 else "the usual figure is 33"
        yield (
            ("limits", "low_air_percent"),
            f"{percent:g} percent is {percent * 45:.0f} psi of a 4500 psi cylinder; {mend}",
        )
    for name, longest in _LONGEST_WAIT.items():
        if (wait := getattr(profile.timers, name)) >= longest:
            yield ("timers", name), f"a call for help would wait {spell(wait)} for this alert; did you mean seconds?"
    for place, every in ((("par", "every"), profile.par.every), (("timers", "work_cycle"), profile.timers.work_cycle)):
        if every and every < timedelta(minutes=2):
            yield place, f"this alert would sound after only {spell(every)}; did you mean minutes?"
    for word in profile.par.after:
        if "." in word:
            meant = (
                _OCCASION_FOR_EVENT.get(word)
                or misspelt(word.replace(".", "_"), PAR_OCCASIONS)
                or word.replace(".", "_")
            )
            yield ("par", "after"), f"{word} is an event's name, and never makes a PAR due; did you mean {meant}?"
        elif slip := misspelt(word, PAR_OCCASIONS):
            yield ("par", "after"), f"{word} is no usual benchmark; did you mean {slip}?"
    for word in {*INSIDE} & {*profile.assignments.outside, *profile.assignments.rit}:
        yield ("assignments",), f"crews on {word} would count as outside, with no clock and no alerts; take it out"
    if profile.cisd.debriefing_from > profile.cisd.debriefing_by:
        yield ("cisd",), "debriefing_from is later than debriefing_by; swap them"


def _about_channels(profile: Profile) -> Doubts:
    channels = profile.channels
    for part in ("officers_who_stay", "command_moves_if"):
        for role in getattr(channels, part):
            if slip := misspelt(role, ROLES):
                yield ("channels", part), f"{role} is no usual role; did you mean {slip}?"
    for role in channels.command_moves_if:
        if role not in (*channels.officers_who_stay, "rescue_group") and not misspelt(role, ROLES):
            yield (
                ("channels", "command_moves_if"),
                f"{role} never stays, so this does nothing; add it to officers_who_stay",
            )


def _about_action(profile: Profile, rule: Rule) -> Doubts:
    if rule.raise_alarm == 1:
        yield ("raise_alarm",), "every incident is at level 1 already, so this never acts; did you mean next?"
    if rule.assign_channel and misspelt(rule.assign_channel, ["pool"]):
        yield ("assign_channel",), f"this assigns a channel named {rule.assign_channel.upper()}; did you mean pool?"
    if slip := misspelt(rule.owner, (*ROLES, "rit")):
        yield ("owner",), f"{rule.owner} is no usual role; did you mean {slip}?"
    if rule.due and rule.every and rule.due > rule.every:
        yield ("due",), f"the next round ends each task before it is due; make it {spell(rule.every)} or less"
    if rule.follows:
        tasks = [name for name, other in profile.rules.items() if other.task and other.service == rule.service]
        if rule.follows not in tasks:
            yield ("follows",), f"there is no task {rule.follows} on the same list{suggestion(rule.follows, tasks)}"


def _about_safety(rule: Rule) -> Doubts:
    is_asked_for = rule.when == ["dispatch.requested"] and holds(rule.conditions.get("need"), "all_clear")
    waits_for_the_end = rule.when == ["operation.ended"] or rule.conditions.get("mayday_open") is False or is_asked_for
    says_it_is_over = rule.broadcast == "marker_off" or ALL_CLEAR_WORDS.search(rule.task or rule.text or "")
    if not waits_for_the_end and (
        rule.broadcast == "all_clear" or (says_it_is_over and "mayday.terminated" in rule.when)
    ):
        yield ("when",), f"an all clear on {rule.when[0]} can come while a mayday is open; use operation.ended"
    if rule.broadcast == "evacuation" and rule.when != ["evacuation.ordered"]:
        yield (
            ("broadcast",),
            "only command orders an evacuation; use `when: evacuation.ordered`, or open a task instead",
        )


def _about_conditions(profile: Profile, trigger: Trigger) -> Doubts:
    assignments = (*ASSIGNMENTS, *profile.assignments.outside, *profile.assignments.rit)
    usual = {
        **dict.fromkeys(("assignment", "previous_assignment"), ("assignment", assignments)),
        **dict.fromkeys(("role", "roles", "new_roles", "unit_role"), ("role", (*ROLES, "rit"))),
        "benchmark": ("benchmark", BENCHMARKS),
    }
    for field, wanted in trigger.conditions.items():
        if cause := _why_empty(wanted):
            yield ("if", field), cause
        for word in filter(None, words_in(wanted)):
            if field in usual and (slip := misspelt(word, usual[field][1])):
                yield ("if", field), f"{word} is no usual {usual[field][0]}; did you mean {slip}?"
            if field == "signal" and plain(word) not in map(plain, profile.signals):
                hint = suggestion(word, profile.signals) or "; add it there"
                yield ("if", field), f"{word} is not among the profile's signals{hint}"


def _why_empty(wanted: Any) -> str | None:
    if wanted == []:
        return "an empty list never matches; name a value, or take the condition out"
    if isinstance(wanted, dict) and wanted.get("at_least", float("-inf")) >= wanted.get("below", float("inf")):
        return f"no number is at least {wanted['at_least']} and below {wanted['below']}; swap them"
    return None
