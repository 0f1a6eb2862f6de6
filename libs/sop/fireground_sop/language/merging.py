"""Merges a profile file with the profile that it extends."""

from typing import Any

from pydantic import ValidationError

from fireground_contracts.catalog import FACTS
from fireground_contracts.names import suggestion
from fireground_files.yaml_source import Source

from .conditions import CIRCUMSTANCES, listed
from .profile import Profile
from .rule import ACTIONS, Rule


def extend(source: Source, name: str, parent: Profile | None) -> Profile:
    merged: dict[str, Any] = parent.model_dump(mode="json") if parent else {}
    merged["name"] = merged["title"] = name
    for part, value in source.data.items():
        if part == "rules" and isinstance(value, dict | None):
            merged[part] = _merge_rules(source, merged.get(part, {}), value or {})
        elif part != "extends":
            is_settings = isinstance(value, dict) and part != "mnemonic"
            merged[part] = merged[part] | value if is_settings and isinstance(merged.get(part), dict) else value
    return source.validate(Profile, merged)


def _merge_rules(source: Source, inherited: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    rules = dict(inherited)
    for name, rule in own.items():
        before = inherited.get(name)
        if rule is None and before is None:
            raise source.error(["rules", name], f"there is no such rule to remove{suggestion(name, inherited)}")
        if rule is None:
            del rules[name]
        elif not isinstance(rule, dict):
            rules[name] = rule
        elif before is None and "when" not in rule and (hint := suggestion(name, inherited)):
            raise source.error(["rules", name], f"there is no such rule to change, and a new one needs `when`{hint}")
        elif before is None or any(rule.get(action) and not before[action] for action in ACTIONS):
            rules[name] = rule
        else:
            rules[name] = _change(source, name, before, rule)
    return rules


def _change(source: Source, name: str, before: dict[str, Any], change: dict[str, Any]) -> dict[str, Any]:
    """Change part of an inherited rule, and drop the inherited parts that the change leaves without meaning."""
    kept = dict(before)
    if "done_by" in change:
        kept["shown_by"] = []
    if before["level"] == "ongoing" and (change.get("due") is not None or change.get("done_by")):
        kept["level"] = "shall"
    if change.get("level") == "ongoing":
        kept["due"] = None
    if "when" in change:
        facts = [FACTS[one] for one in listed(change["when"]) if isinstance(one, str) and one in FACTS]
        fields = {*CIRCUMSTANCES, *(field for fact in facts for field in fact.model_fields)}
        kept["if"] = {field: wanted for field, wanted in before["if"].items() if field in fields}
        return kept | change
    # A file may have been written when its parent still opened this task at the call.
    at_the_call: dict[str, Any] = kept | {"when": ["mayday.declared"], "if": {}, "once_per": None} | change
    if before["task"] and not _is_valid(kept | change) and _is_valid(at_the_call):
        cause = f"the inherited rule opens on {before['when'][0]}, but this change fits only mayday.declared"
        source.notices.append(source.notice(["rules", name], f"{cause}, so it opens then; give `when` to say so"))
        return at_the_call
    return kept | change


def _is_valid(rule: dict[str, Any]) -> bool:
    try:
        Rule.model_validate(rule)
    except ValidationError:
        return False
    return True
