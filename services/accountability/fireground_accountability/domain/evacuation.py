"""Where crews may not be: inside after an evacuation or at a defensive fire, or in a closed zone."""

import re
from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare
from fireground_contracts.subjects.evacuation import EndEvacuation, EvacuationEnded, EvacuationOrdered, OrderEvacuation
from fireground_contracts.subjects.incidents import BenchmarkReported, ReportBenchmark
from fireground_contracts.subjects.zones import CloseZone, OpenZone, ZoneClosed, ZoneOpened
from fireground_sop.engine.alerts import AlertCondition

from .crews import who_is_inside
from .state import ClosedZone, Incident
from .subject import Subject

_SIDES = {"alpha": "a", "bravo": "b", "charlie": "c", "delta": "d"}


def order_evacuation(incident: Incident, report: OrderEvacuation, context: ReportContext) -> Iterator[Fact]:
    yield EvacuationOrdered(text=report.text)


def end_evacuation(incident: Incident, report: EndEvacuation, context: ReportContext) -> Iterator[Fact]:
    yield EvacuationEnded(text=report.text)


def report_benchmark(incident: Incident, report: ReportBenchmark, context: ReportContext) -> Iterator[Fact]:
    yield BenchmarkReported(benchmark=report.benchmark)


def close_zone(incident: Incident, report: CloseZone, context: ReportContext) -> Iterator[Fact]:
    yield ZoneClosed(division=report.division, text=report.text)


def open_zone(incident: Incident, report: OpenZone, context: ReportContext) -> Iterator[Fact]:
    yield ZoneOpened(division=report.division)


def zone_key(place: str) -> str:
    """Reduce the name of a place to what counts, so that `Side D`, `division d` and `Delta` are one zone."""
    words = [_SIDES.get(word, word) for word in re.findall(r"\w+", place.casefold())]
    return " ".join(word for word in words if word not in ("side", "division", "div")) or place.casefold()


def apply_zone(incident: Incident, fact: ZoneClosed | ZoneOpened, at: datetime) -> None:
    zone = zone_key(fact.division)
    if at >= incident.zones_changed_at.get(zone, at):
        incident.zones_changed_at[zone] = at
        incident.closed_zones.pop(zone, None)
        if isinstance(fact, ZoneClosed):
            incident.closed_zones[zone] = ClosedZone(fact.division, fact.text, at)


def apply_benchmark(incident: Incident, fact: BenchmarkReported, at: datetime) -> None:
    if fact.benchmark in ("defensive", "offensive", "under_control") and at >= incident.strategy_changed_at:
        incident.defensive_at = (incident.defensive_at or at) if fact.benchmark == "defensive" else None
        incident.strategy_changed_at = at


def apply_ordered(incident: Incident, fact: EvacuationOrdered, at: datetime) -> None:
    if at >= incident.evacuation_changed_at:
        incident.evacuation_at, incident.evacuation_changed_at = incident.evacuation_at or at, at


def apply_ended(incident: Incident, fact: EvacuationEnded, at: datetime) -> None:
    if at >= incident.evacuation_changed_at:
        incident.evacuation_at, incident.evacuation_changed_at = None, at


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    timers, limits = incident.profile.timers, []
    if incident.evacuation_at:
        limits.append((incident.evacuation_at + timers.still_inside, "after the evacuation order"))
    if incident.defensive_at:
        limits.append((incident.defensive_at + timers.defensive, "at a defensive fire"))
    if limits:
        due, when = min(limits)
        for unit, since in incident.inside_by_unit().items():
            text = f"{who_is_inside(incident, unit, since)} is inside {when}"
            yield AlertCondition("still_inside", text, max(due, since), unit)
    for crew in incident.on_scene() if incident.closed_zones else ():
        for place in filter(None, (crew.division, crew.location)):
            if zone := incident.closed_zones.get(zone_key(place)):
                text = f"{bare(crew.id)} is in the closed zone {zone.division}"
                yield AlertCondition("in_closed_zone", text, unit=crew.id)


SUBJECT = Subject(
    decide={
        OrderEvacuation: order_evacuation,
        EndEvacuation: end_evacuation,
        ReportBenchmark: report_benchmark,
        CloseZone: close_zone,
        OpenZone: open_zone,
    },
    apply={
        EvacuationOrdered: apply_ordered,
        EvacuationEnded: apply_ended,
        BenchmarkReported: apply_benchmark,
        ZoneClosed: apply_zone,
        ZoneOpened: apply_zone,
    },
    alerts=alerts,
)
