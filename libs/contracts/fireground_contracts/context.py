"""What the deciding code is told about a report, beyond the report itself."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, tzinfo
from typing import NamedTuple

from .reports import COMMAND_OR_DISPATCHER, CREW, ROLES
from .subjects.incidents import Pin
from .subjects.region import Roster


class ReportContext(NamedTuple):
    agency: str
    """The agency that sent the report."""
    at: datetime
    """When the reported thing happened."""
    pin: Pin | None = None
    """The host's current profile, in case the report opens the incident."""
    rosters: Mapping[str, Roster] = {}
    """Today's rosters by agency, as far as the report needs them and its key may read them."""
    zone: tzinfo | None = None
    """The time zone of any time in the report's data that has no offset."""
    known_agencies: Collection[str] | None = None
    """The region's agencies, or None where there is no region, as in a replay."""
    channels: Sequence[str] = ()
    """The channels in the host's pool."""
    roles: Collection[str] = ROLES
    """The roles of the key that sent the report."""

    def has_role(self, roles: Collection[str]) -> bool:
        return any(role in self.roles for role in roles)

    @property
    def may_only_call(self) -> bool:
        """Whether the sender has no part in running an incident. Anyone at all may call for help."""
        return not self.has_role(COMMAND_OR_DISPATCHER + CREW)
