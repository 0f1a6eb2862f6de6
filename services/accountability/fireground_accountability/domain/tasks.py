"""Ticking or declining one of command's tasks, and giving one of the agency's own signals."""

from collections.abc import Iterator

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.subjects.signals import GiveSignal, SignalGiven
from fireground_contracts.subjects.tasks import AboutTask, CompleteTask, DeclineTask
from fireground_sop.engine.tasks import end_by_report

from .state import Incident
from .subject import Subject


def end_task(incident: Incident, report: AboutTask, context: ReportContext) -> Iterator[Fact]:
    return end_by_report(incident, report, context.at)


def give_signal(incident: Incident, report: GiveSignal, context: ReportContext) -> Iterator[Fact]:
    unit = report.unit and incident.unit_meant(report.unit, context)
    yield SignalGiven(signal=report.signal, unit=unit, text=report.text)


SUBJECT = Subject(decide={CompleteTask: end_task, DeclineTask: end_task, GiveSignal: give_signal})
