"""Air readings, and the alert for a member who is low on air."""

from collections.abc import Iterator

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare, resolve
from fireground_contracts.subjects.air import AirReported, ReportAir
from fireground_sop.engine.alerts import AlertCondition

from .state import Incident
from .subject import Subject


def report_air(incident: Incident, report: ReportAir, context: ReportContext) -> Iterator[Fact]:
    member = resolve(report.member, context.agency, incident.people)
    yield AirReported(member=member, psi=report.psi, capacity_psi=report.capacity_psi)


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    low = incident.profile.limits.low_air_percent + 1e-9  # Exactly a third counts as low, whatever the rounding.
    for person in incident.current_air.values():
        if person.air_percent <= low:
            crew = incident.crew_of(person)
            # Someone with no crew has no assignment, so nobody can say that they are outside.
            if crew is None or crew.inside_since:
                text = f"{person.name or bare(person.id)} is low on air: {person.air_psi} psi"
                yield AlertCondition("low_air", text, unit=person.unit, member=person.id, name=person.name)


SUBJECT = Subject(decide={ReportAir: report_air}, alerts=alerts)
