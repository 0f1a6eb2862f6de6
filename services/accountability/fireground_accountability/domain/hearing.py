"""What a mayday call says, squared with the board."""

from typing import Any

from fireground_contracts import facts, reports
from fireground_contracts.facts import MaydayHeard
from fireground_contracts.names import bare
from fireground_contracts.resolving import meanings

from .identify import Identity, identify, units_called
from .incident import Crew, Incident, Mayday, Origin

DETAILS = ("reported_by", "location", "assignment", "air_psi", "needs", "cause", "text")
_CARRIED = {*DETAILS, "reporting_unit", "trigger", "activation", "real"}


def people_in(
    incident: Incident, call: reports.MaydayCall, origin: Origin, earlier: Mayday | None, candidates: list[str]
) -> list[Identity]:
    """Who a call is for, with what an earlier call said filling in what this one does not."""
    units = units_called(incident, call.unit, origin) if call.unit else candidates
    members: list[str | None] = [*filter(None, [call.member]), *(call.members or ())]
    name = call.name
    if earlier:
        units = [unit for unit in units if unit in earlier.units] or units or earlier.units
        name = name or (None if members else earlier.known.name)
        if earlier.known.member and not (members or call.name):
            members = [earlier.known.member]
    if len(members) <= 1:
        return [identify(incident, units, members[0] if members else None, name, origin)]
    people = [identify(incident, units, member, None, origin) for member in members]
    return list({who.member or index: who for index, who in enumerate(people)}.values())


def heard_of(
    incident: Incident, call: reports.MaydayCall, who: Identity, origin: Origin, earlier: Mayday | None, first: bool
) -> dict[str, Any]:
    """The fields of the event: what was known, with what this call adds."""
    before = earlier.known if earlier else None
    heard = before.model_dump(include={"mayday", "operation", "call", *_CARRIED}) if before else {}
    heard |= {field: getattr(call, field) for field in DETAILS if getattr(call, field) is not None}
    if before and before.member:
        who = Identity(before.unit or who.unit, before.member, before.name or who.name, [], [])
    unparsed = _unused(call, who) | (call.unparsed if first else {})
    if call.reporting_unit:
        callers = meanings(call.reporting_unit, origin.agency, incident.crews)
        heard["reporting_unit"] = callers[0] if len(callers) == 1 else None
        unparsed |= {"reporting_unit": call.reporting_unit} if len(callers) > 1 else {}
    crew = incident.crews.get(who.unit or "")
    channel = _channel(incident, call, who, crew, before)
    place = before.last_known if before and before.unit == who.unit else crew
    return heard | {
        "unit": who.unit,
        "member": who.member,
        "name": who.name,
        "candidates": who.candidates,
        "caller": _caller(incident, heard.get("reporting_unit") or who.unit),
        "real": call.real or heard.get("real", False),
        "heard_on": call.channel,
        "channel": call.channel or channel,
        "mayday_channel": channel,
        "last_known": facts.LastKnown.model_validate(place, from_attributes=True) if place else facts.LastKnown(),
        "personnel": incident.personnel + (crew.count if crew and crew.status == "responding" else 0),
        "unparsed": unparsed,
    }


def _unused(call: reports.MaydayCall, who: Identity) -> dict[str, Any]:
    """What was said of the person and could not be squared with the board."""
    unused: dict[str, Any] = {}
    if call.unit and who.unit and call.unit not in (who.unit, bare(who.unit)):
        unused["unit"] = call.unit
    if call.name and (who.name or "").casefold() != call.name.strip().casefold():
        unused["name"] = call.name
    if who.namesakes and (call.member or call.members):
        unused["member"] = bare(who.namesakes[0])
    return unused


def _channel(
    incident: Incident, call: reports.MaydayCall, who: Identity, crew: Crew | None, before: MaydayHeard | None
) -> str | None:
    """The one it was first heard on, else its unit's, else the incident's. Only an update can settle it later."""
    shared = {incident.crews[unit].channel for unit in who.candidates if unit in incident.crews}
    units = crew.channel if crew else shared.pop() if len(shared) == 1 else None
    if before and before.mayday_channel:
        if before.heard_on:
            return before.mayday_channel
        filled_in = call.channel if isinstance(call, reports.UpdateMayday) else None
        return filled_in or (units if before.unit != who.unit else None) or before.mayday_channel
    return call.channel or units or incident.channel


def _caller(incident: Incident, unit: str | None) -> list[str]:
    arrivals = [(crew.arrived_at, crew.id) for crew in incident.crews.values() if crew.arrived_at]
    first = min(arrivals, key=lambda arrival: arrival[0])[1] if arrivals else unit
    roles = {"first_on_scene": first, "command": incident.roles.get("command")}
    return [role for role, holder in roles.items() if unit and holder == unit]
