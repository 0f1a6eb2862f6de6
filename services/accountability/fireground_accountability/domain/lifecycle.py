"""Opening, sharing and closing an incident, and its turning points."""

from collections.abc import Iterator

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare, qualify
from fireground_contracts.problems import Forbidden, IdReused, Invalid, PeopleInside, Unknown
from fireground_contracts.subjects.incidents import (
    BenchmarkReported,
    CloseIncident,
    DeclarePriorityTraffic,
    IncidentClosed,
    IncidentOpened,
    IncidentReopened,
    IncidentShared,
    OpenIncident,
    PriorityTrafficDeclared,
    ReportBenchmark,
    ShareIncident,
)
from fireground_contracts.wording import who

from .state import Incident
from .subject import Subject


def open_incident(incident: Incident, report: OpenIncident, context: ReportContext) -> Iterator[Fact]:
    """Open an incident. One that a mayday opened can be opened again to give it its address, but it stays live."""
    if report.id and qualify(report.id, incident.host) != incident.id:
        raise Invalid(f"id: {report.id} is not {incident.id}, to which this report was sent", field="id")
    if incident.opening and (not incident.opening.unplaced or report.drill or report.history):
        raise IdReused(f"{incident.id} has been opened already, with other details")
    yield IncidentOpened(**vars(report) | {"id": bare(incident.id), "profile": incident.pin or context.pin})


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
    if context.agency != incident.host:
        raise Forbidden(f"only {incident.host}, the host, can share {incident.id}")
    yield IncidentShared(agency=report.agency)


def close(incident: Incident, report: CloseIncident, context: ReportContext) -> Iterator[Fact]:
    incident.require_no_open_mayday("close the incident")
    doubts = [f"{bare(crew.id)} is inside" for crew in incident.on_scene() if crew.inside_since]
    doubts += [f"{who(someone)} is missing" for someone in incident.missing]
    if doubts and not report.confirmed:
        raise PeopleInside(f"{', '.join(doubts)}; account for them, or close with confirmed: true")
    yield IncidentClosed(confirmed=report.confirmed, remaining=[crew.id for crew in incident.on_scene()])


def report_benchmark(incident: Incident, report: ReportBenchmark, context: ReportContext) -> Iterator[Fact]:
    yield BenchmarkReported(benchmark=report.benchmark)


def declare_priority_traffic(
    incident: Incident, report: DeclarePriorityTraffic, context: ReportContext
) -> Iterator[Fact]:
    yield PriorityTrafficDeclared(unit=report.unit and incident.unit_meant(report.unit, context), text=report.text)


SUBJECT = Subject(
    decide={
        OpenIncident: open_incident,
        ShareIncident: share,
        CloseIncident: close,
        ReportBenchmark: report_benchmark,
        DeclarePriorityTraffic: declare_priority_traffic,
    }
)
