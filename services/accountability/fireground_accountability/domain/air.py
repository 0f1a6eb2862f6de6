"""Air readings, the time by which people must be out, and the cylinders that they use between rests."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import bare, resolve
from fireground_contracts.subjects.air import AirReported, DueOutSet, ReportAir, SetDueOut
from fireground_contracts.wording import elapsed, who
from fireground_scene.people import Crew, Person, Someone
from fireground_sop.engine.alerts import AlertCondition

from .state import Incident
from .subject import Subject


def report_air(incident: Incident, report: ReportAir, context: ReportContext) -> Iterator[Fact]:
    member = resolve(report.member, context.agency, incident.people)
    yield AirReported(member=member, psi=report.psi, capacity_psi=report.capacity_psi)


def set_due_out(incident: Incident, report: SetDueOut, context: ReportContext) -> Iterator[Fact]:
    yield DueOutSet(
        unit=report.unit and incident.unit_meant(report.unit, context),
        member=report.member and resolve(report.member, context.agency, incident.people),
        due_at=None if report.minutes is None else context.at + timedelta(minutes=report.minutes),
        minutes=report.minutes,
    )


def apply_due_out(incident: Incident, fact: DueOutSet, at: datetime) -> None:
    if at >= incident.due_outs.get((fact.unit, fact.member), (at,))[0]:
        incident.due_outs[fact.unit, fact.member] = (at, fact.due_at)


def due_out_of_person(incident: Incident, person: Person) -> datetime | None:
    """Return when someone inside must be out: as command said, or else when their own rate of use leaves them low."""
    if incident.inside_since(person) is None:
        return None
    if by_hand := _set_by_hand(incident, person.unit, person.id) or _set_by_hand(incident, person.unit, None):
        return by_hand
    first, last = person.earlier_air, person.air
    if not (
        first and last and person.id in incident.current_air and first.at < last.at and first.percent > last.percent
    ):
        return None
    share_left = max(last.percent - incident.profile.limits.low_air_percent, 0) / (first.percent - last.percent)
    return last.at + min((last.at - first.at) * min(share_left, 10_000), timedelta(days=1))


def due_out_of_crew(incident: Incident, crew: Crew) -> datetime | None:
    """Return when the first of a crew's people must be out."""
    if not crew.inside_since:
        return None
    times = [_set_by_hand(incident, crew.id, None)]
    times += [due_out_of_person(incident, incident.people[member]) for member in crew.members]
    return min(filter(None, times), default=None)


def _set_by_hand(incident: Incident, unit: str | None, member: str | None) -> datetime | None:
    """Return the time that command set for a member, or for a unit, unless they have come out since."""
    set_at, due_at = incident.due_outs.get((None, member) if member else (unit, None), (LONG_AGO, None))
    crew = incident.crews.get(unit or "")
    came_out_since = crew and crew.last_stay and crew.last_stay[1] >= set_at
    return None if came_out_since and not (member and incident.held_since(member)) else due_at


def low_air(incident: Incident, members: Iterable[str]) -> Iterator[AlertCondition]:
    low = incident.profile.limits.low_air_percent + 1e-9  # Exactly a third counts as low, whatever the rounding.
    for person in filter(None, map(incident.current_air.get, members)):
        if person.air is None or person.air.percent > low:
            continue
        # Nobody can say that someone is outside who has no crew, is missing or is in a mayday.
        in_trouble = any(one.member == person.id for one in (*incident.down.values(), *incident.missing))
        if in_trouble or incident.crew_of(person) is None or incident.inside_since(person):
            text = f"{person.name or bare(person.id)} is low on air: {person.air.psi} psi"
            yield AlertCondition("low_air", text, unit=person.unit, member=person.id, name=person.name)


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    yield from low_air(incident, incident.current_air)
    for unit, member in incident.due_outs:
        person, crew = incident.people.get(member or ""), incident.crews.get(unit or "")
        is_inside = incident.inside_since(person) if person else crew and crew.inside_since
        if is_inside and (due := _set_by_hand(incident, person.unit if person else unit, member)):
            someone = Someone(member, person.unit if person else unit, person.name if person else None)
            yield AlertCondition("due_out", f"{who(someone)} is due out", due, **someone._asdict())
    if incident.profile.limits.cylinders or incident.profile.timers.rehab:
        yield from _rehab_due(incident)


def _rehab_due(incident: Incident) -> Iterator[AlertCondition]:
    most_cylinders, least_rehab = incident.profile.limits.cylinders, incident.profile.timers.rehab
    for crew in (one for one in incident.crews.values() if one.inside_since):
        people = [incident.people[member] for member in crew.members]
        efforts = [(person.name or bare(person.id), person.effort) for person in people]
        if crew.unnamed or not people:
            efforts.append((bare(crew.id), crew.effort))
        for name, effort in efforts:
            if most_cylinders and effort.cylinders_since_rehab > most_cylinders:
                text = f"{name} is inside on cylinder {effort.cylinders_since_rehab} with no rehab"
                yield AlertCondition("rehab_due", text, unit=crew.id)
            elif least_rehab and effort.last_rehab is not None and effort.last_rehab < least_rehab:
                text = f"{name} is inside again after only {elapsed(effort.last_rehab)} in rehab"
                yield AlertCondition("rehab_due", text, unit=crew.id)


SUBJECT = Subject(
    decide={ReportAir: report_air, SetDueOut: set_due_out}, apply={DueOutSet: apply_due_out}, alerts=alerts
)
