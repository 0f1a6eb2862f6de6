"""The region's channels: one name is one talkgroup, whichever agency's pool lists it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .desk import Desk


class Use(NamedTuple):
    incident: str
    mode: str
    channels: Iterable[str]


@dataclass
class Pool:
    """Whoever calls the deciding code keeps `stored` and `at_hand` true while it runs."""

    of_agency: Callable[[str], Sequence[str]]
    stored: list[Use] = field(default_factory=list)
    """The open incidents, as they were last saved."""
    at_hand: dict[str, Desk] = field(default_factory=dict)
    """Those that may have changed since."""

    def choose(self, desk: Desk, wanted: str) -> str | None:
        """The fixed channel if it can be had, else the first of the agency's that no open incident uses."""
        taken = self._taken_by_others(desk)
        fixed = " ".join(wanted.upper().split())
        if wanted != "pool" and fixed not in taken and fixed not in desk.mayday_channels():
            return fixed
        return next((name for name in self.of_agency(desk.host) if name not in taken | desk.channels), None)

    def _taken_by_others(self, desk: Desk) -> set[str]:
        uses = [use for use in self.stored if use.incident not in self.at_hand]
        uses += [Use(other.id, other.mode, other.channels) for other in self.at_hand.values() if not other.closed_at]
        # A drill never keeps a channel from a live incident.
        blocking = {"live", desk.mode}
        return {name for use in uses if use.incident != desk.id and use.mode in blocking for name in use.channels}
