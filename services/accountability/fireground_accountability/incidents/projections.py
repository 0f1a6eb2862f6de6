"""The tables of incidents: a summary of each for lists, and who is there now."""

from collections.abc import Iterator, Sequence

from fireground_chassis.whereabouts import hazard_zone_row, hazard_zone_table, whereabouts_row, whereabouts_table
from fireground_contracts.catalog import facts_among
from fireground_contracts.events import Event
from fireground_contracts.subjects.air import AirReported
from fireground_contracts.subjects.crews import RoleAssigned, UnitAssigned
from fireground_contracts.subjects.dispatch import BroadcastRequested, ResourcesRequested
from fireground_contracts.subjects.notifications import Notification
from fireground_contracts.subjects.par import ParCompleted, ParReported, ParStarted, ParUnanswered
from fireground_contracts.subjects.radio import RadioHeard
from fireground_contracts.subjects.tasks import AlertFact, TaskFact, TimerFact
from fireground_contracts.whereabouts import OpenCall, Whereabouts
from fireground_eventlog.postgres.projections import Projection
from fireground_eventlog.postgres.statements import Row
from fireground_scene.sightings import attendance, inside_of

from ..domain.board import mayday_of, open_buttons
from ..domain.state import Incident, Mayday

_LEAVE_LISTING_UNCHANGED = facts_among(
    *(UnitAssigned, RoleAssigned, AirReported, ParStarted, ParReported, ParUnanswered, ParCompleted),
    *(TaskFact, TimerFact, Notification, BroadcastRequested, ResourcesRequested, RadioHeard),
)
"""Frequent events that leave the table `incidents` as it is. The alerts in `_LISTED_ALERTS` change it too."""
_LISTED_ALERTS = ("not_checked_in", "member_missing")


def changes_listing(event: Event) -> bool:
    if isinstance(event.fact, AlertFact):
        return event.fact.kind in _LISTED_ALERTS
    return type(event.fact) not in _LEAVE_LISTING_UNCHANGED


def changes_any_table(incident: Incident, event: Event) -> bool:
    return changes_listing(event) or event.id == incident.last_placing_change


def _incident(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    opening = incident.opening
    if opening is None or not any(map(changes_listing, events)):
        return
    maydays = [
        mayday_of(incident, mayday) for mayday in incident.maydays.values() if _still_needs_help(incident, mayday)
    ]
    buttons = open_buttons(incident) if incident.mode == "live" else []
    calls = [OpenCall("mayday", one.mayday, one.unit, one.member, one.name) for one in maydays]
    calls += [OpenCall("button", one.activation, one.unit, one.member, one.name) for one in buttons]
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
        "open_calls": [list(call) for call in calls] or None,
        "call_details": [call.model_dump(mode="json") for call in (*maydays, *buttons)] or None,
        "calls_elsewhere": [[*key, call.was_inside] for key, call in incident.calls_elsewhere.items()] or None,
        "checked_in": [] if incident.closed_at else [crew.id for crew in incident.crews.values() if crew.checked_in],
        "flagged": [crew.id for crew in incident.crews.values() if crew.elsewhere],
    }


def _still_needs_help(incident: Incident, mayday: Mayday) -> bool:
    """Whether a live mayday is open, or its person is still missing at an open incident after the effort ended."""
    if mayday.outcome == "effort_terminated" and not incident.closed_at:
        return mayday.mode == "live" and any(
            incident.mayday_for[mayday.number].is_same(one) for one in incident.missing
        )
    return mayday.mode == "live" and mayday.number in incident.open_maydays


def _attendance_may_differ(incident: Incident, events: Sequence[Event]) -> bool:
    if any(map(changes_listing, events)):
        return True
    # A routine report can show that a unit which never checked in has arrived.
    return any(crew.not_checked_in for crew in incident.crews.values()) and any(
        changes_any_table(incident, event) for event in events
    )


def _whereabouts(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    if incident.mode == "history" or not incident.opening:
        return
    if _attendance_may_differ(incident, events):
        is_open = incident.closed_at is None
        sightings = attendance(incident, incident.host) if is_open else []
        found = Whereabouts(
            incident.id, incident.mode, incident.opening.unplaced, incident.channels_in_use(), sightings
        )
        yield whereabouts_row(found, incident.agencies, is_open)


def _hazard_zone(incident: Incident, events: Sequence[Event]) -> Iterator[Row]:
    if incident.mode != "history" and any(changes_any_table(incident, event) for event in events):
        yield hazard_zone_row(incident.id, inside_of(incident))


INCIDENTS = Projection(
    table="incidents",
    key=("incident",),
    columns="""incident text COLLATE "C", agency text NOT NULL, agencies text[] NOT NULL, status text NOT NULL,
        mode text NOT NULL, type text, address text, profile text NOT NULL, opened_at timestamptz NOT NULL,
        closed_at timestamptz, alarm integer NOT NULL, personnel integer NOT NULL, units text[] NOT NULL,
        maydays integer NOT NULL, open_maydays integer NOT NULL, open_buttons integer NOT NULL,
        unplaced boolean NOT NULL, open_calls json, call_details json, calls_elsewhere json,
        checked_in text[] NOT NULL, flagged text[] NOT NULL""",
    indexes=(
        "(opened_at, incident)",
        "(opened_at, incident) WHERE status = 'open'",
        "(opened_at, incident) WHERE open_maydays + open_buttons > 0",
        "(agency) WHERE open_calls IS NOT NULL OR calls_elsewhere IS NOT NULL",
    ),
    rows=_incident,
)
WHEREABOUTS = whereabouts_table(_whereabouts)
HAZARD_ZONE = hazard_zone_table(_hazard_zone)
