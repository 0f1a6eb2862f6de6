"""Who has command, and the priority traffic that command must hear."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.fields import as_keyword
from fireground_contracts.names import bare
from fireground_contracts.reports import DISPATCHER
from fireground_contracts.subjects.incidents import (
    AcknowledgePriorityTraffic,
    DeclarePriorityTraffic,
    PriorityTrafficAcknowledged,
    PriorityTrafficDeclared,
)
from fireground_contracts.wording import only_if
from fireground_scene.people import Crew
from fireground_sop.engine.alerts import AlertCondition

from .state import Incident
from .subject import Subject

OFFICERS = ("officer", "captain", "capt", "lieutenant", "lt", "chief")


def declare_priority_traffic(
    incident: Incident, report: DeclarePriorityTraffic, context: ReportContext
) -> Iterator[Fact]:
    unit = report.unit and incident.unit_meant(report.unit, context)
    command = crew_in_command(incident)
    is_commands_key = context.has_role(["command"]) and not context.has_role(DISPATCHER)
    from_command = bool(command and command.id == unit) if unit else is_commands_key
    yield PriorityTrafficDeclared(unit=unit, text=report.text, needs_answer=not from_command)


def acknowledge_priority_traffic(
    incident: Incident, report: AcknowledgePriorityTraffic, context: ReportContext
) -> Iterator[Fact]:
    yield PriorityTrafficAcknowledged(unit=report.unit and incident.unit_meant(report.unit, context))


def apply_declared(incident: Incident, fact: PriorityTrafficDeclared, at: datetime) -> None:
    # Traffic that arrives late has not been seen on the board, so an acknowledgement before its arrival is not for it.
    if fact.needs_answer:
        incident.priority_traffic.setdefault(fact.unit, []).append((at, fact.text))


def apply_acknowledged(incident: Incident, fact: PriorityTrafficAcknowledged, at: datetime) -> None:
    for unit in [fact.unit] if fact.unit else list(incident.priority_traffic):
        if newer := [call for call in incident.priority_traffic.pop(unit, ()) if call[0] > at]:
            incident.priority_traffic[unit] = newer


def crew_in_command(incident: Incident) -> Crew | None:
    """Return the unit that has the role of command, or else one on scene whose assignment is command."""
    if unit := incident.roles.get("command"):
        return incident.crews[unit]
    for crew in incident.crews.values():
        if crew.assignment == "command" and crew.on_scene:
            return crew
    return None


def is_a_fire(incident: Incident) -> bool:
    """Whether the incident is of a type at which crews inside need a RIT and someone in command."""
    kind, listed = incident.opening and incident.opening.type, incident.profile.fire_types
    if not kind:
        return True
    return _names_a_fire(kind) if listed is None else as_keyword(kind) in listed


@lru_cache(maxsize=1000)
def _names_a_fire(kind: str) -> bool:
    return bool(re.search(r"fire(?!arm|fighter)", kind, re.IGNORECASE))


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    for unit, calls in incident.priority_traffic.items():
        text = (
            "Priority traffic"
            + only_if(unit, f" from {bare(unit or '')}")
            + only_if(calls[1:], f" ({len(calls)} calls)")
        )
        words = sorted(calls, key=lambda call: call[0])[-1][1]
        yield AlertCondition("priority_traffic", text + only_if(words, f": {str(words)[:300]}"), unit=unit, renews=True)
    yield from _no_command(incident)


def _no_command(incident: Incident) -> Iterator[AlertCondition]:
    command = crew_in_command(incident)
    if command and command.on_scene and not _is_in_mayday(incident, command):
        return
    inside = incident.inside_by_unit()
    if not (inside or incident.open_maydays):
        return
    if command is None:
        if (wait := incident.profile.timers.no_command) and is_a_fire(incident):
            since = min([*inside.values(), *[mayday.declared_at for mayday in incident.open_maydays.values()]])
            yield AlertCondition("no_command", "Nobody has been named as command", since + wait)
    elif incident.open_maydays or is_a_fire(incident):
        trouble = "is in a mayday" if command.on_scene else "has left"
        yield AlertCondition("no_command", f"{bare(command.id)} has command, and {trouble}", unit=command.id)


def _is_in_mayday(incident: Incident, command: Crew) -> bool:
    """A mayday on command's crew is command's own, unless the crew has an officer who is known not to be in it."""
    down = [one for one in incident.down.values() if one.unit == command.id]
    if not down:
        return False
    officers = {one for one in command.members if as_keyword(incident.people[one].role or "") in OFFICERS}
    return not officers or any(one.member is None or one.member in officers for one in down)


SUBJECT = Subject(
    decide={
        DeclarePriorityTraffic: declare_priority_traffic,
        AcknowledgePriorityTraffic: acknowledge_priority_traffic,
    },
    apply={PriorityTrafficDeclared: apply_declared, PriorityTrafficAcknowledged: apply_acknowledged},
    alerts=alerts,
)
