"""Taking back a report, and what dispatch asked for because of it. The log keeps both."""

from typing import Literal

from pydantic import Field

from ..facts import Fact, Urgency
from ..wording import Names


class Withdrawal(Fact):
    """From here on, an earlier event and all that followed from it no longer count."""

    urgency = Urgency.URGENT

    event: str
    """The id of the event that is withdrawn."""
    type: str
    text: str
    """The withdrawn event, as the timeline words it."""
    followed: list[str] = Field(default_factory=list)
    """The ids of the events that followed from it."""


class ReportWithdrawn(Withdrawal):
    """A report is taken back. If `type` is `report.withdrawn`, that was a mistake too, and the report counts again."""

    event_type = "report.withdrawn"

    def sentence(self, names: Names) -> str:
        return f"{'Counts again' if self.type == self.event_type else 'Taken back'}: {self.text}"


class RequestWithdrawn(Withdrawal):
    """Dispatch no longer asks for an alarm, resources, a channel or a broadcast."""

    event_type = "request.withdrawn"

    agency: str
    """The agency whose CAD was to act on the request."""
    reason: Literal["mayday_moved", "report_withdrawn"]

    def sentence(self, names: Names) -> str:
        why = "the mayday has moved" if self.reason == "mayday_moved" else "its cause was taken back"
        return f"Withdrawn, because {why}: {self.text}"
