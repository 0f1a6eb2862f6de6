"""A draft of an incident's NERIS record: only what the log knows, and a list of the rest."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.models import OutputModel
from fireground_contracts.names import agency_of, bare
from fireground_contracts.subjects.crews import RoleAssigned, UnitAssigned, UnitCheckedOut, UnitDispatched
from fireground_contracts.subjects.incidents import BenchmarkReported

from .analyse import Setting, analyse
from .corrected import replay_with_corrections
from .figures import COUNTED_ELSEWHERE
from .model import AnalysedMayday, Analysis

_SAME_NAME = ("completed_sizeup", "water_on_fire", "fire_knocked_down", "suppression_complete", "extrication_complete")
_BENCHMARKS = {"all_clear": "primary_search_complete", "under_control": "fire_under_control"} | {
    name: name for name in _SAME_NAME
}
_RESCUES = {"self_rescued": "SELF_EVACUATION", "accounted_for": "NO_RESCUE_NEEDED", "cancelled": "NO_RESCUE_NEEDED"}
_INJURIES = {"none": "UNINJURED", "injured": "INJURED_NONFATAL", "fatal": "INJURED_FATAL"}
_CAUSES = {"collapse": "COLLAPSE", "fall": "FALL_JUMP", "flashover": "CAUGHT_TRAPPED_BY_FIRE_EXPLOSION"}


class Gap(OutputModel):
    field: str
    """Its path in `incident`."""
    required: bool
    """NERIS's schema refuses the record without it."""
    what: str


class Neris(OutputModel):
    incident: dict[str, Any]
    """Part of NERIS's `IncidentPayload`."""
    maydays: list[int]
    """The mayday that each of `casualty_rescues` comes from."""
    to_add: list[Gap]
    is_drill: bool
    """A drill is not an incident to report."""


def neris_json(events: Iterable[Event], setting: Setting) -> bytes:
    return neris(list(events), setting).model_dump_json(indent=2).encode()


def neris(events: list[Event], setting: Setting) -> Neris:
    analysis, (incident, _, happened) = analyse(events, setting), replay_with_corrections(events, setting.profile)
    opening = incident.opening
    assert opening
    place: dict[str, Any] = {"incident_number": bare(incident.id)}
    if opening.latitude is not None and opening.longitude is not None:
        place["point"] = {"geometry": {"type": "Point", "coordinates": [opening.longitude, opening.latitude]}}
    maydays = [one for one in analysis.maydays if one.mode != "drill" and one.outcome not in COUNTED_ELSEWHERE]
    responses = _unit_responses(analysis, happened)
    dispatch = {"incident_code": (opening.type or "")[:255] or None, "incident_clear": analysis.closed_at}
    return Neris(
        incident={
            "base": place,
            "dispatch": place | _known(dispatch) | {"unit_responses": responses},
            "unit_responses": responses,
            "tactic_timestamps": _tactics(happened),
            "casualty_rescues": [_casualty_rescue(mayday) for mayday in maydays],
        },
        maydays=[mayday.mayday for mayday in maydays],
        to_add=list(_gaps(analysis, maydays)),
        is_drill=analysis.mode == "drill",
    )


def _unit_responses(analysis: Analysis, happened: list[Event]) -> list[dict[str, Any]]:
    """List the host's units, since each department reports its own. One that left without arriving was cancelled."""
    units: dict[str, dict[str, Any]] = {}
    for crew in analysis.crews:
        units[crew.unit] = _known(
            {"staffing": crew.count or None, "on_scene": crew.arrived_at, "unit_clear": crew.left_at}
        )
    for event in happened:
        fact, at = event.fact, event.occurred_at
        if isinstance(fact, UnitDispatched):
            units.setdefault(fact.unit, {}).setdefault("dispatch", at)
        elif isinstance(fact, UnitAssigned) and fact.assignment == "staging":
            units.setdefault(fact.unit, {}).setdefault("staging", at)
        elif isinstance(fact, UnitCheckedOut) and "on_scene" not in units.setdefault(fact.unit, {}):
            units[fact.unit] |= {"canceled_enroute": at, "unit_clear": at}
    host = agency_of(analysis.incident)
    return [{"reported_unit_id": bare(unit)} | times for unit, times in units.items() if agency_of(unit) == host]


def _tactics(happened: list[Event]) -> dict[str, datetime]:
    times: dict[str, datetime] = {}
    for event in happened:
        fact = event.fact
        if isinstance(fact, RoleAssigned) and fact.role == "command":
            times.setdefault("command_established", event.occurred_at)
        elif isinstance(fact, UnitAssigned) and fact.assignment in ("search", "primary_search"):
            times.setdefault("primary_search_begin", event.occurred_at)
        elif isinstance(fact, BenchmarkReported) and fact.benchmark in _BENCHMARKS:
            times.setdefault(_BENCHMARKS[fact.benchmark], event.occurred_at)
    return times


def _casualty_rescue(mayday: AnalysedMayday) -> dict[str, Any]:
    rescue: dict[str, Any] = {"mayday": {"mayday": True, "rit_activated": bool(mayday.rits)}}
    if mayday.outcome in _RESCUES:
        rescue["ffrescue_or_nonffrescue"] = {"type": _RESCUES[mayday.outcome]}
    casualty = None
    if mayday.injury:
        cause = None if mayday.injury == "none" else _CAUSES.get(mayday.cause or "")
        casualty = {"injury_or_noninjury": _known({"type": _INJURIES[mayday.injury], "cause": cause})}
    return _known({"type": "FF", "rescue": rescue, "casualty": casualty})


def _gaps(analysis: Analysis, maydays: list[AnalysedMayday]) -> Iterator[Gap]:
    address = "The address in its parts" + (f"; the log has “{analysis.address}”" if analysis.address else "")
    required = {
        "base.department_neris_id": "The department's NERIS ID",
        "base.location": address,
        "incident_types": "NERIS's incident types, and the modules that they call for",
        "dispatch.location": address,
        "dispatch.call_arrival": "When the call reached the dispatch centre",
        "dispatch.call_answered": "When it was answered",
        "dispatch.call_create": "When its processing began",
    }
    optional = {"actions_tactics": "The actions taken", "base.outcome_narrative": "How the incident ended"}
    if guests := [one for one in analysis.agencies if one != agency_of(analysis.incident)]:
        optional["aids"] = f"Any aid from {', '.join(guests)}, whose units are left to their own reports"
    for index, mayday in enumerate(maydays):
        if mayday.outcome not in _RESCUES:
            # That a RIT went in does not say that it made the rescue.
            rit = "a RIT was deployed" if mayday.rits else "no RIT was deployed"
            what = f"Mayday {mayday.mayday}: who made the rescue, and how ({rit})"
            required[f"casualty_rescues.{index}.rescue.ffrescue_or_nonffrescue"] = what
        if mayday.injury is None:
            optional[f"casualty_rescues.{index}.casualty"] = f"Mayday {mayday.mayday}: whether the member was hurt"
    yield from (Gap(field=field, required=True, what=what) for field, what in required.items())
    yield from (Gap(field=field, required=False, what=what) for field, what in optional.items())


def _known(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}
