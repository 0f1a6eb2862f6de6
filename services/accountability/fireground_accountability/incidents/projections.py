"""The tables of incidents: a summary of each for lists, and who is there now."""

from collections.abc import Iterator, Sequence
from typing import Any

from fireground_contracts.catalog import FACTS
from fireground_contracts.events import Event
from fireground_contracts.subjects.air import AirReported
from fireground_contracts.subjects.channels import ChannelAssigned
from fireground_contracts.subjects.crews import RoleAssigned, UnitAssigned
from fireground_contracts.subjects.dispatch import BroadcastRequested, ResourcesRequested
from fireground_contracts.subjects.notifications import Notification
from fireground_contracts.subjects.par import ParCompleted, ParReported, ParStarted, ParUnanswered
from fireground_contracts.subjects.tasks import AlertCleared, TaskFact, TimerFact
from fireground_eventlog.postgres.projections import Projection
from fireground_eventlog.postgres.statements import Row

from ..domain.board import mayday_of
from ..domain.state import Incident

_LEAVE_LISTING_UNCHANGED = (
    *(UnitAssigned, RoleAssigned, AirReported, ParStarted, ParReported, ParUnanswered, ParCompleted),
    *(TaskFact, TimerFact, AlertCleared, Notification, BroadcastRequested, ResourcesRequested, ChannelAssigned),
)
"""Frequent events that need not rewrite these rows. One that names a new unit also raises an alert, which does."""
_UNCHANGING_TYPES = frozenset(name for name, fact in FACTS.items() if issubclass(fact, _LEAVE_LISTING_UNCHANGED))


def changes_listing(event: Event) -> bool:
    return event.type not in _UNCHANGING_TYPES


def _incident(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    opening = incident.opening
    if opening is None or not any(map(changes_listing, events)):
        return
    unplaced = [mayday_of(incident, mayday) for mayday in incident.open_maydays.values() if opening.unplaced]
    yield {
        "incident": incident.id,
        "agency": incident.host,
        "agencies": sorted(incident.agencies),
        "status": "closed" if incident.closed_at else "open",
        "mode": incident.mode,
        "type": opening.type,
        "address": opening.address,
        "profile": opening.profile.name,
        "opened_at": incident.opened_at,
        "closed_at": incident.closed_at,
        "alarm": incident.alarm,
        "personnel": incident.personnel,
        "units": list(incident.crews),
        "maydays": len(incident.maydays),
        "open_maydays": len(incident.open_maydays),
        "open_buttons": sum(activation.result is None for activation in incident.activations.values()),
        "unplaced": opening.unplaced,
        "unplaced_maydays": [mayday.model_dump(mode="json") for mayday in unplaced] or None,
    }


def _whereabouts(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    if incident.mode == "history" or not any(map(changes_listing, events)):
        return
    present: list[dict[str, Any]] = []
    for crew in incident.crews.values():
        if crew.status != "left":
            place = {"on_scene": crew.on_scene, "since": crew.status_at if crew.on_scene else crew.listed_at}
            checked_in = crew.on_scene and not crew.not_checked_in
            present.append(
                {"kind": "unit", "name": crew.id, "checked_in": checked_in, "flagged": crew.elsewhere} | place
            )
            present += [{"kind": "member", "name": member} | place for member in crew.members]
    in_trouble = [
        *(mayday.known.member for mayday in incident.open_maydays.values()),
        *(m.member for m in incident.missing),
    ]
    for member in filter(None, [*(person.id for person in incident.alone()), *in_trouble]):
        moved_at = incident.people[member].moved_at if member in incident.people else None
        present.append({"kind": "member", "name": member, "on_scene": True, "since": moved_at})
    yield {"incident": incident.id, "present": None if incident.closed_at else present}


INCIDENTS = Projection(
    table="incidents",
    key=("incident",),
    columns="""incident text COLLATE "C", agency text NOT NULL, agencies text[] NOT NULL, status text NOT NULL,
        mode text NOT NULL, type text, address text, profile text NOT NULL, opened_at timestamptz NOT NULL,
        closed_at timestamptz, alarm integer NOT NULL, personnel integer NOT NULL, units text[] NOT NULL,
        maydays integer NOT NULL, open_maydays integer NOT NULL, open_buttons integer NOT NULL,
        unplaced boolean NOT NULL, unplaced_maydays json""",
    indexes=(
        "(opened_at, incident)",
        "(opened_at, incident) WHERE status = 'open'",
        "(opened_at, incident) WHERE open_maydays + open_buttons > 0",
        "(agency) WHERE unplaced_maydays IS NOT NULL",
    ),
    rows=_incident,
)
WHEREABOUTS = Projection(
    table="whereabouts",
    key=("incident",),
    columns='incident text COLLATE "C", present json',
    indexes=("(incident) WHERE present IS NOT NULL",),
    rows=_whereabouts,
)
PRESENT = """accountability.whereabouts JOIN accountability.incidents USING (incident), json_to_recordset(present)
    AS here (kind text, name text, on_scene boolean, since timestamptz, checked_in boolean, flagged boolean)
    WHERE present IS NOT NULL"""
"""The SQL after FROM that gives a row for each unit and member of every open incident."""
