"""A fact is the `data` of an event. Each subject in `subjects/` defines its own facts on these base classes.

A stored event must load for ever. So a fact has plain types with no limits, and only ever gains fields with defaults.
"""

from datetime import datetime
from enum import IntEnum
from typing import ClassVar, Literal, NamedTuple

from .models import OutputModel
from .wording import Names

Mode = Literal["live", "drill", "history"]


class Urgency(IntEnum):
    """How soon other services and subscribers must hear of an event. The values are stored with deliveries."""

    DISTRESS = 0
    URGENT = 1
    ROUTINE = 2


class Fact(OutputModel):
    event_type: ClassVar[str] = ""
    urgency: ClassVar[Urgency] = Urgency.ROUTINE

    def sentence(self, names: Names) -> str:
        """Describe the fact for the timeline. Every fact overrides this."""
        return "An event of a newer version"

    def heard_as(self) -> tuple[str, ...]:
        """Return the event types under which rules and subscriptions hear this fact."""
        return (self.event_type,)

    def sets_off_rules(self) -> bool:
        """Whether a profile's rules may act on this fact. Its open tasks and timers can end either way."""
        return True

    def can_be_late(self) -> bool:
        """Whether an old `occurred_at` means that this fact was slow to arrive."""
        return True


class ByRule(Fact):
    rule: str | None = None
    """The profile's rule that brought this about."""
    section: str | None = None
    """The section of the agency's SOP that asks for it, or null for one of the software's defaults."""
    once_for: str | None = None
    """What the rule will not act on again, such as `operation 1`."""


class Dated(NamedTuple):
    """A fact that happened at a time of its own, and not at the time of the report that tells of it."""

    fact: Fact
    at: datetime


def narrate(fact: Fact, host: str) -> str:
    """Describe a fact in one line, as a chief of the agency `host` would read it."""
    return " ".join(fact.sentence(Names(host)).split())
