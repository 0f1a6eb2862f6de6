"""What both services need in order to take a call that was meant for the other."""

from collections.abc import Collection, Sequence
from typing import Any, TypeVar

from fireground_contracts.catalog import REPORTS
from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import agency_of, meanings, spelled_like, spelling
from fireground_contracts.reports import Distress
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.calls import CallRelayed
from fireground_contracts.subjects.incidents import Pin
from fireground_contracts.whereabouts import Sighting

from .record import Record
from .sightings import carrier_of, name_in, on_rosters

F = TypeVar("F", bound=Fact)


def pressed_by(press: PressButton, here: Sequence[Sighting], context: ReportContext) -> dict[str, Any]:
    """Work out whose button it is, from the people at the incident and then from the roster."""
    unparsed = dict(press.unparsed)
    unit = _only("unit", press.unit, context.agency, here, context, unparsed)
    member = _only("member", press.member, agency_of(unit) if unit else context.agency, here, context, unparsed)
    rostered = on_rosters(context.rosters)
    # An ID that nobody knows may be a placeholder, so the radio is tried as well.
    carrier = carrier_of(None, member, [context.agency], here, rostered) or carrier_of(
        press.radio, None, [context.agency], here, rostered
    )
    if carrier and member and not spelled_like(member, [carrier.member or ""]):
        unparsed["member"] = press.member
    return {
        "radio": carrier.radio if carrier and _is_same_radio(press.radio, carrier.radio) else press.radio,
        "member": (carrier and carrier.member) or member,
        "unit": (carrier and carrier.unit) or unit,
        "name": carrier and carrier.name,
        "unparsed": unparsed,
    }


def _is_same_radio(given: str | None, known: str | None) -> bool:
    return given is None or spelling(given) == spelling(known or "")


def _only(
    kind: str, name: str | None, agency: str, here: Sequence[Sighting], context: ReportContext, unparsed: dict[str, Any]
) -> str | None:
    """Return the one unit or member that a name means. A name that cannot be used is kept under `unparsed`."""
    if name is None:
        return None
    known = {found for one in here if (found := name_in(one, kind))}
    meant, *others = meanings(name, agency, known)
    # Naming another agency's unit would let that agency see the incident, once the button becomes a mayday.
    lets_someone_in = context.may_only_call and meant not in known and agency_of(meant) != context.agency
    if others or lets_someone_in:
        unparsed[kind] = name
        return None
    return meant


def relayed(call: Distress, context: ReportContext, found: dict[str, Any], opens: Pin | None = None) -> CallRelayed:
    """Make the event that passes a call on. `found` is what this service has worked out about who is calling."""
    report = {name: value for name, value in (vars(call) | found).items() if value is not None}
    fields = {"type": call.event_type, "report": report, "agency": context.agency, "roles": list(context.roles)}
    return CallRelayed.model_validate(fields | {"opens": opens})


def as_sent(event: Event, relay: CallRelayed) -> tuple[Any, ReportContext]:
    """Return a relayed call as the report that it was, with what deciding it needs."""
    context = ReportContext(relay.agency, event.occurred_at, roles=relay.roles)
    return REPORTS[relay.type].model_construct(**relay.report), context


def recorded_as(record: Record, relays: Collection[str], kind: type[F]) -> list[F]:
    """List the facts of this kind that the other service wrote for these relayed calls. There are none until it has."""
    return [event.fact for event in record.events if event.caused_by in relays and isinstance(event.fact, kind)]
