"""The rapid intervention team (RIT), which goes in to rescue a firefighter."""

from typing import Annotated, Literal

from ..facts import Fact, Urgency
from ..fields import AsKeyword, Id, Line, Number, Prose
from ..reports import COMMAND, CREW, Report
from ..wording import Names, only_if

RitStatus = Literal["searching", "located", "extricating", "out"]


class DeployRit(Report):
    event_type = "rit.deployed"
    roles = COMMAND

    unit: Id
    mayday: Number | None = None
    """If this is left out, the RIT serves every open mayday."""
    entry: Line | None = None


class ReportRitProgress(Report):
    event_type = "rit.reported"
    roles = COMMAND + CREW

    unit: Id | None = None
    text: Prose | None = None
    status: Annotated[RitStatus, AsKeyword] | None = None


class RitDeployed(Fact):
    """A company goes in to rescue."""

    event_type = "rit.deployed"
    urgency = Urgency.URGENT

    unit: str
    mayday: int | None = None
    maydays: list[int]
    """Every mayday that the RIT serves."""
    entry: str | None = None

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} deploys as RIT" + only_if(self.entry, f", by {self.entry}")


class RitReported(Fact):
    """A RIT reports its progress."""

    event_type = "rit.reported"
    urgency = Urgency.URGENT

    unit: str | None = None
    text: str | None = None
    status: RitStatus | None = None

    def sentence(self, names: Names) -> str:
        progress = ", ".join(filter(None, (self.status, self.text)))
        return f"RIT {names.one(self.unit)} reports: {progress}".strip(": ")
