"""Emergency button activations, as dispatch works them and the board shows them."""

from dataclasses import dataclass, field
from datetime import datetime

from fireground_contracts.events import Event
from fireground_contracts.subjects.buttons import ButtonPressed, ContactAttempted


@dataclass
class Activation:
    press: ButtonPressed
    """The latest press."""
    pressed_at: datetime
    unit_reached: bool | None = None
    command_reached: bool | None = None
    call_failed: bool = False
    result: str | None = None
    press_seqs: list[int] = field(default_factory=list)


def apply_button_event(activations: dict[int, Activation], event: Event) -> None:
    fact = event.fact
    if isinstance(fact, ButtonPressed):
        activations.setdefault(fact.activation, Activation(fact, event.occurred_at)).press = fact
        activations[fact.activation].press_seqs.append(event.seq)
    elif isinstance(fact, ContactAttempted) and (activation := activations.get(fact.activation or 0)):
        if fact.target == "unit":
            activation.unit_reached = fact.reached
            activation.call_failed |= not fact.reached
        else:
            activation.command_reached = fact.reached
        activation.result = fact.result or activation.result
