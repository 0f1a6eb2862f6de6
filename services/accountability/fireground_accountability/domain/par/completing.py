"""What follows from an answer, and when a PAR is complete."""

from collections.abc import Iterator

from fireground_contracts.facts import Fact
from fireground_contracts.subjects.crews import MemberMissing
from fireground_contracts.subjects.par import ParCompleted, ParReported
from fireground_scene.people import Person, Someone

from ..state import Incident, Par


def follow_answer(incident: Incident, answer: ParReported) -> Iterator[Fact]:
    for member in answer.missing:
        person = incident.people.get(member)
        someone = Someone(member, (person.unit if person else None) or answer.unit, person.name if person else None)
        if not incident.in_mayday(someone):
            yield MemberMissing(member=member, unit=someone.unit, name=someone.name)
    yield from complete_if_done(incident, answer)


def complete_if_done(incident: Incident, cause: Fact) -> Iterator[Fact]:
    if incident.par and not awaited(incident, incident.par):
        yield completion(incident, incident.par)


def awaited(incident: Incident, par: Par) -> list[str]:
    """List those who have not yet answered or checked out, and whose silence is not a mayday already."""
    crews = [incident.crews[unit] for unit in _silent_units(par) if unit not in par.silent_in_mayday]
    units = [crew.id for crew in crews if crew.on_scene and not incident.is_wholly_in_mayday(crew)]
    return units + [one.id for one in _silent_members(incident, par) if one.alone or incident.crew_of(one)]


def completion(incident: Incident, par: Par, superseded: bool = False) -> ParCompleted:
    silent = _silent_units(par) + [person.id for person in _silent_members(incident, par)]
    disagrees = any(incident.par_answers[unit].discrepancy for unit in par.units_answered)
    has_open_button = any(button.result is None for button in incident.activations.values())
    has_open_call = incident.open_maydays or has_open_button or incident.calls_elsewhere
    return ParCompleted(
        par=par.number,
        started_at=par.started_at,
        all_accounted=not (silent or disagrees or incident.anyone_in_doubt or has_open_call),
        unanswered=silent,
        superseded=superseded,
        still_inside=[unit for unit in incident.inside_by_unit() if unit] if incident.evacuation_at else [],
    )


def _silent_units(par: Par) -> list[str]:
    return [unit for unit in par.units if unit not in par.units_answered]


def _silent_members(incident: Incident, par: Par) -> list[Person]:
    def joined_a_crew_that_answered(person: Person) -> bool:
        crew = incident.crew_of(person)
        if crew is None or crew.id not in par.units_answered:
            return False
        return incident.par_answers[crew.id].answered_at >= person.moved_at

    silent = [incident.people[member] for member in par.members if member not in par.members_answered]
    return [person for person in silent if not joined_a_crew_that_answered(person)]
