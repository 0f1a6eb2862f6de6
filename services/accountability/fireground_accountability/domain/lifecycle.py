"""Opening, updating, sharing, closing and reopening an incident."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.fields import CLOCKS_DIFFER_BY, LONG_AGO
from fireground_contracts.names import bare, qualify
from fireground_contracts.problems import IdReused, Invalid, PeopleInside, Unknown
from fireground_contracts.subjects.buttons import ButtonPressed, ContactAttempted
from fireground_contracts.subjects.crews import MemberCheckedIn, MemberCheckedOut, MemberMissing, UnitAssigned
from fireground_contracts.subjects.incidents import (
    CloseIncident,
    EndSharing,
    IncidentClosed,
    IncidentOpened,
    IncidentReopened,
    IncidentShared,
    IncidentUpdated,
    OpenIncident,
    ReopenIncident,
    ShareIncident,
    SharingEnded,
    UpdateIncident,
)
from fireground_contracts.subjects.maydays import MaydayTerminated
from fireground_contracts.subjects.par import ParReported
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.wording import who

from .state import Incident
from .subject import Subject


def open_incident(incident: Incident, report: OpenIncident, context: ReportContext) -> Iterator[Fact]:
    """Open an incident. One that a mayday opened can be opened again to give it its address, but it stays live."""
    if report.id and qualify(report.id, incident.host) != incident.id:
        raise Invalid(f"id: {report.id} is not {incident.id}, to which this report was sent", field="id")
    if incident.opening and (not incident.opening.unplaced or report.drill or report.history):
        raise IdReused(f"{incident.id} has been opened already, with other details")
    settled = {"id": bare(incident.id), "profile": incident.pin or context.pin}
    yield IncidentOpened(**vars(report) | settled | {"channel": incident.channel_meant(report.channel, context)})
    if incident.closed_at:  # It had closed itself when its call ended, and now it turns out to be a real incident.
        yield IncidentReopened()


def update(incident: Incident, report: UpdateIncident, context: ReportContext) -> Iterator[Fact]:
    yield IncidentUpdated(**vars(report) | {"channel": incident.channel_meant(report.channel, context)})


def open_for_call(incident: Incident, context: ReportContext) -> Iterator[Fact]:
    """Make sure that the incident is open, since a call for help is never refused."""
    if incident.opening is None:
        pin = incident.pin or context.pin
        assert pin, "a report that can open an incident comes with its profile"
        yield IncidentOpened(id=bare(incident.id), unplaced=True, profile=pin)
    elif incident.closed_at:
        yield IncidentReopened()


def share(incident: Incident, report: ShareIncident, context: ReportContext) -> Iterator[Fact]:
    if context.known_agencies is not None and report.agency not in context.known_agencies:
        raise Unknown(f"there is no agency {report.agency} to share with")
    incident.require_host(context, "share it")
    yield IncidentShared(agency=report.agency)


def end_sharing(incident: Incident, report: EndSharing, context: ReportContext) -> Iterator[Fact]:
    incident.require_host(context, "end its sharing")
    if report.agency not in incident.guests - {incident.host}:
        raise Unknown(f"{incident.id} is not shared with {report.agency}")
    if incident.has_people_of(report.agency) and not incident.closed_at:
        raise PeopleInside(f"{report.agency} has people at {incident.id}; check them out first")
    yield SharingEnded(agency=report.agency)


def close(incident: Incident, report: CloseIncident, context: ReportContext) -> Iterator[Fact]:
    incident.require_host(context, "close it")
    remaining = [crew.id for crew in incident.on_scene()]
    last_entry = max((crew.entries[-1] for crew in incident.crews.values() if crew.entries), default=LONG_AGO)
    is_overtaken = context.at < incident.reopened_at or context.at + CLOCKS_DIFFER_BY < last_entry
    if is_overtaken and not incident.closed_at and incident.mode != "history":
        yield IncidentClosed(confirmed=report.confirmed, remaining=remaining, overtaken=True)
        return
    incident.require_no_open_mayday("close the incident")
    if (reasons := reasons_to_stay_open(incident)) and not report.confirmed:
        raise PeopleInside(f"{', '.join(reasons)}; account for them, or close with confirmed: true")
    yield IncidentClosed(confirmed=report.confirmed, remaining=remaining)


def reopen(incident: Incident, report: ReopenIncident, context: ReportContext) -> Iterator[Fact]:
    yield IncidentReopened()


def reasons_to_stay_open(incident: Incident) -> list[str]:
    reasons = [f"{bare(crew.id)} is inside" for crew in incident.on_scene() if crew.inside_since]
    reasons += [f"{who(someone)} is missing" for someone in incident.missing]
    reasons += [f"someone of {bare(unit)} is not accounted for" for unit in incident.doubts]
    return reasons


def reopen_for_danger(incident: Incident, fact: Fact) -> Iterator[Fact]:
    """Reopen a closed incident when someone goes in or goes missing after the closing."""
    if incident.closed_at and incident.mode != "history":
        crew = incident.crews.get(getattr(fact, "unit", None) or "")
        times = list(incident.missing.values()) if isinstance(fact, MemberMissing) else crew.entries if crew else []
        if any(at >= incident.closed_at for at in times):
            yield IncidentReopened()


def reopen_for_button(incident: Incident, press: ButtonPressed) -> Iterator[Fact]:
    """Reopen an incident that closed itself just as dispatch placed another button there."""
    if incident.closed_at and incident.opening and incident.opening.unplaced:
        yield IncidentReopened()


def close_if_only_calls(incident: Incident, fact: Fact) -> Iterator[Fact]:
    """Close an incident that a call opened, once no call is open, nobody is in doubt and no other unit has come."""
    if not (incident.opening and incident.opening.unplaced) or incident.closed_at or incident.open_maydays:
        return
    buttons = incident.activations.values()
    callers = {unit for mayday in incident.maydays.values() for unit in (*mayday.units, mayday.known.reporting_unit)}
    callers |= {button.press.unit for button in buttons}
    others_came = any(crew.listed_by and crew.arrived_at for crew in incident.crews.values() if crew.id not in callers)
    unresolved = any(button.result is None for button in buttons)
    if (buttons or incident.maydays) and not (others_came or unresolved or reasons_to_stay_open(incident)):
        yield IncidentClosed(remaining=[crew.id for crew in incident.on_scene()])


def apply_reopened(incident: Incident, fact: IncidentReopened, at: datetime) -> None:
    incident.reopened_at = max(incident.reopened_at, at)


SUBJECT = Subject(
    decide={
        OpenIncident: open_incident,
        UpdateIncident: update,
        ShareIncident: share,
        EndSharing: end_sharing,
        CloseIncident: close,
        ReopenIncident: reopen,
    },
    apply={
        IncidentReopened: apply_reopened,
        IncidentShared: lambda incident, fact, at: incident.shared_with.add(fact.agency),
        SharingEnded: lambda incident, fact, at: incident.shared_with.discard(fact.agency),
    },
    follow={
        **dict.fromkeys((UnitAssigned, RitDeployed, MemberMissing), reopen_for_danger),
        ButtonPressed: reopen_for_button,
        **dict.fromkeys(
            (MaydayTerminated, ContactAttempted, MemberCheckedIn, MemberCheckedOut, ParReported),
            close_if_only_calls,
        ),
    },
)
