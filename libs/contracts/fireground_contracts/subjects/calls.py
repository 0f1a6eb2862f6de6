"""Calls for help that reach an incident by another way than their own route."""

from typing import Any, Literal

from ..facts import Fact, Urgency
from ..wording import Names
from .incidents import Pin


class CanOpen(Fact):
    """A call that dispatch records. Dispatch cannot write `incident.opened`, so the call itself names the profile."""

    opens: Pin | None = None
    """The profile of the incident that the call opens, if it found none."""


class CallRelayed(CanOpen):
    """A mayday was sent to dispatch's route, or a button to accountability's. The other service records it next."""

    event_type = "call.relayed"
    urgency = Urgency.DISTRESS

    type: Literal["mayday.declared", "mayday.updated", "emergency_button.pressed"]
    report: dict[str, Any]
    """The report's data, as it was read."""
    agency: str
    roles: list[str]
    """The roles of the key that sent the call."""

    def sentence(self, names: Names) -> str:
        return "An emergency button is passed on" if self.type.startswith("emergency") else "A mayday is passed on"


class CallElsewhere(Fact):
    """Someone who is at this incident has, or no longer has, an open call for help at another one."""

    event_type = "call.elsewhere"
    urgency = Urgency.URGENT

    incident: str
    kind: Literal["mayday", "button"]
    number: int
    """The number of the mayday, or of the button's activation, at that incident."""
    unit: str | None = None
    member: str | None = None
    name: str | None = None
    open: bool
    was_inside: bool = False
    """They were inside here, so the call counts here until it ends, also if their unit checks out."""

    def sentence(self, names: Names) -> str:
        state = "is open" if self.open else "is no longer open"
        return f"A {self.kind} for {names.who(self)} {state} at {names.one(self.incident)}"
