"""One rule of a profile: on this event, if this holds, do this one thing."""

import re
from datetime import timedelta
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from fireground_contracts.catalog import FACTS
from fireground_contracts.fields import Keyword, Line
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH, suggestion
from fireground_contracts.subjects.dispatch import BroadcastKind
from fireground_contracts.subjects.tasks import Level, Owner
from fireground_files.yaml_source import WrongAt

from .durations import Duration
from .triggers import KNOWN_ONLY_TO_DISPATCH, STORED, Trigger, Triggers, listed

PLACEHOLDER = r"\{([^{}]*)\}"
PLACEHOLDERS = ("who", "known", "channel", "new_channel", "personnel", "alarm", "elapsed")
ACTIONS = ("task", "assign_channel", "raise_alarm", "send", "send_by_alarm", "broadcast", "declare_mayday")
_OPTIONS = {"task": ("owner", "level", "due", "done_by"), "broadcast": ("text", "tone", "channels")}
_BECOME_MAYDAYS = ("member.missing", "par.reported", "par.unanswered", "emergency_button.pressed", "contact.attempted")
_ALERTS_BECOME_MAYDAYS = ("button_unresolved", "low_air", "par_unanswered")
_WOULD_LOOP = {
    "assign_channel": {"channel.assigned", "alarm.upgraded", "alert.raised", "alert.cleared"},
    "raise_alarm": {"alarm.upgraded"},
}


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
    once_per: Literal["event", "call", "mayday", "activation", "operation", "incident"] | None = None
    """By default channels, alarms, resources and markers come once per operation or button, and broadcasts per call."""
    after: Duration | None = None
    """Act this long after the event."""
    every: Duration | None = None
    """Act again and again."""
    until: Triggers = Field(default_factory=list)
    """What stops `after` or `every`. Closing the incident always does."""

    task: Line | None = None
    """Open a task with this text. The rule's name is the task's."""
    owner: Owner = "command"
    level: Level = "shall"
    due: Duration | None = None
    """Only if the SOP gives a time."""
    done_by: Triggers = Field(default_factory=list)
    """Events that fulfil the task. A tick always does."""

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
        is_for_command = self.declare_mayday or (self.task and self.owner == "command")
        return ACCOUNTABILITY if is_for_command else DISPATCH

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        if info.context == STORED:
            return self
        self._check_action()
        self._check_for_loops()
        self._check_needs()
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
        if self.until and not (self.after or self.every):
            raise WrongAt("goes only with after or every", "until")

    def _check_for_loops(self) -> None:
        if looping := {"broadcast.requested", "resources.requested", *_WOULD_LOOP.get(self.action, ())} & {*self.when}:
            raise WrongAt(f"{self.action} on {looping.pop()} could set itself off", "when")
        if self.every and self.every < timedelta(minutes=1):
            raise WrongAt("should be at least 1m", "every")
        if not self.declare_mayday:
            return
        on_alerts = all(kind in _ALERTS_BECOME_MAYDAYS for kind in listed(self.conditions.get("kind")))
        if not all(name in _BECOME_MAYDAYS or (name == "alert.raised" and on_alerts) for name in self.when):
            raise WrongAt(
                f"a mayday can follow from {', '.join(_BECOME_MAYDAYS)}, "
                f"or alert.raised if its kind is {', '.join(_ALERTS_BECOME_MAYDAYS)}",
                "when",
            )
        if self.after or self.every:
            raise WrongAt("a mayday is declared at once, never by a timer", "after" if self.after else "every")

    def _check_needs(self) -> None:
        for name in self.when:
            if self.once_per in ("call", "mayday", "activation") and self.once_per not in FACTS[name].model_fields:
                raise WrongAt(f"{name} is about no one {self.once_per}", "once_per")
        if self.service != DISPATCH and (hidden := KNOWN_ONLY_TO_DISPATCH & self.conditions.keys()):
            raise WrongAt("is known only to the rules that dispatch carries out", "if", hidden.pop())
        if self.send == "requested" and (self.when != ["dispatch.requested"] or self.after or self.every):
            raise WrongAt("requested goes only with dispatch.requested, at once", "send")

    def _check_text(self) -> None:
        if self.broadcast and not self.text:
            raise WrongAt("a broadcast needs its text")
        field = "task" if self.task else "text"
        for word in re.findall(PLACEHOLDER, self.task or self.text or ""):
            if word not in PLACEHOLDERS:
                raise WrongAt(f"{{{word}}} is not a placeholder{suggestion(word, PLACEHOLDERS)}", field)
            counted = all("personnel" in FACTS[name].model_fields for name in self.when)
            if word == "personnel" and (not counted or self.after or self.every):
                raise WrongAt("{personnel} is known only at a mayday's call", field)
