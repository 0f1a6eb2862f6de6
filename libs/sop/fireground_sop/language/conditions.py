"""The `if` of a rule: what it may ask about, and how a value in it is compared."""

import re
from collections.abc import Callable
from typing import Any, Literal, get_args, get_origin

from fireground_contracts.names import suggestion

CIRCUMSTANCES: dict[str, type] = {
    "incident_type": str,
    "alarm": int,
    "mayday_open": bool,
    "people_inside": int,
    "rits_standing_by": int,
    "rit_in_reserve": bool,
    "rescue_under_way": bool,
    "others_moved": bool,
    "one_channel": bool,
    "roles": str,
    "new_roles": str,
    "unit_reached": bool,
    "command_reached": bool,
    "crew_size": int,
    "unit_role": str,
    "previous_assignment": str,
    "same_unit": bool,
    "late": bool,
}
"""What an `if` may ask about besides the event's own fields. `engine/circumstances.py` works each of them out."""
ABOUT_THE_EVENT = frozenset({"late", "previous_assignment"})
"""The circumstances that are known only as the event arrives. A delayed rule tests the others when it fires."""
COMPARISONS = ("at_least", "below", "not", "all")
_SEPARATOR_BETWEEN_DIGITS = re.compile(r"(?<=\d)[\s_-]+(?=\d)")
_SEPARATOR = re.compile(r"[\s_-]+")


def listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def plain(value: Any) -> str:
    """Spell a value so that `Fire Attack` equals `fire_attack`, while `10-66` still differs from `1066`."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return _SEPARATOR.sub("", _SEPARATOR_BETWEEN_DIGITS.sub("~", str(value))).casefold()


def holds(wanted: Any, found: Any, read: Callable[[Any], list[Any]] = listed) -> bool:
    """Whether a value meets a condition. `read` lists what a word in the condition could mean in a report."""
    if isinstance(wanted, dict):
        return all(_compare(comparison, value, found, read) for comparison, value in wanted.items())
    present = {plain(one) for one in (found if isinstance(found, list | dict) else [found])}
    return any(plain(meant) in present for one in listed(wanted) for meant in read(one))


def _compare(comparison: str, value: Any, found: Any, read: Callable[[Any], list[Any]]) -> bool:
    if comparison == "not":
        return not holds(value, found, read)
    if comparison == "all":
        return all(holds(one, found, read) for one in listed(value))
    return isinstance(found, int | float) and bool(found >= value if comparison == "at_least" else found < value)


def words_in(wanted: Any) -> list[Any]:
    """List the values that a condition names, whether it asks for them or rules them out."""
    if isinstance(wanted, dict):
        return [word for comparison in ("not", "all") for word in listed(wanted.get(comparison, []))]
    return list(listed(wanted))


def possible_values(annotation: Any) -> set[Any]:
    """Return the fixed words that a field can hold, together with the types of its other values."""
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    return {value for part in get_args(annotation) for value in possible_values(part)} or {annotation}


def why_never_true(wanted: Any, values: set[Any]) -> str | None:
    """Say why a field with these possible values can never meet a condition."""
    if isinstance(wanted, dict):
        limits = [value for comparison, value in wanted.items() if comparison in ("at_least", "below")]
        if limits and not values & {int, float}:
            return "is not a number, so it cannot be compared"
        if not wanted or wanted.keys() - COMPARISONS or not all(isinstance(one, int | float) for one in limits):
            return "compare with {at_least: N}, {below: N}, {not: VALUE} or {all: [VALUES]}"
    words = sorted(value for value in values if isinstance(value, str))
    for value in words_in(wanted):
        is_a_word = plain(value) in map(plain, words) or (str in values and type(value) in (int, float))
        if value is None or type(value) in values or is_a_word:
            continue
        if words:
            return f"should be one of {', '.join(words)}{suggestion(value, words)}"
        if not (float in values and type(value) is int):
            return "should be " + ("true or false" if bool in values else "text" if str in values else "a number")
    return None
