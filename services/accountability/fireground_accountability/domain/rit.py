"""The rapid intervention team (RIT): its deployment and its progress."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayHeard, MaydayUpdated
from fireground_contracts.subjects.rit import DeployRit, ReportRitProgress, RitDeployed, RitReported
from fireground_sop.engine.alerts import AlertCondition
from fireground_sop.engine.circumstances import count_rits

from .command import is_a_fire
from .state import Incident, Mayday
from .subject import Subject


def deploy_rit(incident: Incident, report: DeployRit, context: ReportContext) -> Iterator[Fact]:
    """Record a crew as going in, even if the report gives the wrong mayday's number."""
    named, at = incident.maydays.get(report.mayday or 0), context.at
    if named and (named.ended_at is None or at < named.ended_at):
        maydays = [named.number]
    else:
        maydays = [m.number for m in incident.maydays.values() if not m.ended_at or m.declared_at <= at < m.ended_at]
    number = report.mayday if named else maydays[0] if len(maydays) == 1 else None
    yield RitDeployed(
        unit=incident.unit_meant(report.unit, context), mayday=number, maydays=maydays, entry=report.entry
    )


def report_progress(incident: Incident, report: ReportRitProgress, context: ReportContext) -> Iterator[Fact]:
    unit = report.unit and incident.unit_meant(report.unit, context)
    yield RitReported(unit=unit, text=report.text, status=report.status)


def apply_deployed(incident: Incident, fact: RitDeployed, at: datetime) -> None:
    for mayday in filter(None, map(incident.maydays.get, fact.maydays)):
        mayday.rit_at = min(mayday.rit_at or at, at)
    if not fact.maydays:
        incident.rit_without_mayday.add(incident.mode)


def apply_progress(incident: Incident, fact: RitReported, at: datetime) -> None:
    for crew in [incident.crews[fact.unit]] if fact.unit else incident.crews.values():
        if crew.rescue and at >= crew.rescue.heard_at:
            crew.rescue.heard_at, crew.rescue.status = at, fact.status or crew.rescue.status


def apply_mayday(incident: Incident, fact: MaydayHeard, at: datetime) -> None:
    """Give a new mayday to each RIT that went in before any was declared."""
    if fact.opens_a_mayday() and (mayday := incident.maydays.get(fact.mayday)):
        for crew in incident.crews.values():
            if crew.rescue and not crew.rescue.maydays:
                crew.rescue.maydays, mayday.rit_at = [mayday.number], at


def is_being_rescued(incident: Incident, mayday: Mayday) -> bool:
    for crew in incident.crews.values():
        serves = mayday.number in crew.rescue.maydays if crew.rescue else crew.assignment in ("rescue", "rescue_group")
        if serves and crew.inside_since and not incident.is_wholly_in_mayday(crew):
            return True
    return False


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    if not count_rits(incident):
        wait = incident.profile.timers.inside_without_rit
        if incident.open_maydays:
            yield AlertCondition("no_rit", "No RIT is standing by")
        elif wait and is_a_fire(incident) and (inside := incident.inside_by_unit()):
            text = "Crews are inside, and no RIT is standing by"
            yield AlertCondition("inside_without_rit", text, min(inside.values()) + wait)
    for crew in incident.crews.values():
        if not crew.rescue:
            continue
        unit, report_every = bare(crew.id), incident.profile.timers.rit_report_due
        if not crew.rescue.maydays:
            yield AlertCondition(
                "rit_without_mayday", f"{unit} went in as RIT, and no mayday is declared", unit=crew.id
            )
        if incident.open_maydays and report_every:
            due = crew.rescue.heard_at + report_every
            yield AlertCondition("rit_report_due", f"A progress report from RIT {unit} is due", due, crew.id)


SUBJECT = Subject(
    decide={DeployRit: deploy_rit, ReportRitProgress: report_progress},
    apply={
        RitDeployed: apply_deployed,
        RitReported: apply_progress,
        MaydayDeclared: apply_mayday,
        MaydayUpdated: apply_mayday,
    },
    alerts=alerts,
)
