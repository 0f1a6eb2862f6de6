"""Moving units to another channel, and who stays on a mayday's channel when they do."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.problems import Invalid
from fireground_contracts.subjects.channels import ChannelMoved, MoveChannel
from fireground_contracts.subjects.crews import UnitCheckedIn

from .state import Incident
from .subject import Subject


class NoChannelYet(Invalid):
    """A move names no channel, and dispatch has not assigned one. It may be just about to."""


def move_channel(incident: Incident, report: MoveChannel, context: ReportContext) -> Iterator[Fact]:
    to = incident.channel_meant(report.to, context) or incident.assigned_channel
    if to is None:
        raise NoChannelYet("to: dispatch has assigned no channel; name one, or ask dispatch for one", field="to")
    on_scene = [crew.id for crew in incident.on_scene()]
    if report.units is None:
        staying = _who_stays(incident)
        units = [unit for unit in on_scene if unit not in staying]
    else:
        units = list(dict.fromkeys(incident.unit_meant(unit, context) for unit in report.units))
    stayed = [unit for unit in on_scene if unit not in units]
    yield ChannelMoved(to=to, units=units, stayed=stayed, everyone=report.units is None)


def rescue_officers(incident: Incident) -> dict[str, str]:
    """Return the units on scene whose role keeps them on the mayday's channel, by role."""
    officers = {role: incident.roles_at_mayday.get(role) for role in incident.profile.channels.officers_who_stay}
    officers["rescue_group"] = incident.roles.get("rescue_group")
    return {role: unit for role, unit in officers.items() if unit and incident.crews[unit].on_scene}


def _who_stays(incident: Incident) -> set[str | None]:
    if not incident.open_maydays:
        return set()
    if incident.profile.channels.who_moves == "nobody":
        return set(incident.crews)
    officers = rescue_officers(incident)
    staying: set[str | None] = set(officers.values())
    staying |= {crew.id for crew in incident.on_scene() if crew.assignment == "rit" or crew.rescue}
    for mayday in incident.open_maydays.values():
        staying |= {*mayday.units, mayday.known.reporting_unit}
    if not officers.keys() & incident.profile.channels.command_moves_if:
        staying.add(incident.roles.get("command"))
    return staying


def apply_retuning(incident: Incident, fact: ChannelMoved | UnitCheckedIn, at: datetime) -> None:
    """Note on a mayday that its unit has been moved off its channel."""
    for crew in incident.retuned:
        for mayday in incident.open_maydays.values():
            if crew.id in mayday.units and crew.channel != mayday.known.mayday_channel:
                mayday.wrong_channel = mayday.wrong_channel or f"has had its unit moved to {crew.channel}"


SUBJECT = Subject(
    decide={MoveChannel: move_channel}, apply={ChannelMoved: apply_retuning, UnitCheckedIn: apply_retuning}
)
