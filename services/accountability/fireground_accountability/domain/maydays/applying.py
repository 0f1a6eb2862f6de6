"""Updates an incident's maydays from their events."""

from datetime import datetime

from fireground_contracts.fields import CLOCKS_DIFFER_BY
from fireground_contracts.subjects.calls import CallElsewhere
from fireground_contracts.subjects.incidents import DrillEnded
from fireground_contracts.subjects.maydays import (
    MaydayAcknowledged,
    MaydayDeclared,
    MaydayHeard,
    MaydayRepeated,
    MaydayTerminated,
)

from ..state import Incident, Mayday


def apply_declared(incident: Incident, fact: MaydayDeclared, at: datetime) -> None:
    mayday = incident.maydays[fact.mayday] = Mayday(fact, incident.mode, at, at)
    _open(incident, mayday)
    _note_call(incident, mayday, fact)


def apply_heard_again(incident: Incident, fact: MaydayHeard, at: datetime) -> None:
    if not (mayday := incident.maydays.get(fact.mayday)):
        return
    before = mayday.known
    kept = {"heard_on": before.heard_on or (fact.heard_on if fact.heard_on == fact.mayday_channel else None)}
    if at < mayday.heard_at:  # A late report replaces nothing newer.
        kept |= before.model_dump(
            include={"location", "assignment", "air_psi", "needs", "cause", "text"}, exclude_none=True
        )
    mayday.known = fact.model_copy(update=kept | {"unparsed": before.unparsed | fact.unparsed})
    mayday.heard_at = max(mayday.heard_at, at)
    if fact.opens_a_mayday():
        mayday.mode, mayday.ended_at = "live", None
        _open(incident, mayday)
    if isinstance(fact, MaydayRepeated):
        mayday.last_call_at = max(mayday.last_call_at, at)
    if isinstance(fact, MaydayRepeated) and fact.needs_answer:
        mayday.called_again_at = max(mayday.called_again_at or at, at)
    _note_call(incident, mayday, fact)


def apply_acknowledged(incident: Incident, fact: MaydayAcknowledged, at: datetime) -> None:
    if mayday := incident.maydays.get(fact.mayday):
        mayday.acknowledged_at = min(mayday.acknowledged_at or at, at)
        if mayday.called_again_at and at >= mayday.called_again_at - CLOCKS_DIFFER_BY:
            mayday.called_again_at = None


def apply_terminated(incident: Incident, fact: MaydayTerminated, at: datetime) -> None:
    if mayday := incident.maydays.get(fact.mayday):
        incident.open_maydays.pop(fact.mayday, None)
        mayday.ended_at, mayday.outcome = mayday.ended_at or at, fact.outcome
        if at >= mayday.injury_at or mayday.injury is None:
            mayday.injury, mayday.injury_at = fact.injury or mayday.injury, at


def apply_call_elsewhere(incident: Incident, fact: CallElsewhere, at: datetime) -> None:
    incident.calls_elsewhere.pop((fact.incident, fact.kind, fact.number), None)
    if fact.open:
        incident.calls_elsewhere[fact.incident, fact.kind, fact.number] = fact


def apply_drill_ended(incident: Incident, fact: DrillEnded, at: datetime) -> None:
    for mayday in incident.open_maydays.values():
        mayday.ended_at = at
    incident.open_maydays.clear()


def _open(incident: Incident, mayday: Mayday) -> None:
    if mayday.known.operation > incident.operations:
        incident.operations = mayday.known.operation
    incident.open_maydays[mayday.number] = mayday


def _note_call(incident: Incident, mayday: Mayday, fact: MaydayHeard) -> None:
    if fact.moved_from:
        incident.moved_here.add(fact.moved_from)
    crew, heard_on = incident.crews.get(fact.unit or ""), fact.heard_on or mayday.known.heard_on
    if crew and heard_on and crew.channel and heard_on != crew.channel:
        mayday.wrong_channel = mayday.wrong_channel or f"was heard on {heard_on}, and its unit is on {crew.channel}"
