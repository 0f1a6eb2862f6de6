"""What command asks of dispatch, and the alarms, resources and broadcasts that dispatch answers with."""

from typing import Annotated, Literal

from pydantic import Field

from ..facts import ByRule, Fact, Urgency
from ..fields import AsKeyword, Count, Keyword, Line
from ..names import DISPATCH
from ..reports import COMMAND, DISPATCHER, Report
from ..wording import Names, as_words, only_if

Need = Literal["channel", "tone", "alarm", "resources", "all_clear"]
BroadcastKind = Literal[
    "mayday", "channel_change", "tone", "marker_on", "marker_off", "evacuation", "all_clear", "announcement"
]


class RequestDispatch(Report):
    event_type = "dispatch.requested"
    roles = COMMAND

    need: Annotated[Need, AsKeyword]
    resources: Annotated[dict[Keyword, Count], Field(max_length=50)] | None = None


class MarkTransmitted(Report):
    event_type = "broadcast.transmitted"
    roles = DISPATCHER
    services = (DISPATCH,)

    event: Line
    """The id of the `broadcast.requested` whose words have gone out."""


class DispatchRequested(Fact):
    """Command asks dispatch for something."""

    event_type = "dispatch.requested"
    urgency = Urgency.URGENT

    need: Need
    resources: dict[str, int] | None = None

    def sentence(self, names: Names) -> str:
        return f"Command asks dispatch for {_listed(self.resources) or as_words(self.need)}"


class AlarmUpgraded(ByRule):
    """The next alarm is struck."""

    event_type = "alarm.upgraded"
    urgency = Urgency.URGENT

    level: int
    channel: str | None = None
    mayday: int | None = None
    """The open mayday that the alarm answers, which the units that are sent must be told about."""
    agency: str | None = None
    """The agency whose CAD is to send the units. Null means the host."""

    def sentence(self, names: Names) -> str:
        return f"Dispatch upgrades to alarm {self.level}"


class ResourcesRequested(ByRule):
    """The CAD is asked to send units."""

    event_type = "resources.requested"
    urgency = Urgency.URGENT

    resources: dict[str, int]
    channel: str | None = None
    mayday: int | None = None
    agency: str | None = None
    """The agency whose CAD is to send the units. Null means the host."""

    def sentence(self, names: Names) -> str:
        return f"Dispatch requests {_listed(self.resources) or 'resources'}"


class BroadcastRequested(ByRule):
    """The dispatcher is asked to transmit words and a tone."""

    event_type = "broadcast.requested"
    urgency = Urgency.URGENT

    kind: BroadcastKind
    channels: list[str]
    tone: str | None = None
    text: str
    mayday: int | None = None
    """The mayday that `text` tells of."""
    words: dict[str, str] = Field(default_factory=dict)
    """What filled each placeholder in `text`."""

    def sentence(self, names: Names) -> str:
        channels = only_if(self.channels, f" on {', '.join(self.channels)}")
        return f'Broadcast{channels}{only_if(self.tone, f", {self.tone} tone")}: "{self.text}"'


class BroadcastTransmitted(Fact):
    """The dispatcher has transmitted the words of a broadcast."""

    event_type = "broadcast.transmitted"

    event: str
    kind: BroadcastKind

    def sentence(self, names: Names) -> str:
        return f"Dispatch has transmitted the broadcast: {as_words(self.kind)}"


def _listed(resources: dict[str, int] | None) -> str:
    return ", ".join(f"{count} {as_words(kind)}" for kind, count in sorted((resources or {}).items()))
