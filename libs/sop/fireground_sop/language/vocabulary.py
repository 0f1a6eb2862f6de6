"""The usual words for assignments, roles and benchmarks. Other words are allowed, so these only catch slips."""

from collections.abc import Iterable
from difflib import get_close_matches

RIT_WORDS = ("rit", "ric", "fast")
"""An assignment with any of these names is recorded as `rit`."""
INSIDE = ("fire_attack", "backup_line", "search", "primary_search", "rescue", "rit_support", "overhaul")
ASSIGNMENTS = (
    *INSIDE,
    *RIT_WORDS,
    *("ventilation", "on_deck", "staging", "rehab", "recycle", "command"),
    *("water_supply", "medical_standby"),
)
ROLES = ("command", "operations", "safety", "rescue_group", "accountability")
BENCHMARKS = ("all_clear", "under_control", "defensive", "offensive", "collapse", "flashover")
PAR_OCCASIONS = ("mayday_declared", "mayday_ended", "evacuation", *BENCHMARKS)


def misspelt(word: object, known: Iterable[str]) -> str | None:
    """Return the known word that this one is probably a slip for, such as `rit` for `rti`."""
    typed, known = "_".join(str(word).lower().replace("-", " ").split()), list(known)
    if typed in known or any(character.isdigit() for character in typed):
        return None
    shuffled = [one for one in known if sorted(one) == sorted(typed)]
    return next(iter(shuffled or get_close_matches(typed, known, n=1, cutoff=0.84)), None)
