"""Events that belong to no incident: agencies, their profiles, their keys and their rosters."""

from dataclasses import dataclass, field

from pydantic import Field

from ..facts import Fact
from ..models import OutputModel
from ..names import ByName
from ..reports import Role
from ..whereabouts import Sighting, Standing
from .crews import Member

REGION = "@region"
"""The stream of agencies, profiles and keys."""


def roster_stream(agency: str) -> str:
    return f"@roster:{agency}"


class RegionFact(Fact):
    pass


class AgencySaved(RegionFact):
    event_type = "agency.saved"

    agency: str
    name: str
    profile: str
    timezone: str
    channels: list[str]
    timezone_chosen: bool = False
    """The agency has said what its time zone is. Otherwise `timezone` may be UTC only because nobody has."""
    talkgroups: dict[str, str] = Field(default_factory=dict)
    """The agency's name for each talkgroup of its radio system, by the talkgroup's number."""
    feed_silence_seconds: int = 0
    """How long the agency's CAD may send no snapshot before its boards say so. Zero means for ever."""

    @property
    def has_timezone(self) -> bool:
        return self.timezone_chosen or self.timezone != "UTC"


class ProfilePublished(RegionFact):
    """A profile with its `extends` resolved, so that it means the same for ever."""

    event_type = "profile.published"

    agency: str | None
    """The agency that uploaded the profile, or null for a shipped one."""
    name: str
    version: str
    document: str
    """The profile as JSON text. As an object it would be sorted, and the order of its rules matters."""


class KeyIssued(RegionFact):
    event_type = "key.issued"

    id: str
    name: str
    roles: list[Role]
    agencies: list[str] | None
    """The agencies that the key acts for, or null for the region's admin key, which acts for all."""
    sha256: str


class KeyRevoked(RegionFact):
    event_type = "key.revoked"

    id: str


class RosteredCrew(OutputModel):
    unit: str
    kind: str | None = None
    members: list[Member]


class RosterSet(RegionFact):
    event_type = "roster.set"

    crews: list[RosteredCrew]
    replaces_all: bool


@dataclass
class Roster:
    """One agency's crews today."""

    crews: dict[str, RosteredCrew] = field(default_factory=dict)
    people: ByName[Member] = field(init=False)
    sightings: list[Sighting] = field(init=False)
    """The units and their people, in the form in which an incident lists its own."""

    def __post_init__(self) -> None:
        self._list_people()

    def apply(self, fact: Fact) -> None:
        if not isinstance(fact, RosterSet):
            return
        moved = {member.id for crew in fact.crews for member in crew.members}
        kept = [] if fact.replaces_all else self.crews.values()
        left = [crew.model_copy(update={"members": [m for m in crew.members if m.id not in moved]}) for crew in kept]
        self.crews = {crew.unit: crew for crew in (*left, *fact.crews)}
        self._list_people()

    def _list_people(self) -> None:
        self.people, self.sightings = ByName(), [Sighting(Standing.LEFT, True, 0, unit) for unit in self.crews]
        for crew in self.crews.values():
            for person in crew.members:
                self.people[person.id] = person
                self.sightings.append(Sighting(Standing.LEFT, True, 0, crew.unit, person.id, person.name, person.radio))
