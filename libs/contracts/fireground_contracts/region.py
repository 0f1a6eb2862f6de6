"""Events that belong to no incident: agencies, their profiles, their keys and their rosters."""

from dataclasses import dataclass, field
from typing import Literal

from .facts import Fact, Member
from .shapes import Shape

REGION = "@region"
Role = Literal["cad", "command", "dispatcher", "analyst", "cisd", "admin"]


def roster_stream(agency: str) -> str:
    return f"@roster:{agency}"


def is_incident(stream: str) -> bool:
    return not stream.startswith("@")


class RegionFact(Fact):
    pass


class AgencySaved(RegionFact, named="agency.saved"):
    agency: str
    name: str
    profile: str
    timezone: str
    channels: list[str]


class ProfilePublished(RegionFact, named="profile.published"):
    """A profile with its `extends` resolved, so that it means the same for ever."""

    agency: str | None
    """Null for a shipped profile."""
    name: str
    version: str
    document: str
    """JSON as text, since the order of its rules matters and canonical JSON would sort them."""


class KeyIssued(RegionFact, named="key.issued"):
    id: str
    name: str
    roles: list[Role]
    agencies: list[str] | None
    """Null for the region's admin key, which acts for all."""
    sha256: str


class KeyRevoked(RegionFact, named="key.revoked"):
    id: str


class RosteredCrew(Shape):
    unit: str
    kind: str | None = None
    members: list[Member]


class RosterSet(RegionFact, named="roster.set"):
    crews: list[RosteredCrew]
    replaces_all: bool


@dataclass
class Roster:
    """One agency's crews today."""

    crews: dict[str, RosteredCrew] = field(default_factory=dict)

    def evolve(self, fact: Fact) -> None:
        if not isinstance(fact, RosterSet):
            return
        moved = {member.id for crew in fact.crews for member in crew.members}
        kept = [] if fact.replaces_all else self.crews.values()
        left = [crew.model_copy(update={"members": [m for m in crew.members if m.id not in moved]}) for crew in kept]
        self.crews = {crew.unit: crew for crew in (*left, *fact.crews)}

    def carrying(self, radio: str | None, member: str | None) -> list[tuple[str, Member]]:
        """The units and members with this ID or, if none is given, this radio."""
        return [
            (crew.unit, person)
            for crew in self.crews.values()
            for person in crew.members
            if (person.id == member if member else radio and person.radio == radio)
        ]
