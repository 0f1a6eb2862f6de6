"""What clients report. Each becomes an event of the same type, and whatever follows from it."""

from datetime import date
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import ConfigDict, Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from .names import (
    AsKeyword,
    Cause,
    Count,
    Id,
    IncidentId,
    Injury,
    Keyword,
    Label,
    Line,
    Moment,
    Need,
    NotBoolean,
    Number,
    Outcome,
    Owner,
    Prose,
    Psi,
    Slug,
)
from .shapes import Input

REPORTS: dict[str, type["Report"]] = {}


class Report(Input):
    named: ClassVar[str]

    def __init_subclass__(cls, named: str | None = None, **options: Any) -> None:
        super().__init_subclass__(**options)
        if named:
            cls.named = named
            REPORTS[named] = cls


class Distress(Report):
    """A report that bad values must not hold back."""

    essential: ClassVar[frozenset[str]] = frozenset()
    unparsed: SkipJsonSchema[dict[str, Any]] = Field(default_factory=dict)

    @property
    def is_a_call(self) -> bool:
        """A call for help, which is never refused."""
        return True


class CrewMember(Input):
    id: Id
    name: Line | None = None
    role: Line | None = None
    radio: Label | None = None


class OpenIncident(Report, named="incident.opened"):
    id: IncidentId | None = None
    """Your CAD's number. One is made if it is left out."""
    type: Line | None = None
    address: Line | None = None
    latitude: Annotated[float, Field(ge=-90, le=90), NotBoolean] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180), NotBoolean] | None = None
    channel: Label | None = None
    alarm: Annotated[int, Field(ge=1, le=99), NotBoolean] = 1
    drill: bool = False
    history: bool = False
    """An import: recorded and analysed, with no dispatch, timer or page."""

    @model_validator(mode="after")
    def _one_mode(self) -> Self:
        if self.drill and self.history:
            raise ValueError("give drill or history, not both")
        return self


class CloseIncident(Report, named="incident.closed"):
    confirmed: bool = False
    """Close although a unit is inside or someone is missing."""


class ShareIncident(Report, named="incident.shared"):
    agency: Slug


class UnitWithCrew(Report):
    unit: Id
    kind: Keyword | None = None
    members: Annotated[list[CrewMember], Field(max_length=200)] | None = None
    """Left out, the crew is the one already known, or else today's roster."""
    count: Count | None = None


class DispatchUnit(UnitWithCrew, named="unit.dispatched"):
    pass


class CheckIn(UnitWithCrew, named="unit.checked_in"):
    channel: Label | None = None


class Assign(Report, named="unit.assigned"):
    unit: Id
    assignment: Keyword
    division: Line | None = None
    location: Line | None = None
    depth_ft: Annotated[float, Field(ge=0, le=100_000), NotBoolean] | None = None
    hazard_zone: bool | None = None
    """True unless the assignment is staging, rit, rehab or command."""


class CheckOut(Report, named="unit.checked_out"):
    unit: Id


class CheckInMember(Report, named="member.checked_in"):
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


class CheckOutMember(AboutMember, named="member.checked_out"):
    pass


class ReportMissing(AboutMember, named="member.missing"):
    pass


class AssignRole(Report, named="role.assigned"):
    role: Keyword
    """command, operations, safety, rescue_group, accountability, or your own."""
    unit: Id


class ReportAir(Report, named="air.reported"):
    member: Id
    psi: Psi
    capacity_psi: Annotated[Psi, Field(ge=1)] = 4500


class ReportBenchmark(Report, named="benchmark.reported"):
    benchmark: Keyword
    """all_clear, under_control, defensive, collapse, flashover, or your own."""


class DeclarePriorityTraffic(Report, named="priority_traffic.declared"):
    unit: Id | None = None
    text: Prose | None = None


class OrderEvacuation(Report, named="evacuation.ordered"):
    text: Prose | None = None


class EndEvacuation(Report, named="evacuation.ended"):
    text: Prose | None = None


class StartPar(Report, named="par.started"):
    pass


class AnswerPar(Report, named="par.reported"):
    par: Number | None = None
    """The PAR that is answered; the open one if left out."""
    unit: Id | None = None
    member: Id | None = None
    division: Line | None = None
    count: Count | None = None
    """Left out, the answer claims everyone."""
    missing: list[Id] = Field(default_factory=list, max_length=200)

    @model_validator(mode="after")
    def _names_who_answers(self) -> Self:
        if not (self.unit or self.member or self.division):
            raise ValueError("give unit, member or division")
        return self


class ReportSilence(Report, named="par.unanswered"):
    unit: Id


class MaydayCall(Distress):
    mayday: Number | None = None
    unit: Id | None = None
    """The unit in trouble."""
    member: Id | None = None
    members: Annotated[list[Id], Field(max_length=200)] | None = None
    """Opens one mayday for each person."""
    name: Line | None = None
    reporting_unit: Id | None = None
    """Who called, if that is someone else."""
    reported_by: Line | None = None
    location: Line | None = None
    assignment: Line | None = None
    air_psi: Psi | None = None
    needs: Prose | None = None
    cause: Annotated[Cause, AsKeyword] | None = None
    channel: Label | None = None
    """The channel that it was heard on."""
    text: Prose | None = None
    real: bool = False
    """In a drill: this one is real, and the drill ends."""


class DeclareMayday(MaydayCall, named="mayday.declared"):
    pass


class UpdateMayday(MaydayCall, named="mayday.updated"):
    essential = frozenset({"mayday", "member"})

    @property
    def is_a_call(self) -> bool:
        return self.real


class AcknowledgeMayday(Report, named="mayday.acknowledged"):
    mayday: Number | None = None
    member: Id | None = None


class TerminateMayday(Report, named="mayday.terminated"):
    mayday: Number | None = None
    member: Id | None = None
    outcome: Annotated[Outcome, AsKeyword]
    injury: Annotated[Injury, AsKeyword] | None = None


class DeployRit(Report, named="rit.deployed"):
    unit: Id
    mayday: Number | None = None
    """Left out, it serves every open one."""
    entry: Line | None = None


class ReportRitProgress(Report, named="rit.reported"):
    unit: Id | None = None
    text: Prose | None = None
    status: Annotated[Literal["searching", "located", "extricating", "out"], AsKeyword] | None = None


class RequestDispatch(Report, named="dispatch.requested"):
    need: Annotated[Need, AsKeyword]
    resources: Annotated[dict[Keyword, Count], Field(max_length=50)] | None = None


class MoveChannel(Report, named="channel.moved"):
    to: Label | None = None
    """Left out, the channel that dispatch assigned last."""
    units: Annotated[list[Id], Field(max_length=1000)] | None = None
    """Left out, everyone on scene who does not stay by the profile."""


class AboutTask(Report):
    number: Number | None = None
    task: Keyword | None = None
    """The oldest open task of this name."""
    owner: Annotated[Owner, AsKeyword] | None = None
    reason: Prose | None = None

    @model_validator(mode="after")
    def _names_a_task(self) -> Self:
        if not (self.number or self.task):
            raise ValueError("give number or task")
        return self


class CompleteTask(AboutTask, named="task.completed"):
    pass


class DeclineTask(AboutTask, named="task.declined"):
    pass


class Hindsight(Report):
    model_config = ConfigDict(str_strip_whitespace=True)

    author: Annotated[Line, Field(min_length=1)]


class AboutEvent(Hindsight):
    event: Line | None = None
    """The event's id. Or give `seq`, or `type`."""
    seq: Number | None = None
    source: Literal["accountability", "dispatch", "notifier"] = "accountability"
    """Whose `seq` it is."""
    type: Keyword | None = None
    nth: Number | None = None
    """Which of several events of that type, counted from 1 by their recorded times."""

    @property
    def names_an_event(self) -> bool:
        return bool(self.event or self.seq or self.type or self.nth)


class AddNote(AboutEvent, named="note.added"):
    text: Annotated[Prose, Field(min_length=1)]
    reason: Prose | None = None


class MakeCorrection(AboutEvent, named="correction.made"):
    reason: Annotated[Prose, Field(min_length=1)]
    time: Moment | None = None
    """When it really happened."""
    in_error: bool = False
    """It did not happen."""

    @model_validator(mode="after")
    def _corrects_one_thing(self) -> Self:
        if not (self.event or self.seq or self.type):
            raise ValueError("give event, seq or type")
        if bool(self.time) == self.in_error:
            raise ValueError("give either time or in_error")
        return self


class ReviewAction(Input):
    text: Annotated[Prose, Field(min_length=1)]
    owner: Line | None = None
    due: date | None = None


class CompleteReview(Hindsight, named="review.completed"):
    findings: Annotated[Prose, Field(min_length=1)]
    actions: Annotated[list[ReviewAction], Field(max_length=100)]
    """Empty if the review calls for none."""


class PressButton(Distress, named="emergency_button.pressed"):
    radio: Label | None = None
    unit: Id | None = None
    member: Id | None = None
    channel: Label | None = None


class AttemptContact(Report, named="contact.attempted"):
    activation: Number | None = None
    target: Annotated[Literal["unit", "command"], AsKeyword]
    reached: bool
    result: Annotated[Literal["accidental", "mayday"], AsKeyword] | None = None
    """Resolves the activation; `mayday` declares one."""


ONLY_FOR_DISPATCH = (PressButton, AttemptContact)


def is_for_dispatch(report: Report) -> bool:
    return isinstance(report, ONLY_FOR_DISPATCH) or (isinstance(report, AboutTask) and report.owner == "dispatch")
