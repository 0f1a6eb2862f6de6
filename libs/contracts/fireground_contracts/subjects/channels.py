"""Radio channels: dispatch assigns them, and command moves units between them."""

from typing import Annotated

from pydantic import Field

from ..facts import ByRule, Fact, Urgency
from ..fields import Id, Label, SkipBlanks
from ..reports import COMMAND, Report
from ..wording import Names, only_if


class MoveChannel(Report):
    event_type = "channel.moved"
    roles = COMMAND

    to: Label | None = None
    """If this is left out, it is the channel that dispatch assigned last."""
    units: Annotated[list[Id], Field(max_length=1000), SkipBlanks] | None = None
    """If this is left out, everyone on scene moves, except those whom the profile keeps on the mayday's channel."""


class ChannelMoved(Fact):
    """Units change channel."""

    event_type = "channel.moved"
    urgency = Urgency.URGENT

    to: str
    units: list[str]
    stayed: list[str]
    everyone: bool = False
    """The report named no units, so everyone moved whom the profile does not keep on a mayday's channel."""

    def sentence(self, names: Names) -> str:
        return f"Moved to {self.to}: {names.all(self.units)}" + only_if(
            self.stayed, f". Staying: {names.all(self.stayed)}"
        )


class ChannelAssigned(ByRule):
    """Dispatch gives the incident another channel."""

    event_type = "channel.assigned"
    urgency = Urgency.URGENT

    channel: str

    def sentence(self, names: Names) -> str:
        return f"Dispatch assigns {self.channel}"
