"""Finds profiles: the shipped ones, files, and stored documents."""

import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from fireground_contracts.names import suggestion
from fireground_contracts.subjects.incidents import Pin
from fireground_files.yaml_source import MAX_NOTICES, Notice, Source, SourceError

from .language.merging import extend
from .language.profile import Profile
from .language.stored import read_stored
from .language.warnings import doubts

SHIPPED_FOLDER = Path(__file__).with_name("profiles")
BASE = "defaults"
"""The profile that every other one extends, directly or not."""
MAX_ANCESTORS = 10


class Checked(NamedTuple):
    profile: Profile
    warnings: list[Notice]


@cache
def shipped_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in SHIPPED_FOLDER.glob("*.yaml")))


@cache
def shipped(name: str) -> Profile:
    if name not in shipped_names():
        known = suggestion(name, shipped_names()) or f"; there are {', '.join(shipped_names())}"
        raise SourceError(f"{name[:80]} is not a profile{known}")
    source = Source.read(SHIPPED_FOLDER / f"{name}.yaml")
    return extend(source, name, None if name == BASE else shipped(source.data.get("extends", BASE)))


@lru_cache(maxsize=500)
def stored(document: str) -> Profile:
    return read_stored(document)


def lookup_in(documents: Mapping[str, str]) -> Callable[[Pin], Profile]:
    """Make the function that turns an incident's pin into its profile, from the stored documents by version."""
    return lambda pin: stored(documents[pin.version])


def find(name: str, folder: Path = Path()) -> Profile:
    """Find a shipped profile by its name, or a file by its path from `folder`."""
    return check(name, folder).profile


def check(name: str, folder: Path = Path(), below: tuple[Path, ...] = ()) -> Checked:
    """Find a profile as `find` does, with the warnings about its file and the files that it extends."""
    path = folder / name.replace("\\", "/")
    looks_like_file = name.lower().endswith((".yaml", ".yml", ".json")) or "/" in name
    if "\0" in name or len(name) > 250 or name in shipped_names() or not (looks_like_file or path.is_file()):
        return Checked(shipped(name), [])
    if path.resolve() in below or len(below) > MAX_ANCESTORS:
        raise SourceError(f"goes round in a loop, or too far: {' extends '.join(p.name for p in (*below, path))}")
    inherited: list[Notice] = []

    def parent_named(extends: str) -> Profile:
        parent = check(extends, path.parent, (*below, path.resolve()))
        inherited.extend(parent.warnings)
        return parent.profile

    source = Source.read(path)
    slug = re.sub(r"[^a-z0-9]+", "-", path.stem.lower()).strip("-")[:63] or "profile"
    profile = resolve(source, slug, parent_named)
    return Checked(profile, inherited + warnings_about(source, profile))


def resolve(source: Source, name: str, parent_named: Callable[[str], Profile]) -> Profile:
    """Make the profile that a file describes, or raise `SourceError`."""
    extends = source.data.get("extends") or BASE
    if not isinstance(extends, str):
        raise source.error(["extends"], "should name one profile")
    try:
        parent = parent_named(extends)
    except SourceError as error:
        raise source.error(["extends"], str(error)) from None
    return extend(source, name, parent)


def warnings_about(source: Source, profile: Profile) -> list[Notice]:
    """List, by line, what a valid file may not mean. What it only inherits is left to its parent's check."""
    found = list(source.notices)
    for place in (place for place in source.blanks if len(place) > 1):
        effect = "removes the inherited rule" if place[0] == "rules" and len(place) == 2 else "turns it off"
        found.append(source.notice(place, f"it is empty, which {effect}; write `null` if you mean that"))
    for place, message in doubts(profile):
        if source.holds(place[:2] if place[0] == "rules" else place[:1]):
            found.append(source.notice(place, message))
    return sorted(dict.fromkeys(found), key=lambda notice: notice.line)[:MAX_NOTICES]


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
