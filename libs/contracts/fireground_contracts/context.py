"""What the deciding code is told about a report, beyond the report itself."""

from collections.abc import Collection, Mapping
from datetime import datetime, tzinfo
from typing import NamedTuple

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
