"""Reads a stored profile, which an earlier or a later version may have written."""

import json
from typing import Any

from pydantic import ValidationError

from .profile import Profile
from .rule import ACTIONS
from .triggers import STORED

_IF_UNREADABLE = {"name": "profile", "title": "Profile", "mnemonic": {"name": "", "items": []}, "rules": {}}


def read_stored(document: str) -> Profile:
    """Read as much of a stored profile as this version understands. It keeps its document, and so its pin.

    An unknown field is left out, and a setting with an unknown value takes its default. A rule is left out if its
    action, one of its values, one of its conditions or all of its events are unknown.
    """
    data = json.loads(document)
    while True:
        try:
            profile = Profile.model_validate(_IF_UNREADABLE | data, context=STORED)
            break
        except ValidationError as error:
            faults = error.errors()
            unknown_fields = [fault["loc"] for fault in faults if fault["type"] == "extra_forbidden"]
            for place in unknown_fields or [_part_to_leave_out(faults[0])]:
                _remove(data, place)
    profile.rules = {
        name: rule for name, rule in profile.rules.items() if rule.when and any(getattr(rule, a) for a in ACTIONS)
    }
    vars(profile)["document"] = document
    return profile


def _part_to_leave_out(fault: Any) -> tuple[str | int, ...]:
    place: tuple[str | int, ...] = fault["loc"]
    if place[0] == "rules":
        return place[:2]
    return place[:-1] if fault["type"] == "missing" else place


def _remove(data: Any, place: tuple[str | int, ...]) -> None:
    """Remove what is at a place. If the data is not that deep, remove the deepest part of it that is there."""
    holder, key = None, None
    for part in place:
        if not (part in data if isinstance(data, dict) else isinstance(data, list) and part in range(len(data))):
            break
        holder, key, data = data, part, data[part]
    if holder is not None:
        del holder[key]
