"""Opening, sharing and closing an incident."""

from collections.abc import Iterator

from fireground_contracts import facts, reports
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare, qualify
from fireground_contracts.problems import Forbidden, IdReused, Invalid, PeopleInside
from fireground_sop.words import who

from .incident import Incident, Origin
from .rescue import refuse_while_mayday_is_open


def open_incident(incident: Incident, report: reports.OpenIncident, origin: Origin) -> Iterator[Fact]:
    """An incident that a mayday opened can still be given its address, but stays live."""
    if report.id and qualify(report.id, incident.host) != incident.id:
        raise Invalid(f"id: {report.id} is not {incident.id}, to which this report was sent", field="id")
    if incident.opening and (not incident.opening.unplaced or report.drill or report.history):
        raise IdReused(f"{incident.id} has been opened already, with other details")
    yield facts.IncidentOpened(**vars(report) | {"id": bare(incident.id), "profile": incident.pin or origin.pin})


def open_for_mayday(incident: Incident, origin: Origin) -> Iterator[Fact]:
    if incident.opening is None:
        pin = incident.pin or origin.pin
        assert pin, "a report that can open an incident comes with its profile"
        yield facts.IncidentOpened(id=bare(incident.id), unplaced=True, profile=pin)
    elif incident.closed_at:
        yield facts.IncidentReopened()


def share(incident: Incident, report: reports.ShareIncident, origin: Origin) -> Iterator[Fact]:
    if origin.agency != incident.host:
        raise Forbidden(f"only {incident.host}, the host, can share {incident.id}")
    yield facts.IncidentShared(agency=report.agency)


def close(incident: Incident, report: reports.CloseIncident, origin: Origin) -> Iterator[Fact]:
    refuse_while_mayday_is_open(incident, "close the incident")
    doubts = [f"{bare(crew.id)} is inside" for crew in incident.on_scene() if crew.inside_since]
    doubts += [f"{who(someone)} is missing" for someone in incident.missing]
    if doubts and not report.confirmed:
        raise PeopleInside(f"{', '.join(doubts)}; account for them, or close with confirmed: true")
    yield facts.IncidentClosed(confirmed=report.confirmed, remaining=[crew.id for crew in incident.on_scene()])
