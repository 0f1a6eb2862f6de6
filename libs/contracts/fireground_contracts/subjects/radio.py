"""Transmissions that a recorder of the radio system has heard."""

from typing import Annotated

from pydantic import Field

from ..facts import Fact
from ..fields import Label
from ..names import DISPATCH
from ..reports import DISPATCHER, Report
from ..wording import Names


class HearRadio(Report):
    """Nothing is recorded if the radio belongs to nobody at the incident."""

    event_type = "radio.heard"
    roles = DISPATCHER
    services = (DISPATCH,)

    radio: Label
    channel: Label
    patched: Annotated[list[Label], Field(max_length=100)] = Field(default_factory=list)
    """The channels that were patched to this one, and so carried the transmission too."""


class RadioHeard(Fact):
    """Someone at the incident has transmitted. It says nothing of whether they are safe."""

    event_type = "radio.heard"

    member: str | None = None
    """Null if several of one crew share the radio."""
    unit: str | None = None
    name: str | None = None
    radio: str
    channel: str

    def sentence(self, names: Names) -> str:
        return f"{names.who(self)} is heard on {self.channel}"
