"""Opening, sharing and closing an incident, and its turning points."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..facts import Fact, Mode, Urgency
from ..fields import Id, IncidentId, Keyword, Label, Line, NotBoolean, Prose, Slug
from ..models import OutputModel
from ..reports import COMMAND, COMMAND_OR_DISPATCHER, Report
from ..wording import Names, as_words, only_if


class OpenIncident(Report):
    event_type = "incident.opened"
    roles = COMMAND_OR_DISPATCHER

    id: IncidentId | None = None
    """Your CAD's number for the incident. If it is left out, the server makes one."""
    type: Line | None = None
    address: Line | None = None
    latitude: Annotated[float, Field(ge=-90, le=90), NotBoolean] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180), NotBoolean] | None = None
    channel: Label | None = None
    alarm: Annotated[int, Field(ge=1, le=99), NotBoolean] = 1
    drill: bool = False
    history: bool = False
    """The incident is imported. It is recorded and analysed, but sets off no dispatch, timer or page."""

    @model_validator(mode="after")
    def _has_one_mode(self) -> Self:
        if self.drill and self.history:
            raise ValueError("give drill or history, not both")
        return self


class CloseIncident(Report):
    event_type = "incident.closed"
    roles = COMMAND

    confirmed: bool = False
    """Close the incident although a unit is inside or someone is missing."""


class ShareIncident(Report):
    event_type = "incident.shared"
    roles = COMMAND_OR_DISPATCHER

    agency: Slug


class ReportBenchmark(Report):
    event_type = "benchmark.reported"
    roles = COMMAND

    benchmark: Keyword
    """all_clear, under_control, defensive, collapse, flashover, or a word of your own."""


class DeclarePriorityTraffic(Report):
    event_type = "priority_traffic.declared"
    roles = COMMAND_OR_DISPATCHER

    unit: Id | None = None
    text: Prose | None = None


class Pin(OutputModel):
    """The version of a profile that an incident runs by. It is fixed when the incident opens."""

    name: str
    version: str


class IncidentOpened(Fact):
    """An incident begins, under its agency's profile."""

    event_type = "incident.opened"

    id: str
    type: str | None = None
    address: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    channel: str | None = None
    alarm: int = 1
    drill: bool = False
    history: bool = False
    unplaced: bool = False
    """The incident was opened for a mayday or a button that found no other."""
    profile: Pin

    @property
    def mode(self) -> Mode:
        return "drill" if self.drill else "history" if self.history else "live"

    def sentence(self, names: Names) -> str:
        return (
            "Incident opened"
            + only_if(self.type, f": {as_words(self.type)}")
            + only_if(self.address, f" at {self.address}")
        )


class IncidentClosed(Fact):
    """The incident is over. Its timers stop, its open tasks lapse and its channels are free again."""

    event_type = "incident.closed"

    confirmed: bool = False
    remaining: list[str]
    """Units that never checked out."""

    def sentence(self, names: Names) -> str:
        return "Incident closed" + only_if(self.remaining, f"; not checked out: {names.all(self.remaining)}")


class IncidentReopened(Fact):
    """A mayday came for a closed incident."""

    event_type = "incident.reopened"

    def sentence(self, names: Names) -> str:
        return "Incident reopened"


class IncidentShared(Fact):
    """The host lets another agency see the incident and report to it."""

    event_type = "incident.shared"

    agency: str

    def sentence(self, names: Names) -> str:
        return f"Incident shared with {self.agency}"


class DrillEnded(Fact):
    """A mayday in a drill is real, so the incident is live from here on."""

    event_type = "drill.ended"
    urgency = Urgency.DISTRESS

    mayday: int

    def sentence(self, names: Names) -> str:
        return f"THE DRILL IS OVER: mayday {self.mayday} is real"


class BenchmarkReported(Fact):
    """The incident has reached a turning point."""

    event_type = "benchmark.reported"

    benchmark: str

    def sentence(self, names: Names) -> str:
        return f"Benchmark: {as_words(self.benchmark)}"


class PriorityTrafficDeclared(Fact):
    """Someone calls a Red Alert or emergency traffic. This is never a mayday."""

    event_type = "priority_traffic.declared"
    urgency = Urgency.URGENT

    unit: str | None = None
    text: str | None = None

    def sentence(self, names: Names) -> str:
        return (
            "Priority traffic"
            + only_if(self.unit, f" from {names.one(self.unit)}")
            + only_if(self.text, f": {self.text}")
        )
