"""Checks the rules that name other rules: each names a real task, and no chain of them goes round in a circle."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

from fireground_contracts.names import suggestion
from fireground_files.model_errors import WrongAt

from .conditions import holds, plain, words_in
from .rule import Rule

_WRITES = {"raise_alarm": "alarm.upgraded", "assign_channel": "channel.assigned"}


def check_links(rules: Mapping[str, Rule]) -> None:
    tasks = [name for name, rule in rules.items() if rule.task]
    for name, rule in rules.items():
        for word in words_in(rule.conditions.get("task", [])):
            if plain(word) not in map(plain, tasks):
                raise WrongAt(f"there is no task {word}{suggestion(word, tasks)}", "rules", name, "if", "task")
        if rule.follows == name:
            raise WrongAt("a task cannot follow itself", "rules", name, "follows")
    graph = {name: [other for other in rules if _sets_off(other, rules[other], rule)] for name, rule in rules.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        circle = error.args[1]
        raise WrongAt(f"could set itself off: {' sets off '.join(circle)}", "rules", circle[0], "when") from None


def _sets_off(name: str, first: Rule, second: Rule) -> bool:
    """Whether the rule `first`, which has this name, can make the rule `second` act."""
    if first.task:
        return any(one.startswith("task.") for one in second.when) and holds(second.conditions.get("task"), name)
    return _WRITES.get(first.action) in second.when
