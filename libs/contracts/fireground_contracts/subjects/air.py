"""The air in a member's cylinder."""

from typing import Annotated

from pydantic import Field

from ..facts import Fact
from ..fields import Id, Psi
from ..reports import COMMAND, Report
from ..wording import Names


class ReportAir(Report):
    event_type = "air.reported"
    roles = COMMAND

    member: Id
    psi: Psi
    capacity_psi: Annotated[Psi, Field(ge=1)] = 4500


class AirReported(Fact):
    """A member's cylinder is at this pressure."""

    event_type = "air.reported"

    member: str
    psi: int
    capacity_psi: int

    def sentence(self, names: Names) -> str:
        return f"Member {names.one(self.member)} has {self.psi} psi"
