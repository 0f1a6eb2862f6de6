"""Sides and areas that command forbids, such as a collapse zone."""

from ..facts import Fact, Urgency
from ..fields import Line, Prose
from ..reports import COMMAND, Report
from ..wording import Names, only_if


class CloseZone(Report):
    event_type = "zone.closed"
    roles = COMMAND

    division: Line
    """The side or area, as assignments name it in `division` or `location`."""
    text: Prose | None = None


class OpenZone(Report):
    event_type = "zone.opened"
    roles = COMMAND

    division: Line


class ZoneClosed(Fact):
    """Nobody may work in a side or an area."""

    event_type = "zone.closed"
    urgency = Urgency.URGENT

    division: str
    text: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Zone {self.division} is CLOSED" + only_if(self.text, f": {self.text}")


class ZoneOpened(Fact):
    """Crews may work in a side or an area again."""

    event_type = "zone.opened"

    division: str

    def sentence(self, names: Names) -> str:
        return f"Zone {self.division} is open again"
