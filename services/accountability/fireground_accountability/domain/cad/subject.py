"""Takes a CAD's snapshot. A CAD adds to the board and hides nobody, and what it repeats changes nothing."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Dated, Fact, narrate
from fireground_contracts.names import agency_of, bare
from fireground_contracts.subjects.cad import DETAILS, Snapshot, SnapshotTaken
from fireground_contracts.subjects.crews import (
    CrewChanged,
    CrewListed,
    MemberCheckedIn,
    MemberCheckedOut,
    UnitAssigned,
    UnitCheckedIn,
    UnitCheckedOut,
    UnitDispatched,
)
from fireground_contracts.subjects.incidents import IncidentClosed, IncidentReopened, OpenIncident
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.subjects.withdrawals import ReportWithdrawn
from fireground_sop.engine.alerts import AlertCondition

from ..lifecycle import open_incident
from ..state import Incident
from ..subject import Subject
from .details import changed_details, closed_in_cad_at, closing, reopens, updates, why_it_stays_open
from .responses import changed_responses, must_stay
from .times import span_of
from .units import unit_facts


def take_snapshot(incident: Incident, snapshot: Snapshot, context: ReportContext) -> Iterator[Dated]:
    """Yield what is new in a snapshot. Only the host's CAD speaks for the incident; a guest's adds its units."""
    now, is_host = context.at, context.agency == incident.host
    began_at, as_of = span_of(snapshot, context.zone, now)
    at, began_at = min(as_of or now, now), min(began_at or now, now)
    if is_host and (incident.opening is None or incident.opening.unplaced):
        details = snapshot.model_dump(include={"alarm", *DETAILS} - {"closed_at"}, exclude_none=True)
        yield from (Dated(fact, began_at) for fact in open_incident(incident, OpenIncident(**details), context))

    changes = changed_responses(incident, snapshot.units, as_of, context)
    news = SnapshotTaken(agency=context.agency, as_of=as_of, responses=[change.after for change in changes])
    if is_host:
        news.details, news.confirmed = changed_details(incident, snapshot, as_of, context), snapshot.details()
        news.alarm = snapshot.alarm if (snapshot.alarm or 1) > incident.cad.alarm else None
        news.opened_at = began_at if incident.opened_at and began_at < incident.opened_at else None

    closed_before = closed_in_cad_at(incident)
    if changes or news.details or news.alarm or news.opened_at or context.agency not in incident.cad.agencies:
        said_before = {name: said.value for name, said in incident.cad.details.items()}
        is_reopened = is_host and reopens(incident, snapshot, news, changes)
        yield Dated(news, at)
        if is_reopened:
            yield Dated(IncidentReopened(), at)
        yield from updates(incident, news, said_before, at, context)
        yield from unit_facts(incident, changes, at, context)
    if is_host and snapshot.closed_at:
        yield from closing(incident, "closed_at" in news.details, closed_before, now)


def keep_if_it_was_inside(incident: Incident, fact: UnitAssigned | RitDeployed) -> Iterator[Fact]:
    """Take back a CAD's check-out when a late report, as from a tablet that was offline, shows the unit inside then."""
    crew, goes_in = incident.crews[fact.unit], isinstance(fact, RitDeployed) or fact.hazard_zone
    if not (goes_in and crew.status == "left" and fact.unit in incident.cad.responses and incident.timers_run):
        return
    response = incident.cad.latest_response(fact.unit)
    moves = [
        event
        for event in incident.record.standing()
        if isinstance(event.fact, UnitAssigned | RitDeployed | UnitCheckedOut) and event.fact.unit == fact.unit
    ]
    moves.sort(key=lambda event: (event.occurred_at, isinstance(event.fact, UnitCheckedOut)))
    if len(moves) > 1 and moves[-2].fact is fact and moves[-1].occurred_at == response.times.get("cleared_at"):
        check_out = moves[-1]
        yield ReportWithdrawn(event=check_out.id, type=check_out.type, text=narrate(check_out.fact, incident.host))
        kept = response.model_copy(update={"cleared_inside": True})
        feeder = agency_of(fact.unit) if agency_of(fact.unit) in incident.cad.agencies else incident.host
        yield SnapshotTaken(agency=feeder, responses=[kept])


def apply_snapshot(incident: Incident, fact: SnapshotTaken, at: datetime) -> None:
    incident.cad.apply(fact)
    if fact.opened_at:
        incident.opened_at = min(incident.opened_at or fact.opened_at, fact.opened_at)
    if "closed_at" in fact.details:
        incident.cad.closing_waits = bool(fact.details["closed_at"] and why_it_stays_open(incident))


def apply_listed(incident: Incident, fact: CrewListed | MemberCheckedIn | MemberCheckedOut, at: datetime) -> None:
    if fact.unit and fact.unit in incident.crews and not (isinstance(fact, CrewListed) and fact.from_snapshot):
        incident.cad.listed_by_others.add(fact.unit)


def apply_checked_out(incident: Incident, fact: UnitCheckedOut, at: datetime) -> None:
    if incident.crews[fact.unit].status == "left":
        incident.cad.cleared_inside.discard(fact.unit)


def apply_closed(incident: Incident, fact: IncidentClosed, at: datetime) -> None:
    incident.cad.closing_waits &= fact.overtaken


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    if incident.closed_at:
        return
    for unit in sorted(incident.cad.cleared_inside):
        if must_stay(incident, unit):
            text = f"The CAD has cleared {bare(unit)}, which has someone inside or not accounted for; tell dispatch"
            yield AlertCondition("cleared_inside", text, unit=unit)
    if incident.cad.closing_waits:
        text = "The CAD has closed this incident while someone was inside or not accounted for; it stays open"
        yield AlertCondition("closed_in_cad", text)


SUBJECT = Subject(
    decide={Snapshot: take_snapshot},
    apply={
        SnapshotTaken: apply_snapshot,
        **dict.fromkeys((UnitDispatched, UnitCheckedIn, CrewChanged, MemberCheckedIn, MemberCheckedOut), apply_listed),
        UnitCheckedOut: apply_checked_out,
        IncidentClosed: apply_closed,
    },
    follow=dict.fromkeys((UnitAssigned, RitDeployed), keep_if_it_was_inside),
    alerts=alerts,
)
