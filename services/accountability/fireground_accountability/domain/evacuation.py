"""The order to evacuate, and the alert for a crew that is still inside after it."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare
from fireground_contracts.subjects.evacuation import EndEvacuation, EvacuationEnded, EvacuationOrdered, OrderEvacuation
from fireground_sop.engine.alerts import AlertCondition

from .state import Incident
from .subject import Subject


def order_evacuation(incident: Incident, report: OrderEvacuation, context: ReportContext) -> Iterator[Fact]:
    yield EvacuationOrdered(text=report.text)


def end_evacuation(incident: Incident, report: EndEvacuation, context: ReportContext) -> Iterator[Fact]:
    yield EvacuationEnded(text=report.text)


def apply_ordered(incident: Incident, fact: EvacuationOrdered, at: datetime) -> None:
    if at >= incident.evacuation_changed_at:
        incident.evacuation_at, incident.evacuation_changed_at = incident.evacuation_at or at, at


def apply_ended(incident: Incident, fact: EvacuationEnded, at: datetime) -> None:
    if at >= incident.evacuation_changed_at:
        incident.evacuation_at, incident.evacuation_changed_at = None, at


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    if not incident.evacuation_at:
        return
    for crew in incident.crews.values():
        if crew.inside_since:
            due = max(incident.evacuation_at + incident.profile.timers.still_inside, crew.inside_since)
            yield AlertCondition("still_inside", f"{bare(crew.id)} is inside after the evacuation order", due, crew.id)


SUBJECT = Subject(
    decide={OrderEvacuation: order_evacuation, EndEvacuation: end_evacuation},
    apply={EvacuationOrdered: apply_ordered, EvacuationEnded: apply_ended},
    alerts=alerts,
)
