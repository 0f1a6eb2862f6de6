"""A radio's emergency button. An activation lasts from the first press until a dispatcher resolves it."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ..facts import Fact, Urgency
from ..fields import AsKeyword, Id, Label, Number
from ..names import DISPATCH
from ..reports import DISPATCHER, ROLES, Distress, Report
from ..wording import Names, only_if
from .calls import CanOpen


class PressButton(Distress):
    event_type = "emergency_button.pressed"
    roles = ROLES
    services = (DISPATCH,)

    radio: Label | None = None
    unit: Id | None = None
    member: Id | None = None
    channel: Label | None = None


class AttemptContact(Report):
    event_type = "contact.attempted"
    roles = DISPATCHER
    services = (DISPATCH,)
    is_urgent = True

    activation: Number | None = None
    target: Annotated[Literal["unit", "command"], AsKeyword]
    reached: bool
    result: Annotated[Literal["accidental", "mayday"], AsKeyword] | None = None
    """Resolves the activation. The result `mayday` declares a mayday."""


class AboutButton(Fact):
    radio: str | None = None
    unit: str | None = None
    member: str | None = None
    name: str | None = None
    channel: str | None = None


class ButtonPressed(AboutButton, CanOpen):
    """A radio's emergency button is pressed."""

    event_type = "emergency_button.pressed"
    urgency = Urgency.DISTRESS

    activation: int
    unparsed: dict[str, Any] = Field(default_factory=dict)

    def sentence(self, names: Names) -> str:
        return f"EMERGENCY BUTTON {self.activation}: {names.who(self)}"


class ContactAttempted(AboutButton):
    """Dispatch called the unit, or command, about a button."""

    event_type = "contact.attempted"
    urgency = Urgency.URGENT

    activation: int | None = None
    target: Literal["unit", "command"]
    reached: bool
    result: Literal["accidental", "mayday"] | None = None

    def sentence(self, names: Names) -> str:
        target = "command" if self.target == "command" else names.who(self)
        return f"Dispatch {'reaches' if self.reached else 'cannot reach'} {target}" + only_if(
            self.result, f": {self.result}"
        )
