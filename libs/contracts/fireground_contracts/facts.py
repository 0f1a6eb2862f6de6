"""The data of every event on an incident's timeline.

Stored events must load for ever, so these models hold plain types and no limits: those belong to the reports.
"""

from datetime import date, datetime
from typing import Any, ClassVar, Literal

from pydantic import Field

from .names import BroadcastKind, Cause, Injury, Level, Mode, Need, Outcome, Owner, Trigger
from .shapes import Shape

FACTS: dict[str, type["Fact"]] = {}


class Fact(Shape):
    named: ClassVar[str] = ""

    def __init_subclass__(cls, named: str | None = None, **options: Any) -> None:
        super().__init_subclass__(**options)
        if named:
            cls.named = named
            FACTS[named] = cls


class ByRule(Fact):
    rule: str | None = None
    """The profile's rule that brought this about."""
    section: str | None = None
    """Where the agency's SOP says so; null for a default."""
    once_for: str | None = None
    """What the rule will not act on again, such as `operation 1`."""


class Member(Shape):
    id: str
    name: str | None = None
    role: str | None = None
    radio: str | None = None


class Pin(Shape):
    """The profile as it stood when the incident opened."""

    name: str
    version: str


class IncidentOpened(Fact, named="incident.opened"):
    """An incident begins, under its agency's profile."""

    id: str
    type: str | None = None
    address: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    channel: str | None = None
    alarm: int = 1
    drill: bool = False
    history: bool = False
    unplaced: bool = False
    """Opened for a mayday or a button that found no incident."""
    profile: Pin

    @property
    def mode(self) -> Mode:
        return "drill" if self.drill else "history" if self.history else "live"


class IncidentClosed(Fact, named="incident.closed"):
    """Timers stop, open tasks lapse and the channels are free again."""

    confirmed: bool = False
    remaining: list[str]
    """Units that never checked out."""


class IncidentReopened(Fact, named="incident.reopened"):
    """A mayday came for a closed incident."""


class IncidentShared(Fact, named="incident.shared"):
    """The host lets another agency see and report."""

    agency: str


class DrillEnded(Fact, named="drill.ended"):
    """A mayday is real: the incident is live from here."""

    mayday: int


class CrewListed(Fact):
    unit: str
    kind: str | None = None
    members: list[Member]
    count: int


class UnitDispatched(CrewListed, named="unit.dispatched"):
    """A unit is responding."""


class UnitCheckedIn(CrewListed, named="unit.checked_in"):
    """A unit is on scene."""

    channel: str | None = None


class UnitAssigned(Fact, named="unit.assigned"):
    """A unit has a job and a place."""

    unit: str
    assignment: str
    division: str | None = None
    location: str | None = None
    depth_ft: float | None = None
    hazard_zone: bool


class UnitCheckedOut(Fact, named="unit.checked_out"):
    """A unit has left."""

    unit: str


class UnitElsewhere(Fact, named="unit.elsewhere"):
    """A unit is, or is no longer, checked in at another live incident too."""

    unit: str
    elsewhere: bool


class AboutPerson(Fact):
    member: str | None = None
    unit: str | None = None
    name: str | None = None


class MemberCheckedIn(AboutPerson, named="member.checked_in"):
    """Someone arrives alone, or joins a crew."""

    member: str
    radio: str | None = None


class MemberCheckedOut(AboutPerson, named="member.checked_out"):
    """Someone has left."""


class MemberMissing(AboutPerson, named="member.missing"):
    """Someone is reported missing, outright or in a PAR."""

    candidates: list[str] = Field(default_factory=list)
    """The units that could be meant, when `unit` is null."""


class RoleAssigned(Fact, named="role.assigned"):
    """A unit takes command or an officer's role."""

    role: str
    unit: str


class AirReported(Fact, named="air.reported"):
    """A cylinder's pressure."""

    member: str
    psi: int
    capacity_psi: int


class BenchmarkReported(Fact, named="benchmark.reported"):
    """A turning point of the incident."""

    benchmark: str


class PriorityTrafficDeclared(Fact, named="priority_traffic.declared"):
    """Red Alert or emergency traffic: never a mayday."""

    unit: str | None = None
    text: str | None = None


class EvacuationOrdered(Fact, named="evacuation.ordered"):
    """Command orders everyone out."""

    text: str | None = None


class EvacuationEnded(Fact, named="evacuation.ended"):
    """Crews may enter again."""

    text: str | None = None


class ParStarted(Fact, named="par.started"):
    """A roll call begins."""

    par: int
    expected: list[str]
    """Units, and then members who have no unit."""
    members: list[str] = Field(default_factory=list)
    """Those members, since a unit and a member can have the same ID."""


class ParReported(Fact, named="par.reported"):
    """A unit, a member or a division answers."""

    par: int | None = None
    unit: str | None = None
    member: str | None = None
    division: str | None = None
    count: int | None = None
    missing: list[str]
    answers_for: list[str]
    discrepancies: dict[str, str]
    """By unit, why the answer does not agree with the board."""
    short: bool
    """The count is lower than the board's."""


class ParUnanswered(Fact, named="par.unanswered"):
    """One call that got no answer."""

    par: int | None = None
    unit: str
    attempt: int


class ParCompleted(Fact, named="par.completed"):
    """Every expected unit is dealt with, or a new PAR has begun."""

    par: int
    started_at: datetime
    all_accounted: bool
    unanswered: list[str]
    superseded: bool = False


class LastKnown(Shape):
    assignment: str | None = None
    division: str | None = None
    location: str | None = None


class MaydayHeard(ByRule):
    mayday: int
    operation: int
    call: int
    """The first mayday of the call that this one came in."""
    trigger: Trigger = "voice"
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
    unparsed: dict[str, Any] = Field(default_factory=dict)


class MaydayDeclared(MaydayHeard, named="mayday.declared"):
    """Someone is in trouble."""

    with_them: list[str] = Field(default_factory=list)
    """The others that the same call was for, as they would be named on the radio."""


class MaydayRepeated(MaydayHeard, named="mayday.repeated"):
    """Another call for an open mayday."""


class MaydayUpdated(MaydayHeard, named="mayday.updated"):
    """More is known."""

    became_real: bool = False
    """A drill's mayday is real. Whatever listens for `mayday.declared` hears this too."""


class MaydayAcknowledged(Fact, named="mayday.acknowledged"):
    """Command has answered."""

    mayday: int
    unit: str | None = None
    member: str | None = None


class MaydayTerminated(Fact, named="mayday.terminated"):
    """Command ends a mayday."""

    mayday: int
    unit: str | None = None
    member: str | None = None
    outcome: Outcome
    injury: Injury | None = None


class OperationEnded(Fact, named="operation.ended"):
    """No mayday is open any more."""

    operation: int
    anyone_missing: bool


class RitDeployed(Fact, named="rit.deployed"):
    """A company goes in to rescue."""

    unit: str
    mayday: int | None = None
    maydays: list[int]
    """Every mayday that it serves."""
    entry: str | None = None


class RitReported(Fact, named="rit.reported"):
    """A rescue's progress."""

    unit: str | None = None
    text: str | None = None
    status: Literal["searching", "located", "extricating", "out"] | None = None


class DispatchRequested(Fact, named="dispatch.requested"):
    """Command asks dispatch for something."""

    need: Need
    resources: dict[str, int] | None = None


class ChannelMoved(Fact, named="channel.moved"):
    """Units change channel."""

    to: str
    units: list[str]
    stayed: list[str]


class ReviewRequired(Fact, named="review.required"):
    """The incident needs a post-incident analysis."""

    reasons: list[str]


class Action(Shape):
    text: str
    owner: str | None = None
    due: date | None = None


class ReviewCompleted(Fact, named="review.completed"):
    """What the review found, and what will be done."""

    author: str
    findings: str
    actions: list[Action]


class NoteAdded(Fact, named="note.added"):
    """A remark for the analysis."""

    author: str
    text: str
    reason: str | None = None
    event: str | None = None
    """The id of the event that it is about."""


class CorrectionMade(Fact, named="correction.made"):
    """An event has another time, or was entered in error. The event itself and the board stay as they are."""

    author: str
    reason: str
    event: str
    type: str
    was: datetime
    """The event's own `occurred_at`."""
    time: datetime | None = None
    in_error: bool = False


class CisdRecommended(Fact, named="cisd.recommended"):
    """Support should be offered. It names nobody."""

    priority: Literal["routine", "urgent"]
    reasons: list[str]


class AboutButton(Fact):
    radio: str | None = None
    unit: str | None = None
    member: str | None = None
    name: str | None = None
    channel: str | None = None


class ButtonPressed(AboutButton, named="emergency_button.pressed"):
    """A radio's emergency button."""

    activation: int
    opens: Pin | None = None
    """Set when the press found no incident, and opens one."""
    unparsed: dict[str, Any] = Field(default_factory=dict)


class ContactAttempted(AboutButton, named="contact.attempted"):
    """Dispatch called the unit, or command, about a button."""

    activation: int | None = None
    target: Literal["unit", "command"]
    reached: bool
    result: Literal["accidental", "mayday"] | None = None


class ChannelAssigned(ByRule, named="channel.assigned"):
    """Dispatch gives the incident another channel."""

    channel: str


class AlarmUpgraded(ByRule, named="alarm.upgraded"):
    """The next alarm is struck."""

    level: int
    channel: str | None = None
    mayday: int | None = None
    """The open mayday that it answers, for the alert to mention."""


class ResourcesRequested(ByRule, named="resources.requested"):
    """Units for the CAD to send."""

    resources: dict[str, int]
    channel: str | None = None
    mayday: int | None = None


class BroadcastRequested(ByRule, named="broadcast.requested"):
    """Words and a tone for dispatch to transmit."""

    kind: BroadcastKind
    channels: list[str]
    tone: str | None = None
    text: str


class TaskFact(Fact):
    number: int
    task: str
    owner: Owner
    mayday: int | None = None
    activation: int | None = None


class TaskOpened(TaskFact, ByRule, named="task.opened"):
    """Command or dispatch has something to do."""

    level: Level
    text: str
    due_at: datetime
    due_is_default: bool = True
    """The due time is not the agency's own."""
    operation: int | None = None
    personnel: int | None = None


class TaskEnded(TaskFact):
    reason: str | None = None


class TaskCompleted(TaskEnded, named="task.completed"):
    """A task was ticked, or an event fulfilled it."""


class TaskDeclined(TaskEnded, named="task.declined"):
    """Its owner chose not to."""


class TaskLapsed(TaskEnded, named="task.lapsed"):
    """A task was still open when its operation or incident ended."""


class AlertFact(Fact):
    kind: str
    text: str
    unit: str | None = None
    member: str | None = None
    name: str | None = None
    mayday: int | None = None
    par: int | None = None
    activation: int | None = None


class AlertRaised(AlertFact, named="alert.raised"):
    """Something needs a look."""


class AlertCleared(AlertFact, named="alert.cleared"):
    """It no longer does."""


class TimerFact(ByRule):
    rule: str
    mayday: int | None = None
    activation: int | None = None


class TimerStarted(TimerFact, named="timer.started"):
    """A rule will act later."""

    due_at: datetime


class TimerFired(TimerFact, named="timer.fired"):
    """A rule's time has come."""

    next_at: datetime | None = None


class TimerStopped(TimerFact, named="timer.stopped"):
    """A rule will not act after all."""


class Notification(Fact):
    delivery: str
    via: str
    """`webhook`, or the kind of page."""
    agency: str
    recipient: str
    """The id of a subscription or a contact, never an address."""
    page: str | None = None
    """Shared by the deliveries of one escalation; null for a webhook."""


class NotificationSent(Notification, named="notification.sent"):
    """A receiver took an event."""

    attempts: int = 1


class NotificationFailed(Notification, named="notification.failed"):
    """An event could not be delivered."""

    attempts: int = 1
    reason: str


class NotificationAcknowledged(Notification, named="notification.acknowledged"):
    """A person answered a page."""
