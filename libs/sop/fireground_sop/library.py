"""Finds profiles, and merges each with the one that it extends."""

import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from fireground_contracts.names import suggestion
from fireground_contracts.subjects.incidents import Pin
from fireground_files.yaml_source import Source, SourceError

from .language.profile import Profile
from .language.rule import ACTIONS
from .language.stored import read_stored

SHIPPED_FOLDER = Path(__file__).with_name("profiles")
BASE = "defaults"
"""The profile that every other one extends, directly or not."""
MAX_ANCESTORS = 10


@cache
def shipped_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in SHIPPED_FOLDER.glob("*.yaml")))


@cache
def shipped(name: str) -> Profile:
    if name not in shipped_names():
        known = suggestion(name, shipped_names()) or f"; there are {', '.join(shipped_names())}"
        raise SourceError(f"{name[:80]} is not a profile{known}")
    source = Source.read(SHIPPED_FOLDER / f"{name}.yaml")
    return _extend(source, name, None if name == BASE else shipped(source.data.get("extends", BASE)))


@lru_cache(maxsize=500)
def stored(document: str) -> Profile:
    return read_stored(document)


def lookup_in(documents: Mapping[str, str]) -> Callable[[Pin], Profile]:
    """Make the function that turns an incident's pin into its profile, from the stored documents by version."""
    return lambda pin: stored(documents[pin.version])


def find(name: str, folder: Path = Path(), below: tuple[Path, ...] = ()) -> Profile:
    """Find a shipped profile by its name, or a file by its path from `folder`."""
    path = folder / name.replace("\\", "/")
    looks_like_file = name.lower().endswith((".yaml", ".yml", ".json")) or "/" in name
    if "\0" in name or len(name) > 250 or name in shipped_names() or not (looks_like_file or path.is_file()):
        return shipped(name)
    if path.resolve() in below or len(below) > MAX_ANCESTORS:
        raise SourceError(f"goes round in a loop, or too far: {' extends '.join(p.name for p in (*below, path))}")
    slug = re.sub(r"[^a-z0-9]+", "-", path.stem.lower()).strip("-")[:63] or "profile"
    return resolve(Source.read(path), slug, lambda parent: find(parent, path.parent, (*below, path.resolve())))


def resolve(source: Source, name: str, parent_named: Callable[[str], Profile]) -> Profile:
    extends = source.data.get("extends") or BASE
    if not isinstance(extends, str):
        raise source.error(["extends"], "should name one profile")
    try:
        parent = parent_named(extends)
    except SourceError as error:
        raise source.error(["extends"], str(error)) from None
    return _extend(source, name, parent)


def _extend(source: Source, name: str, parent: Profile | None) -> Profile:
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
            rules[name] = before | rule
    return rules


def file_schema() -> dict[str, Any]:
    """Return the JSON Schema of a profile file, which may leave to its parent whatever it does not say."""
    schema = Profile.model_json_schema()
    del schema["required"], schema["$defs"]["Rule"]["required"]
    schema["properties"]["extends"] = {"type": "string", "description": "A profile's name, or a file beside this one."}
    patterns = schema["properties"]["rules"]["patternProperties"]
    for pattern, rule in patterns.items():
        patterns[pattern] = {"anyOf": [rule, {"type": "null"}]}
    for part in schema["$defs"].values():
        if "section" in part["properties"]:
            part["properties"]["section"]["anyOf"].append({"type": "number"})
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
