"""The region's channels: one name is one talkgroup, whichever agency's pool lists it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fireground_contracts.names import channel_meant

from .state import DispatchState


class ChannelUse(NamedTuple):
    incident: str
    mode: str
    channels: Iterable[str]


@dataclass
class Pool:
    """Whoever calls the deciding code must first fill in `saved` and `in_transaction`."""

    of_agency: Callable[[str], Sequence[str]]
    saved: list[ChannelUse] = field(default_factory=list)
    """The channels of the open incidents, as they were last saved."""
    in_transaction: dict[str, DispatchState] = field(default_factory=dict)
    """The incidents of the current transaction, whose channels may have changed since."""

    def choose(self, state: DispatchState, wanted: str) -> str | None:
        """Choose the wanted channel if it is free, or else the first in the agency's pool that no incident uses."""
        taken = self._taken_by_others(state)
        pool = self.of_agency(state.host)
        fixed = channel_meant(" ".join(wanted.upper().split()), pool)
        if wanted != "pool" and fixed not in {
            channel_meant(name, [fixed, *pool]) for name in (*taken, *state.mayday_channels())
        }:
            return fixed
        in_use = {channel_meant(name, pool) for name in taken | state.channels}
        return next((name for name in pool if name not in in_use), None)

    def _taken_by_others(self, state: DispatchState) -> set[str]:
        uses = [use for use in self.saved if use.incident not in self.in_transaction]
        uses += [
            ChannelUse(other.id, other.mode, other.channels)
            for other in self.in_transaction.values()
            if not other.closed_at
        ]
        # A drill never keeps a channel from a live incident.
        blocking = {"live", state.mode}
        return {name for use in uses if use.incident != state.id and use.mode in blocking for name in use.channels}
