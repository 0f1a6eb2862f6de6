"""A CAD's snapshot: all that it now knows of an incident."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, PrivateAttr

from ..facts import Fact
from ..fields import Label, Line, Moment
from ..models import OutputModel
from ..reports import Report
from ..wording import Names, only_if
from .crews import UnitWithCrew
from .incidents import Alarm, Latitude, Longitude

Step = Literal["dispatched_at", "en_route_at", "on_scene_at", "cleared_at"]
STEPS: tuple[Step, ...] = ("dispatched_at", "en_route_at", "on_scene_at", "cleared_at")
DETAILS = ("type", "address", "latitude", "longitude", "channel", "closed_at")
"""The fields of an incident for which the newest snapshot's word counts."""
Detail = str | float | None
MAX_UNITS = 500


class CadUnit(UnitWithCrew):
    """One response of one unit. A unit that was sent twice can be listed twice."""

    dispatched_at: Moment | None = None
    en_route_at: Moment | None = None
    on_scene_at: Moment | None = None
    cleared_at: Moment | None = None


class Snapshot(Report):
    event_type = "cad.snapshot"
    roles = ("cad",)

    as_of: Moment | None = None
    """When the CAD knew this. If it is left out, it is the latest time in the snapshot."""
    opened_at: Moment | None = None
    """If this is left out, the incident opened at the earliest time in the snapshot."""
    type: Line | None = None
    address: Line | None = None
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    channel: Label | None = None
    alarm: Alarm | None = None
    closed_at: Moment | None = None
    units: Annotated[list[CadUnit], Field(max_length=MAX_UNITS)] = Field(default_factory=list)

    _confirmed_at: dict[str, datetime] = PrivateAttr(default_factory=dict)

    def details(self) -> list[str]:
        """List the details that this snapshot speaks of. With no `closed_at`, it says that the incident is open."""
        return [name for name in DETAILS if name == "closed_at" or getattr(self, name) is not None]

    @property
    def confirmed_at(self) -> dict[str, datetime]:
        """For each detail, the latest `as_of` that the server has seen with it, in snapshots that left no event too."""
        return self._confirmed_at


class CadResponse(OutputModel):
    """All that a CAD has said of one response of one unit."""

    unit: str
    number: int
    """Counts the unit's responses from 1, in the order in which they became known."""
    as_of: datetime
    times: dict[str, datetime]
    """The CAD's `dispatched_at`, `en_route_at`, `on_scene_at` and `cleared_at`, as far as it has given them."""
    kind: str | None = None
    count: int = 0
    members: dict[str, list[str | None]] = Field(default_factory=dict)
    """The name, role and radio of each member, by the CAD's ID."""
    cleared_inside: bool = False
    """The CAD cleared the unit while it had someone inside or in trouble, so it was not checked out."""


class SnapshotTaken(Fact):
    """What was new in a CAD's snapshot. The reports that follow from it are events of their own."""

    event_type = "cad.snapshot"

    agency: str
    as_of: datetime | None = None
    opened_at: datetime | None = None
    alarm: int | None = None
    details: dict[str, Detail] = Field(default_factory=dict)
    """The incident's fields that the CAD has changed. A null `closed_at` means that it has reopened the incident."""
    confirmed: list[str] = Field(default_factory=list)
    """The fields that the snapshot gave, changed or not. An older snapshot cannot change them."""
    responses: list[CadResponse] = Field(default_factory=list)

    def sentence(self, names: Names) -> str:
        news = [*(name.replace("_at", "") for name in self.details), *(names.one(one.unit) for one in self.responses)]
        return "Update from the CAD" + only_if(news, f": {', '.join(dict.fromkeys(news))}")
