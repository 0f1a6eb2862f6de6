"""Tells a new press of an emergency button from a flag that is still on."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

LONGEST_GAP = timedelta(minutes=10)
"""A flag that comes after this much silence is a new press, because the radio may have been reset unheard."""


class Flag(NamedTuple):
    """One call of one radio."""

    at: datetime
    flagged: bool
    channel: str
    pressed: bool
    """This call has been recorded as a press."""


def activations(calls: Sequence[Flag]) -> list[list[Flag]]:
    """Group the flagged ones among a radio's calls, which must be in the order of their times, into activations."""
    runs: list[list[Flag]] = []
    for before, call in zip([None, *calls], calls, strict=False):
        if call.flagged and before and before.flagged and call.at - before.at <= LONGEST_GAP:
            runs[-1].append(call)
        elif call.flagged:
            runs.append([call])
    return runs


def new_presses(calls: Sequence[Flag]) -> list[Flag]:
    """List the first call of each activation that has not been recorded."""
    return [run[0] for run in activations(calls) if not any(call.pressed for call in run)]
