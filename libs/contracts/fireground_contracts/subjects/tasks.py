"""The tasks, alerts and timers that a profile gives to command and to dispatch."""

from datetime import UTC, datetime
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from ..facts import ByRule, Fact, Urgency
from ..fields import AsKeyword, Keyword, Number, Prose
from ..names import ACCOUNTABILITY, DISPATCH
from ..reports import COMMAND, DISPATCHER, Report, Role
from ..wording import Names, as_words, only_if

Owner = Literal["command", "dispatch"]
"""Whose list a task is on. A task for any other role is on command's list, and names its `role`."""
Level = Literal["shall", "consider", "ongoing"]
"""`ongoing` is standing conduct. It is shown while it applies, and is never due and never scored."""
NEVER = datetime(9000, 1, 1, tzinfo=UTC)
"""The `due_at` of an ongoing task."""
ALERT_KINDS = (
    "mayday_unacknowledged",
    "wrong_channel",
    "rescue_off_channel",
    "no_rit",
    "rit_without_mayday",
    "rit_report_due",
    "par_due",
    "par_overdue",
    "par_unanswered",
    "par_discrepancy",
    "member_missing",
    "not_checked_in",
    "at_two_incidents",
    "low_air",
    "work_cycle",
    "too_deep",
    "still_inside",
    "button_unresolved",
    "no_channel",
    "mayday_repeated",
    "call_elsewhere",
    "inside_without_rit",
    "no_rescue_under_way",
    "no_command",
    "on_two_crews",
    "priority_traffic",
    "in_closed_zone",
    "due_out",
    "rehab_due",
    "cleared_inside",
    "closed_in_cad",
    "unanswered_request",
    "off_channel",
)
"""The kinds of alert. A profile's rules can listen for these."""


class AboutTask(Report):
    roles = COMMAND
    services = (ACCOUNTABILITY, DISPATCH)

    number: Number | None = None
    task: Keyword | None = None
    """Means the task of this name that was open at the report's time: the oldest, if several were."""
    owner: Annotated[Owner, AsKeyword] | None = None
    reason: Prose | None = None

    def services_that_take_it(self) -> tuple[str, ...]:
        return {"command": (ACCOUNTABILITY,), "dispatch": (DISPATCH,), None: self.services}[self.owner]

    def roles_at(self, service: str) -> tuple[Role, ...]:
        return DISPATCHER if service == DISPATCH else self.roles

    @model_validator(mode="after")
    def _names_a_task(self) -> Self:
        if not (self.number or self.task):
            raise ValueError("give number or task")
        return self


class CompleteTask(AboutTask):
    event_type = "task.completed"


class DeclineTask(AboutTask):
    event_type = "task.declined"


class HasSubject(Fact):
    """The fields that say what a task or a timer belongs to. With none of them, it belongs to the incident."""

    operation: int | None = None
    mayday: int | None = None
    activation: int | None = None
    unit: str | None = None
    member: str | None = None
    follow_up: bool = False
    """It began when its subject ended, so it outlives its subject."""


class TaskFact(HasSubject):
    number: int
    task: str
    owner: Owner
    role: str | None = None
    """The officer or crew whose duty it is, such as `safety` or `rit`, if that is not the owner."""
    round: int | None = None
    """For a rule that repeats, which round this is."""

    @property
    def whose(self) -> str:
        words = as_words(self.role or self.owner)
        return words[:1].upper() + words[1:]


class TaskOpened(TaskFact, ByRule):
    """Command or dispatch has something to do."""

    event_type = "task.opened"

    level: Level
    text: str
    due_at: datetime
    due_is_default: bool = True
    """The agency's SOP states no time. Such a task is never late, so do not show `due_at` as a deadline."""
    personnel: int | None = None
    words: dict[str, str] = Field(default_factory=dict)
    """What filled each placeholder in `text`."""

    def sentence(self, names: Names) -> str:
        level = {"consider": " to consider", "ongoing": ", throughout"}.get(self.level, " shall")
        return f"{self.whose}{level}: {self.text}"


class TaskOverdue(TaskFact):
    """The time that the SOP allows for a task has passed."""

    event_type = "task.overdue"

    def sentence(self, names: Names) -> str:
        return f"{self.whose} task overdue: {as_words(self.task)}"


class TaskEnded(TaskFact):
    verb: ClassVar[str]

    reason: str | None = None
    afterwards: bool = False
    """The task had ended already. This changes its score, and sets off no rule."""

    def sentence(self, names: Names) -> str:
        return f"{self.whose} task {self.verb}: {as_words(self.task)}" + only_if(self.reason, f" ({self.reason})")


class TaskCompleted(TaskEnded):
    """A task was ticked, or an event fulfilled it."""

    event_type = "task.completed"
    verb = "done"


class TaskDeclined(TaskEnded):
    """A task's owner chose not to do it."""

    event_type = "task.declined"
    verb = "declined"


class TaskLapsed(TaskEnded):
    """A task was still open when its subject ended."""

    event_type = "task.lapsed"
    verb = "lapsed"


class AlertFact(Fact):
    kind: str
    text: str
    unit: str | None = None
    member: str | None = None
    name: str | None = None
    mayday: int | None = None
    par: int | None = None
    activation: int | None = None


class AlertRaised(AlertFact):
    """Something needs attention."""

    event_type = "alert.raised"
    urgency = Urgency.URGENT

    def sentence(self, names: Names) -> str:
        return f"Alert: {self.text}"


class AlertCleared(AlertFact):
    """What an alert was raised for is no longer so."""

    event_type = "alert.cleared"

    def sentence(self, names: Names) -> str:
        return f"Alert cleared: {self.text}"


class TimerFact(ByRule, HasSubject):
    verb: ClassVar[str]

    rule: str

    def sentence(self, names: Names) -> str:
        return f"Timer {self.verb}: {as_words(self.rule)}"


class TimerStarted(TimerFact):
    """A rule will act later."""

    event_type = "timer.started"
    verb = "started"

    due_at: datetime


class TimerFired(TimerFact):
    """A rule's time has come."""

    event_type = "timer.fired"
    verb = "due"

    next_at: datetime | None = None
    round: int | None = None
    """For a rule that repeats, which round this is."""


class TimerStopped(TimerFact):
    """A rule will not act after all."""

    event_type = "timer.stopped"
    verb = "stopped"
