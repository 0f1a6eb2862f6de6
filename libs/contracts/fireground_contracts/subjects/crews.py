"""Units and members: arriving, being assigned, leaving and going missing."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ..facts import Fact, Urgency
from ..fields import Count, Id, Keyword, Label, Line, NotBoolean
from ..models import InputModel, OutputModel, is_blank
from ..names import bare
from ..reports import COMMAND, COMMAND_OR_DISPATCHER, CREW, Report
from ..wording import Names, as_words, only_if


class CrewMember(InputModel):
    id: Id
    name: Line | None = None
    role: Line | None = None
    radio: Label | None = None


class UnitWithCrew(Report):
    roles = COMMAND_OR_DISPATCHER

    unit: Id
    kind: Keyword | None = None
    members: Annotated[list[CrewMember], Field(max_length=200)] | None = None
    """If this is left out, the crew is the one already known, or else the one on today's roster."""
    count: Count | None = None

    @model_validator(mode="before")
    @classmethod
    def _read_members(cls, data: Any) -> Any:
        """Take a bare ID as a member. Someone with a name and no ID is counted, and an empty seat is left out."""
        if not (isinstance(data, dict) and isinstance(seats := data.get("members"), list)):
            return data
        people = [seat if isinstance(seat, dict) else {"id": seat} for seat in seats]
        unlisted = [one for one in people if "id" in one and is_blank(one["id"])]
        listed = [one for one in people if one not in unlisted]
        counted = sum(not is_blank(one.get("name")) for one in unlisted)
        count = {"count": len(listed) + counted} if counted and is_blank(data.get("count")) else {}
        return data | count | {"members": listed if listed or counted or not seats else None}


class DispatchUnit(UnitWithCrew):
    event_type = "unit.dispatched"


class GoEnRoute(Report):
    event_type = "unit.en_route"
    roles = COMMAND_OR_DISPATCHER

    unit: Id


class ListCrew(UnitWithCrew):
    """Says who is on a unit, and nothing of where the unit is."""

    event_type = "unit.crew_changed"


class CheckIn(UnitWithCrew):
    event_type = "unit.checked_in"

    channel: Label | None = None


class Assign(Report):
    event_type = "unit.assigned"
    roles = COMMAND

    unit: Id
    assignment: Keyword
    division: Line | None = None
    location: Line | None = None
    depth_ft: Annotated[float, Field(ge=0, le=100_000), NotBoolean] | None = None
    hazard_zone: bool | None = None
    """If this is left out, it is true unless the assignment is known to be outside, such as `staging` or `rit`."""


class CheckOut(Report):
    event_type = "unit.checked_out"
    roles = COMMAND_OR_DISPATCHER

    unit: Id


class CheckInMember(Report):
    event_type = "member.checked_in"
    roles = COMMAND

    member: Id
    name: Line | None = None
    unit: Id | None = None
    radio: Label | None = None


class AboutMember(Report):
    member: Id | None = None
    unit: Id | None = None
    name: Line | None = None

    @model_validator(mode="after")
    def _names_someone(self) -> Self:
        if not (self.member or self.name):
            raise ValueError("give member, or unit and name")
        return self


class CheckOutMember(AboutMember):
    event_type = "member.checked_out"
    roles = COMMAND


class ReportMissing(AboutMember):
    event_type = "member.missing"
    roles = COMMAND_OR_DISPATCHER + CREW


class AssignRole(Report):
    event_type = "role.assigned"
    roles = COMMAND

    role: Keyword
    """command, operations, safety, rescue_group, accountability, or a word of your own."""
    unit: Id


class Member(OutputModel):
    id: str
    name: str | None = None
    role: str | None = None
    radio: str | None = None


class CrewListed(Fact):
    unit: str
    kind: str | None = None
    members: list[Member]
    count: int
    by_agency: str | None = None
    """The agency that reported it. Null means the host."""
    from_snapshot: bool = False
    """It follows from a CAD's snapshot, and not from a report of its own."""

    def with_whom(self) -> str:
        people = ", ".join(member.name or bare(member.id) for member in self.members)
        return only_if(self.count, f" with {self.count}") + only_if(people, f": {people}")


class UnitDispatched(CrewListed):
    """A unit is responding."""

    event_type = "unit.dispatched"

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} is responding{self.with_whom()}"


class UnitEnRoute(Fact):
    """A unit has set off."""

    event_type = "unit.en_route"

    unit: str

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} is en route"


class CrewChanged(CrewListed):
    """A unit's crew is listed anew. A unit that the incident has not heard of is taken to be responding."""

    event_type = "unit.crew_changed"

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} is listed{self.with_whom()}"


class UnitCheckedIn(CrewListed):
    """A unit is on scene."""

    event_type = "unit.checked_in"

    channel: str | None = None

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} checks in{self.with_whom()}"


class UnitAssigned(Fact):
    """A unit is given a job and a place."""

    event_type = "unit.assigned"

    unit: str
    assignment: str
    division: str | None = None
    location: str | None = None
    depth_ft: float | None = None
    hazard_zone: bool

    def sentence(self, names: Names) -> str:
        place = only_if(self.division, f", division {self.division}") + only_if(self.location, f", {self.location}")
        return f"{names.one(self.unit)} is assigned {as_words(self.assignment)}{place}"


class UnitCheckedOut(Fact):
    """A unit has left."""

    event_type = "unit.checked_out"

    unit: str

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} checks out"


class UnitElsewhere(Fact):
    """A unit is, or is no longer, checked in at another live incident too."""

    event_type = "unit.elsewhere"

    unit: str
    elsewhere: bool

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} is {'also' if self.elsewhere else 'no longer'} at another incident"


class AboutPerson(Fact):
    member: str | None = None
    unit: str | None = None
    name: str | None = None


class MemberCheckedIn(AboutPerson):
    """Someone arrives alone, or joins a crew."""

    event_type = "member.checked_in"

    member: str
    radio: str | None = None

    def sentence(self, names: Names) -> str:
        return f"{names.who(self)} checks in"


class MemberCheckedOut(AboutPerson):
    """Someone has left."""

    event_type = "member.checked_out"

    def sentence(self, names: Names) -> str:
        return f"{names.who(self)} checks out"


class MemberMissing(AboutPerson):
    """Someone is reported missing, outright or in a PAR."""

    event_type = "member.missing"
    urgency = Urgency.DISTRESS

    candidates: list[str] = Field(default_factory=list)
    """The units that could be meant, when `unit` is null."""

    def sentence(self, names: Names) -> str:
        return f"{names.who(self)} is reported missing"


class RoleAssigned(Fact):
    """A unit takes command or an officer's role."""

    event_type = "role.assigned"

    role: str
    unit: str

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} takes {as_words(self.role)}"
