"""Maydays. An operation lasts from the first mayday until no mayday is open."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ..facts import ByRule, Fact, Urgency
from ..fields import AsKeyword, Id, Label, Line, NotBoolean, Number, Prose, Psi, SkipBlanks
from ..models import OutputModel
from ..reports import COMMAND, COMMAND_OR_DISPATCHER, CREW, ROLES, Distress, Report
from ..wording import Names, as_words, only_if

MaydayTrigger = Literal["voice", "par", "missing", "emergency_button"]
Cause = Literal["lost", "trapped", "fall", "collapse", "flashover", "low_air", "injured", "medical", "missing", "other"]
Outcome = Literal[
    "rescued", "self_rescued", "recovered", "accounted_for", "cancelled", "duplicate", "effort_terminated"
]
Ending = Literal[Outcome, "moved"]
"""`moved` says nothing about the person: the mayday goes on at another incident."""
Injury = Literal["none", "injured", "fatal"]
FOUND = frozenset({"rescued", "self_rescued", "recovered", "accounted_for"})
"""The outcomes which say that the person was found."""


class MaydayCall(Distress):
    mayday: Number | None = None
    unit: Id | None = None
    """The unit in trouble."""
    member: Id | None = None
    members: Annotated[list[Id], Field(max_length=200), SkipBlanks] | None = None
    """Opens one mayday for each person."""
    count: Annotated[int, Field(ge=1, le=200), NotBoolean] | None = None
    """How many people the call is for. Opens one mayday for each, also where their names are not known."""
    radio: Label | None = None
    """The radio that the call came from. It says who is in trouble, unless the call names someone."""
    name: Line | None = None
    reporting_unit: Id | None = None
    """The unit that called, if it is not the one in trouble."""
    reported_by: Line | None = None
    location: Line | None = None
    assignment: Line | None = None
    air_psi: Psi | None = None
    needs: Prose | None = None
    cause: Annotated[Cause, AsKeyword] | None = None
    channel: Label | None = None
    """The channel that the call was heard on."""
    text: Prose | None = None
    real: bool = False
    """In a drill, says that this mayday is real. That ends the drill."""


class DeclareMayday(MaydayCall):
    event_type = "mayday.declared"
    roles = ROLES


class UpdateMayday(MaydayCall):
    event_type = "mayday.updated"
    roles = COMMAND_OR_DISPATCHER + CREW
    essential = frozenset({"mayday", "member"})

    @property
    def is_a_call(self) -> bool:
        return self.real


class AcknowledgeMayday(Report):
    event_type = "mayday.acknowledged"
    roles = COMMAND
    is_urgent = True

    mayday: Number | None = None
    member: Id | None = None


class TerminateMayday(Report):
    event_type = "mayday.terminated"
    roles = COMMAND
    is_urgent = True

    mayday: Number | None = None
    member: Id | None = None
    outcome: Annotated[Outcome, AsKeyword]
    injury: Annotated[Injury, AsKeyword] | None = None


class MoveMayday(Report):
    event_type = "mayday.moved"
    roles = COMMAND_OR_DISPATCHER
    is_urgent = True

    incident: Id
    """The incident at which the person in trouble really is."""
    mayday: Number | None = None
    """If this is left out, it is the only open one."""


class LastKnown(OutputModel):
    assignment: str | None = None
    division: str | None = None
    location: str | None = None


class MaydayHeard(ByRule):
    urgency = Urgency.DISTRESS

    mayday: int
    operation: int
    call: int
    """One call can declare several maydays. This is the number of the first of them."""
    trigger: MaydayTrigger = "voice"
    unit: str | None = None
    member: str | None = None
    name: str | None = None
    candidates: list[str] = Field(default_factory=list)
    """The units that could be meant, when `unit` is null."""
    reporting_unit: str | None = None
    reported_by: str | None = None
    caller: list[Literal["first_on_scene", "command"]] = Field(default_factory=list)
    location: str | None = None
    assignment: str | None = None
    air_psi: int | None = None
    needs: str | None = None
    cause: Cause | None = None
    text: str | None = None
    real: bool = False
    channel: str | None = None
    """`heard_on`, or else `mayday_channel`."""
    heard_on: str | None = None
    mayday_channel: str | None = None
    last_known: LastKnown = Field(default_factory=LastKnown)
    personnel: int
    activation: int | None = None
    radio: str | None = None
    one_of: int | None = None
    """How many people the call counted, if it gave a count."""
    moved_from: str | None = None
    """The incident and number that the mayday had before it was moved here, such as `metro:MAYDAY-4F1#1`."""
    lets_agencies_in: bool = True
    """False if the sender may only call for help. The agencies that the call names then get no view of the incident."""
    unparsed: dict[str, Any] = Field(default_factory=dict)

    def can_be_late(self) -> bool:
        return self.moved_from is None

    def opens_a_mayday(self) -> bool:
        return "mayday.declared" in self.heard_as()

    def details(self) -> str:
        """Say where the person is and what they need, in short sentences."""
        last = self.last_known
        last_place = ", ".join(filter(None, (last.division and f"division {last.division}", last.location)))
        parts = (
            f"Location: {self.location}" if self.location else last_place and f"Last known: {last_place}",
            self.cause and f"Problem: {self.cause.replace('_', ' ')}",
            self.air_psi is not None and f"Air: {self.air_psi} psi",
            self.needs and f"Needs: {self.needs[:300]}",
            self.text and f"Heard: {self.text[:300]}",
        )
        return " ".join(f"{part.rstrip('.')}." for part in parts if part)


class MaydayDeclared(MaydayHeard):
    """Someone is in trouble."""

    event_type = "mayday.declared"

    with_them: list[str] = Field(default_factory=list)
    """The other people that the same call was for, as they would be named on the radio."""

    def sentence(self, names: Names) -> str:
        how = {"par": ", from a PAR", "missing": ", reported missing", "emergency_button": ", by button"}
        channel = only_if(self.mayday_channel, f", on {self.mayday_channel}")
        return f"MAYDAY {self.mayday}: {names.who(self)}{how.get(self.trigger, '')}{channel}. {self.details()}"


class MaydayRepeated(MaydayHeard):
    """Another call comes for an open mayday."""

    event_type = "mayday.repeated"

    needs_answer: bool = False
    """The person called again after command's acknowledgement, so command must acknowledge again."""

    def sentence(self, names: Names) -> str:
        return f"Mayday {self.mayday} is heard again: {names.who(self)}. {self.details()}"


class MaydayUpdated(MaydayHeard):
    """More is known about a mayday."""

    event_type = "mayday.updated"

    became_real: bool = False
    """A drill's mayday has turned out to be real. Whatever listens for `mayday.declared` hears this event too."""

    def heard_as(self) -> tuple[str, ...]:
        return (self.event_type, "mayday.declared") if self.became_real else (self.event_type,)

    def sentence(self, names: Names) -> str:
        return f"Mayday {self.mayday} is updated: {names.who(self)}. {self.details()}"


class MaydayAcknowledged(Fact):
    """Command has answered a mayday."""

    event_type = "mayday.acknowledged"
    urgency = Urgency.DISTRESS

    mayday: int
    unit: str | None = None
    member: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Command acknowledges mayday {self.mayday}"


class MaydayTerminated(Fact):
    """Command ends a mayday."""

    event_type = "mayday.terminated"
    urgency = Urgency.DISTRESS

    mayday: int
    unit: str | None = None
    member: str | None = None
    outcome: Ending
    injury: Injury | None = None
    amends: bool = False
    """The mayday had ended already. This event changes its injury, and its time of ending stays."""

    def sets_off_rules(self) -> bool:
        return not (self.amends or self.outcome == "moved")

    def sentence(self, names: Names) -> str:
        injury = only_if(self.injury in ("injured", "fatal"), f", {self.injury}")
        if self.outcome == "moved":
            return f"Mayday {self.mayday} goes on at another incident"
        return f"Mayday {self.mayday} is {'amended' if self.amends else 'terminated'}: {as_words(self.outcome)}{injury}"


class MaydayMoved(Fact):
    """A mayday is taken to the incident at which the person really is. It ends here with the outcome `moved`."""

    event_type = "mayday.moved"
    urgency = Urgency.DISTRESS

    mayday: int
    incident: str

    def sentence(self, names: Names) -> str:
        return f"Mayday {self.mayday} is moved to {names.one(self.incident)}"


class OperationEnded(Fact):
    """No mayday is open any more."""

    event_type = "operation.ended"

    operation: int
    anyone_missing: bool
    moved: bool = False
    """The operation's maydays go on at another incident, so there is no all clear."""

    def sets_off_rules(self) -> bool:
        return not self.moved

    def sentence(self, names: Names) -> str:
        return ("No mayday is open here" if self.moved else "No mayday is open") + only_if(
            self.anyone_missing, ", but someone is still missing"
        )
