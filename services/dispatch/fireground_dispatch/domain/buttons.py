"""Emergency buttons: a press is never refused, and only a person resolves it."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import channel_meant, spelling
from fireground_contracts.problems import Ambiguous, Unknown
from fireground_contracts.subjects.buttons import (
    AboutButton,
    AttemptContact,
    ButtonPressed,
    ContactAttempted,
    PressButton,
)
from fireground_contracts.subjects.incidents import Pin
from fireground_contracts.subjects.maydays import MaydayCall
from fireground_scene.relaying import pressed_by, relayed
from fireground_scene.sightings import carrier_of, on_rosters, sightings_of

from .state import DispatchState


def press(state: DispatchState, report: PressButton, context: ReportContext) -> Iterator[Fact]:
    channel = report.channel and channel_meant(report.channel, [*state.channels, *context.channels])
    said = pressed_by(report, sightings_of(state, state.host), context) | {"channel": channel}
    yield record_press(state, said, None if state.pin else context.pin)


def record_press(state: DispatchState, said: dict[str, Any], opens: Pin | None = None) -> Fact:
    """Record a press as part of the same person's unresolved activation, or else as a new one."""
    who = {field: said.get(field) for field in AboutButton.model_fields}
    same = next((one.press for one in state.unresolved() if _is_same(one.press, who)), None)
    if same:
        who = {field: value or getattr(same, field) for field, value in who.items()}
    number = same.activation if same else len(state.activations) + 1
    return ButtonPressed(**who, activation=number, opens=opens, unparsed=said.get("unparsed", {}))


def relay_mayday(state: DispatchState, call: MaydayCall, context: ReportContext) -> Iterator[Fact]:
    """Pass on to accountability a mayday that was sent to dispatch's route."""
    # Accountability knows who is at the incident, but it cannot read the roster with the sender's key.
    rostered = on_rosters(context.rosters)
    names_nobody = not (call.member or call.members or call.name or call.unit)
    carrier = carrier_of(call.radio, None, [context.agency], sightings_of(state, state.host), rostered)
    found = {"member": carrier.member, "unit": carrier.unit, "name": carrier.name} if carrier and names_nobody else {}
    yield relayed(call, context, found, None if state.pin else context.pin)


def attempt_contact(state: DispatchState, report: AttemptContact) -> Iterator[Fact]:
    waiting = [one.press.activation for one in state.unresolved()]
    if report.activation is None and len(waiting) > 1:
        numbers = " and ".join(map(str, waiting))
        raise Ambiguous(f"activations {numbers} are unresolved; give the number", candidates=waiting)
    number = report.activation or (waiting[0] if waiting else 0)
    activation = state.activations.get(number)
    if activation is None and report.result != "mayday":
        raise Unknown(f"{state.id} has no " + (f"activation {number}" if number else "unresolved activation"))
    who = activation.press.model_dump(include={*AboutButton.model_fields, "activation"}) if activation else {}
    yield ContactAttempted(**who, target=report.target, reached=report.reached, result=report.result)


def _is_same(earlier: ButtonPressed, who: dict[str, Any]) -> bool:
    if earlier.radio and who["radio"] and spelling(earlier.radio) == spelling(who["radio"]):
        return True
    # An ID that comes with no name may be a placeholder, which does not make two units' presses one.
    differ = any(who[field] and getattr(earlier, field) not in (None, who[field]) for field in ("unit", "radio"))
    return bool(who["member"] and who["member"] == earlier.member and (who["name"] or not differ))
