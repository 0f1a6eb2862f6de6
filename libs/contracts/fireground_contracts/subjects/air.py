"""The air in a member's cylinder."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..facts import Fact
from ..fields import Id, NotBoolean, Psi
from ..reports import COMMAND, CREW, Report
from ..wording import Names


class ReportAir(Report):
    event_type = "air.reported"
    roles = COMMAND + CREW

    member: Id
    psi: Psi
    capacity_psi: Annotated[Psi, Field(ge=1)] = 4500


class SetDueOut(Report):
    """Command's own time replaces the one worked out from air readings, until the crew or member comes out."""

    event_type = "due_out.set"
    roles = COMMAND

    unit: Id | None = None
    member: Id | None = None
    minutes: Annotated[float, Field(ge=0, le=1440), NotBoolean] | None = None
    """How long from now. If this is left out, command's earlier time no longer holds."""

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if bool(self.unit) == bool(self.member):
            raise ValueError("give either unit or member")
        return self


class AirReported(Fact):
    """A member's cylinder is at this pressure."""

    event_type = "air.reported"

    member: str
    psi: int
    capacity_psi: int

    def sentence(self, names: Names) -> str:
        return f"Member {names.one(self.member)} has {self.psi} psi"


class DueOutSet(Fact):
    """Command sets the time by which a crew or a member must be out."""

    event_type = "due_out.set"

    unit: str | None = None
    member: str | None = None
    due_at: datetime | None = None
    minutes: float | None = None

    def sentence(self, names: Names) -> str:
        subject = names.one(self.unit) or f"Member {names.one(self.member)}"
        return (
            f"{subject} has no set time to be out"
            if self.minutes is None
            else f"{subject} is due out in {self.minutes:g} min"
        )
