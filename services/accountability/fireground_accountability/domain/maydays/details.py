"""Works out a mayday's details from its call, from earlier calls and from the board."""

from datetime import datetime
from typing import Any, TypeVar

from fireground_contracts.context import ReportContext
from fireground_contracts.names import bare, meanings, spelled_like
from fireground_contracts.subjects.maydays import LastKnown, MaydayCall, MaydayHeard, UpdateMayday
from fireground_contracts.wording import as_words
from fireground_scene.people import Crew
from fireground_scene.sightings import carrier_of, on_rosters, sightings_of

from ..identify import Identity, identify, units_called
from ..state import Incident, Mayday

DETAILS = ("reported_by", "location", "assignment", "air_psi", "needs", "cause", "text")
_CARRIED = {*DETAILS, "reporting_unit", "trigger", "activation", "real", "radio", "one_of"}
C = TypeVar("C", bound=MaydayCall)


def completed(incident: Incident, call: C, context: ReportContext) -> C:
    """Fill in what follows from a call's radio and from the roster, and spell its channel as the incident does."""
    found: dict[str, Any] = {"channel": incident.channel_meant(call.channel, context)}
    rostered = on_rosters(context.rosters)
    if call.radio and not (call.member or call.members or call.name):
        carrier = carrier_of(call.radio, None, [context.agency], sightings_of(incident, incident.host), rostered)
        # A radio says who called. If the call names another unit, it was made for someone of that unit.
        if carrier and (not call.unit or carrier.unit in (None, *units_called(incident, call.unit, context))):
            found |= {"member": carrier.member} if carrier.member else {"unit": carrier.unit}
        elif carrier and not call.reporting_unit:
            found["reporting_unit"] = carrier.unit
    listed = carrier_of(None, found.get("member", call.member), [context.agency], rostered)
    if listed and not call.unit and listed.member not in incident.people:
        crew = incident.crews.get(listed.unit or "")
        if (crew and not crew.members) or (incident.opening and incident.opening.unplaced):
            found["unit"] = listed.unit
    return call.model_copy(update=found)


def people_in(
    incident: Incident, call: MaydayCall, context: ReportContext, earlier: Mayday | None, candidates: list[str]
) -> list[Identity]:
    """List the people that a call is for. What this call leaves out is filled in from the earlier one."""
    units = units_called(incident, call.unit, context) if call.unit else candidates
    members: list[str | None] = [*filter(None, [call.member]), *(call.members or ())]
    name = call.name
    if earlier:
        units = [unit for unit in units if unit in earlier.units] or units or earlier.units
        name = name or (None if members else earlier.known.name)
        if earlier.known.member and not (members or call.name):
            members = [earlier.known.member]
    if len(members) <= 1:
        return [identify(incident, units, members[0] if members else None, name, context)]
    people = [identify(incident, units, member, None, context) for member in members]
    return list({person.member or index: person for index, person in enumerate(people)}.values())


def mayday_fields(
    incident: Incident,
    call: MaydayCall,
    person: Identity,
    context: ReportContext,
    earlier: Mayday | None,
    first: bool,
    corrects_who: bool = False,
) -> dict[str, Any]:
    """Return the fields of a mayday's event: what was known before, with what this call adds."""
    before = earlier.known if earlier else None
    heard = before.model_dump(include={"mayday", "operation", "call", *_CARRIED}) if before else {}
    said = {field: getattr(call, field) for field in DETAILS if getattr(call, field) is not None}
    if before and context.may_only_call:
        said = _beside(heard, said)
        call = call.model_copy(update={"channel": None, "reporting_unit": None})
        if before.unit or before.name:
            person = Identity(before.unit, before.member, before.name, before.candidates, [])
    heard |= said | {"radio": call.radio or heard.get("radio"), "one_of": call.count or heard.get("one_of")}
    if before and before.member and not corrects_who:
        person = Identity(before.unit or person.unit, before.member, before.name or person.name, [], [])
    unparsed = _unmatched(call, person) | (call.unparsed if first else {})
    if call.reporting_unit:
        callers = meanings(call.reporting_unit, context.agency, incident.crews)
        heard["reporting_unit"] = callers[0] if len(callers) == 1 else None
        unparsed |= {"reporting_unit": call.reporting_unit} if len(callers) > 1 else {}
    crew = incident.crews.get(person.unit or "")
    channel = _channel(incident, call, person, crew, before, context.at)
    place = before.last_known if before and before.unit == person.unit else crew
    return heard | {
        "unit": person.unit,
        "member": person.member,
        "name": person.name,
        "candidates": person.candidates,
        "caller": _caller_roles(incident, heard.get("reporting_unit") or person.unit),
        "real": call.real or heard.get("real", False),
        "heard_on": call.channel,
        "channel": call.channel or channel,
        "mayday_channel": channel,
        "last_known": LastKnown.model_validate(place, from_attributes=True) if place else LastKnown(),
        "personnel": incident.personnel + (crew.count if crew and crew.status == "responding" else 0),
        "lets_agencies_in": not context.may_only_call,
        "unparsed": unparsed,
    }


def _beside(known: dict[str, Any], said: dict[str, Any]) -> dict[str, Any]:
    """Add a call's details without replacing any. Those that differ from what is known go into the text."""
    differing = {field: value for field, value in said.items() if known.get(field) not in (None, value)}
    added = {field: value for field, value in said.items() if field not in differing}
    if differing:
        words = "; ".join(f"{as_words(field)}: {value}" for field, value in differing.items())
        added["text"] = " ".join(filter(None, (added.get("text") or known.get("text"), f"Also reported: {words}")))[
            :20_000
        ]
    return added


def _unmatched(call: MaydayCall, person: Identity) -> dict[str, Any]:
    """Return what the call said about the person that does not fit the board."""
    unmatched: dict[str, Any] = {}
    if call.unit and person.unit and not spelled_like(call.unit, [person.unit]):
        unmatched["unit"] = call.unit
    if call.name and (person.name or "").casefold() != call.name.strip().casefold():
        unmatched["name"] = call.name
    if person.namesakes and (call.member or call.members):
        unmatched["member"] = bare(person.namesakes[0])
    return unmatched


def _channel(
    incident: Incident,
    call: MaydayCall,
    person: Identity,
    crew: Crew | None,
    before: MaydayHeard | None,
    call_at: datetime,
) -> str | None:
    """Choose the mayday's channel: the one it was first heard on, else its unit's, else the incident's.

    If no call named a channel, a later update can still do so.
    """
    shared = {incident.crews[unit].channel for unit in person.candidates if unit in incident.crews}
    units = crew.channel if crew else shared.pop() if len(shared) == 1 else None
    if before and before.mayday_channel:
        if before.heard_on:
            return before.mayday_channel
        filled_in = call.channel if isinstance(call, UpdateMayday) else None
        return filled_in or (units if before.unit != person.unit else None) or before.mayday_channel
    return call.channel or units or incident.working_channel(call_at) or incident.channel


def _caller_roles(incident: Incident, unit: str | None) -> list[str]:
    """Say whether the calling unit was the first on scene or has command, since some SOPs depend on that."""
    arrivals = [(crew.arrived_at, crew.id) for crew in incident.crews.values() if crew.arrived_at]
    first = min(arrivals, key=lambda arrival: arrival[0])[1] if arrivals else unit
    roles = {"first_on_scene": first, "command": incident.roles.get("command")}
    return [role for role, holder in roles.items() if unit and holder == unit]
