"""Emergency buttons: a press is never refused, and only a person resolves it."""

from collections.abc import Iterator
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import agency_of, meanings
from fireground_contracts.problems import Ambiguous, Unknown
from fireground_contracts.subjects.buttons import (
    AboutButton,
    AttemptContact,
    ButtonPressed,
    ContactAttempted,
    PressButton,
)
from fireground_contracts.subjects.region import Roster
from fireground_sop.engine.buttons import Activation

from .state import Carrier, DispatchState


def press(state: DispatchState, report: PressButton, context: ReportContext) -> Iterator[Fact]:
    agency, roster = context.agency, context.rosters.get(context.agency) or Roster()
    unparsed = dict(report.unparsed)
    unit = _only(report.unit, agency, state.units, "unit", unparsed)
    member = _only(report.member, agency_of(unit) if unit else agency, state.carriers, "member", unparsed)
    carrier = _carrier(state, report.radio, member, agency, roster)
    who = {
        "radio": report.radio or (carrier.radio if carrier else None),
        "member": member or (carrier.member if carrier else None),
        "unit": (carrier.unit if carrier else None) or unit,
        "name": carrier.name if carrier else None,
        "channel": report.channel,
    }
    same = next((one.press for one in state.unresolved() if _is_same(one, who)), None)
    if same:
        who = {field: value or getattr(same, field) for field, value in who.items()}
    number = same.activation if same else len(state.activations) + 1
    yield ButtonPressed(**who, activation=number, opens=None if state.pin else context.pin, unparsed=unparsed)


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


def _only(name: str | None, agency: str, known: dict[str, Any], field: str, unparsed: dict[str, Any]) -> str | None:
    candidates = meanings(name, agency, known) if name else []
    if len(candidates) > 1:
        unparsed[field] = name
    return candidates[0] if len(candidates) == 1 else None


def _carrier(
    state: DispatchState, radio: str | None, member: str | None, agency: str, roster: Roster
) -> Carrier | None:
    if member in state.carriers:
        return state.carriers[str(member)]
    holders = {
        agency_of(one.member): one for one in state.carriers.values() if radio and one.radio == radio and not member
    }
    if holders:
        return holders.get(agency) or (holders.popitem()[1] if len(holders) == 1 else None)
    listed = [Carrier(person.id, unit, person.name, person.radio) for unit, person in roster.find(radio, member)]
    if len({one.member for one in listed}) != 1:
        return None
    # The roster does not say which unit a member who cross-staffs several is riding.
    return listed[0] if len(listed) == 1 else listed[0]._replace(unit=None)


def _is_same(activation: Activation, who: dict[str, str | None]) -> bool:
    return any(who[field] and who[field] == getattr(activation.press, field) for field in ("radio", "member"))
