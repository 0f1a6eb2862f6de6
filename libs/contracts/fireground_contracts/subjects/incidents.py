"""Opening, sharing and closing an incident, and its turning points."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..facts import Fact, Mode, Urgency
from ..fields import Id, Keyword, Label, Line, NotBoolean, Prose, Slug
from ..models import OutputModel
from ..reports import COMMAND, COMMAND_OR_DISPATCHER, CREW, Report
from ..wording import Names, as_words, only_if

Latitude = Annotated[float, Field(ge=-90, le=90), NotBoolean]
Longitude = Annotated[float, Field(ge=-180, le=180), NotBoolean]
Alarm = Annotated[int, Field(ge=1, le=99), NotBoolean]


class OpenIncident(Report):
    event_type = "incident.opened"
    roles = COMMAND_OR_DISPATCHER

    id: Id | None = None
    """Your CAD's number for the incident. If it is left out, the server makes one."""
    type: Line | None = None
    address: Line | None = None
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    channel: Label | None = None
    alarm: Alarm = 1
    drill: bool = False
    history: bool = False
    """The incident is imported. It is recorded and analysed, but sets off no dispatch, timer or page."""

    @model_validator(mode="after")
    def _has_one_mode(self) -> Self:
        if self.drill and self.history:
            raise ValueError("give drill or history, not both")
        return self


class UpdateIncident(Report):
    """Each field that is left out stays as it is."""

    event_type = "incident.updated"
    roles = COMMAND_OR_DISPATCHER

    type: Line | None = None
    address: Line | None = None
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    channel: Label | None = None
    alarm: Alarm | None = None
    """The alarm only rises."""


class ReopenIncident(Report):
    event_type = "incident.reopened"
    roles = COMMAND


class CloseIncident(Report):
    event_type = "incident.closed"
    roles = COMMAND

    confirmed: bool = False
    """Close the incident although a unit is inside or someone is in doubt."""


class ShareIncident(Report):
    event_type = "incident.shared"
    roles = COMMAND_OR_DISPATCHER

    agency: Slug


class EndSharing(Report):
    event_type = "incident.unshared"
    roles = COMMAND_OR_DISPATCHER

    agency: Slug


class ReportBenchmark(Report):
    event_type = "benchmark.reported"
    roles = COMMAND

    benchmark: Keyword
    """all_clear, under_control, defensive, collapse, flashover, or a word of your own."""


class DeclarePriorityTraffic(Report):
    event_type = "priority_traffic.declared"
    roles = COMMAND_OR_DISPATCHER + CREW

    unit: Id | None = None
    text: Prose | None = None


class AcknowledgePriorityTraffic(Report):
    event_type = "priority_traffic.acknowledged"
    roles = COMMAND

    unit: Id | None = None
    """If this is left out, all priority traffic so far is acknowledged."""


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


class IncidentUpdated(Fact):
    """Some of the incident's details change. Those that are null stay as they were."""

    event_type = "incident.updated"

    type: str | None = None
    address: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    channel: str | None = None
    alarm: int | None = None

    def sentence(self, names: Names) -> str:
        changes = ", ".join(f"{field} {value}" for field, value in self.model_dump(exclude_none=True).items())
        return "Incident updated" + only_if(changes, f": {changes}")


class IncidentClosed(Fact):
    """The incident is over. Its timers stop, its open tasks lapse and its channels are free again."""

    event_type = "incident.closed"

    confirmed: bool = False
    remaining: list[str]
    """Units that never checked out."""
    overtaken: bool = False
    """The report came late, and the incident has been reopened or a crew has gone in since. It stays open."""

    def sentence(self, names: Names) -> str:
        if self.overtaken:
            return "A late report closes the incident, but work has gone on since, so it stays open"
        return "Incident closed" + only_if(self.remaining, f"; not checked out: {names.all(self.remaining)}")


class IncidentReopened(Fact):
    """A closed incident is open again, by command's word or because someone is in danger there."""

    event_type = "incident.reopened"

    def sentence(self, names: Names) -> str:
        return "Incident reopened"


class IncidentShared(Fact):
    """The host lets another agency see the incident and report to it."""

    event_type = "incident.shared"

    agency: str

    def sentence(self, names: Names) -> str:
        return f"Incident shared with {self.agency}"


class SharingEnded(Fact):
    """The host no longer lets another agency see the incident."""

    event_type = "incident.unshared"

    agency: str

    def sentence(self, names: Names) -> str:
        return f"Incident no longer shared with {self.agency}"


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
    needs_answer: bool = False
    """It did not come from command, so command must acknowledge it."""

    def sentence(self, names: Names) -> str:
        return (
            "Priority traffic"
            + only_if(self.unit, f" from {names.one(self.unit)}")
            + only_if(self.text, f": {self.text}")
        )


class PriorityTrafficAcknowledged(Fact):
    """Command has heard priority traffic: that of one unit, or else all of it."""

    event_type = "priority_traffic.acknowledged"

    unit: str | None = None

    def sentence(self, names: Names) -> str:
        return "Command acknowledges priority traffic" + only_if(self.unit, f" from {names.one(self.unit)}")
