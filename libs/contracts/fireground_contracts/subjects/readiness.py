"""A company's daily check of its breathing apparatus (SCBA) and radios."""

from typing import Literal

from ..models import OutputModel
from .region import RegionFact

Condition = Literal["ok", "fault"]


class MemberCheck(OutputModel):
    id: str
    scba: Condition | None = None
    """Null if it was not checked."""
    radio: Condition | None = None
    is_floating: bool = False
    """The member is not one of the company's usual crew."""
    is_briefed: bool = False
    """The officer has gone through the crew's mayday routine with this floating member."""


class CrewChecked(RegionFact):
    event_type = "crew.checked"

    unit: str
    members: list[MemberCheck]
    note: str | None = None
