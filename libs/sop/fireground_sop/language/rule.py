"""One rule of a profile: on this event, if this holds, do this one thing."""

import re
from datetime import timedelta
from functools import cached_property
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from fireground_contracts.catalog import FACTS
from fireground_contracts.fields import AsKeyword, Keyword, Line
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH, suggestion
from fireground_contracts.subjects.dispatch import BroadcastKind
from fireground_contracts.subjects.tasks import Level, Owner
from fireground_files.model_errors import WrongAt

from .conditions import holds, listed, plain
from .durations import Duration, Offset
from .triggers import STORED, Trigger, Triggers
from .vocabulary import misspelt

PLACEHOLDER = r"\{([^{}]*)\}"
PLACEHOLDERS = ("who", "known", "channel", "new_channel", "personnel", "alarm", "elapsed", "since_arrival")
ACTIONS = ("task", "assign_channel", "raise_alarm", "send", "send_by_alarm", "broadcast", "declare_mayday")
_OPTIONS = {
    "task": ("owner", "level", "due", "done_by", "shown_by", "follows"),
    "broadcast": ("text", "tone", "channels"),
}
_BECOME_MAYDAYS = ("member.missing", "par.reported", "par.unanswered", "emergency_button.pressed", "contact.attempted")
_ALERTS_BECOME_MAYDAYS = ("button_unresolved", "low_air", "par_unanswered")
_WOULD_LOOP = {
    "assign_channel": {"channel.assigned", "alarm.upgraded", "alert.raised", "alert.cleared"},
    "raise_alarm": {"alarm.upgraded"},
}
ALL_CLEAR_WORDS = re.compile(r"all[\s_-]?clear|\bresume\b|\bnormal\b|\bis over\b", re.IGNORECASE)


def _should_be(expected: str) -> WrapValidator:
    def validate(value: Any, inner: ValidatorFunctionWrapHandler) -> Any:
        try:
            return inner(value)
        except ValidationError:
            raise ValueError(f"should be {expected}") from None

    return WrapValidator(validate)


Resources = Annotated[dict[Keyword, Annotated[int, Field(ge=1, le=100)]], Field(min_length=1)]
AlarmLevel = Annotated[int, Field(ge=1, le=99)]


class Rule(Trigger):
    section: Line | None = None
    """Where the agency's SOP says so. Leave it out of anything that the SOP does not say."""
    once_per: Literal["event", "call", "mayday", "activation", "unit", "member", "operation", "incident"] | None = None
    """By default channels, alarms, resources and markers come once per operation or button, broadcasts come with each
    call, and a task opens whenever it is not already open for the same subject."""
    after: Duration | None = None
    """Act this long after the event, if the circumstances in `if` hold by then."""
    every: Duration | None = None
    """Act again and again. Each time is a round, with a task of its own."""
    until: Triggers = Field(default_factory=list)
    """What stops `after` or `every`, and ends the rule's open task."""

    task: Line | None = None
    """Open a task with this text. The rule's name is the task's."""
    owner: Annotated[Owner | Keyword, AsKeyword] = "command"
    """`command`, `dispatch`, or any other role, such as `safety` or `rit`."""
    level: Level = "shall"
    due: Offset | None = None
    """The time that the SOP allows, if it gives one. `0s` means that the duty should be done already."""
    done_by: Triggers = Field(default_factory=list)
    """The log shows one of these whenever the duty is done, so without one the duty is missed."""
    shown_by: Triggers = Field(default_factory=list)
    """These are only some of the ways to do the duty, so without one it is unrecorded and the reviewer is asked."""
    follows: Keyword | None = None
    """The name of a task that comes first. What is done before that task does not count for this one."""

    assign_channel: Annotated[str, Field(pattern=r"^[^\x00-\x1f]{1,64}$")] | None = None
    """`pool`, or a fixed channel."""
    raise_alarm: Annotated[Literal["next"] | AlarmLevel, _should_be("next, or a level such as 2")] | None = None
    """`next`, or the level to reach."""
    send: Annotated[Resources | Literal["requested"], _should_be("kinds and counts, such as {engine: 2}")] | None = None
    """Kinds and counts, or `requested`."""
    send_by_alarm: dict[AlarmLevel, Resources] | None = None
    """What to send from each alarm level up."""
    broadcast: BroadcastKind | None = None
    text: Line | None = None
    tone: Keyword | None = None
    channels: Literal["incident", "mayday"] = "incident"
    """Every channel of the incident, or just those of the open maydays."""
    declare_mayday: Literal["par", "missing", "emergency_button"] | None = None
    """Declare a mayday with this trigger, for whoever the event names."""

    @cached_property
    def action(self) -> str:
        return next(action for action in ACTIONS if getattr(self, action))

    @cached_property
    def service(self) -> str:
        is_for_command = self.declare_mayday or (self.task and self.owner != "dispatch")
        return ACCOUNTABILITY if is_for_command else DISPATCH

    @cached_property
    def is_delayed(self) -> bool:
        return bool(self.after or self.every)

    @cached_property
    def evidence(self) -> list[Trigger]:
        return [*self.done_by, *self.shown_by]

    @cached_property
    def placeholders(self) -> list[str]:
        return re.findall(PLACEHOLDER, self.task or self.text or "")

    @cached_property
    def is_all_clear(self) -> bool:
        """Whether the rule says that a mayday is over. Such a rule must never stand while someone is down."""
        if self.broadcast:
            return self.broadcast == "all_clear"
        named = [wanted for one in self.evidence for wanted in one.conditions.values() if not isinstance(wanted, dict)]
        says_so = any(holds(wanted, "all_clear") for wanted in named) or ALL_CLEAR_WORDS.search(self.task or "")
        return "operation.ended" in self.when and bool(says_so)

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        if info.context == STORED:
            return self
        if self.assign_channel and self.assign_channel.strip().lower() == "pool":
            self.assign_channel = "pool"
        self._check_action()
        self._check_for_loops()
        if self.declare_mayday:
            self._check_declaration()
        self._check_events()
        self._check_text()
        return self

    def _check_action(self) -> None:
        actions = [action for action in ACTIONS if getattr(self, action)]
        if len(actions) != 1:
            raise WrongAt(f"a rule does just one of {', '.join(ACTIONS)}; this has {' and '.join(actions) or 'none'}")
        for action, options in _OPTIONS.items():
            for option in options:
                default = type(self).model_fields[option].get_default(call_default_factory=True)
                if action != self.action and getattr(self, option) != default:
                    raise WrongAt(f"goes only with {action}", option)
        if self.until and not (self.is_delayed or self.task):
            raise WrongAt("goes only with task, after or every", "until")
        if slip := misspelt(self.owner, get_args(Owner)):
            raise WrongAt(f"{self.owner} is no owner; did you mean {slip}?", "owner")
        if self.level == "ongoing" and self.due is not None:
            raise WrongAt("an ongoing task is never due; write `due: null`, or choose another level", "due")

    def _check_for_loops(self) -> None:
        if looping := {"broadcast.requested", "resources.requested", *_WOULD_LOOP.get(self.action, ())} & {*self.when}:
            raise WrongAt(f"{self.action} on {looping.pop()} could set itself off", "when")
        if self.every and self.every < timedelta(minutes=1):
            raise WrongAt("should be at least 1m", "every")

    def _check_declaration(self) -> None:
        on_alerts = all(
            plain(kind) in map(plain, _ALERTS_BECOME_MAYDAYS) for kind in listed(self.conditions.get("kind"))
        )
        if not all(name in _BECOME_MAYDAYS or (name == "alert.raised" and on_alerts) for name in self.when):
            raise WrongAt(
                f"a mayday can follow from {', '.join(_BECOME_MAYDAYS)}, "
                f"or alert.raised if its kind is {', '.join(_ALERTS_BECOME_MAYDAYS)}",
                "when",
            )
        if self.is_delayed:
            raise WrongAt("a mayday is declared at once, never by a timer", "after" if self.after else "every")

    def _check_events(self) -> None:
        for name in self.when:
            is_a_field = self.once_per in ("call", "mayday", "activation", "unit", "member")
            if is_a_field and self.once_per not in FACTS[name].model_fields:
                raise WrongAt(f"{name} is about no one {self.once_per}", "once_per")
            if name.startswith("task.") and not isinstance(self.conditions.get("task"), str | list):
                raise WrongAt("say which task, as in `if: {task: deploy_rit}`", "when")
        if self.send == "requested" and (self.when != ["dispatch.requested"] or self.is_delayed):
            raise WrongAt("requested goes only with dispatch.requested, at once", "send")

    def _check_text(self) -> None:
        if self.broadcast and not self.text:
            raise WrongAt("a broadcast needs its text")
        field = "task" if self.task else "text"
        for word in self.placeholders:
            if word not in PLACEHOLDERS:
                raise WrongAt(f"{{{word}}} is not a placeholder{suggestion(word, PLACEHOLDERS)}", field)
            counted = all("personnel" in FACTS[name].model_fields for name in self.when)
            if word == "personnel" and (not counted or self.is_delayed):
                raise WrongAt("{personnel} is known only at a mayday's call", field)
