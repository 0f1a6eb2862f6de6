"""The personnel accountability report: a roll call."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts import facts, reports
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare
from fireground_contracts.resolving import meanings, same_words, the_one

from .identify import members_called, units_called
from .incident import Crew, Incident, Origin, Par, Person, Someone, subject_of


def start_par(incident: Incident, report: reports.StartPar, origin: Origin) -> Iterator[Fact]:
    if incident.par:
        yield _completed(incident, incident.par, superseded=True)
    whole_scene = incident.profile.par.covers == "scene"
    command = incident.roles.get("command")
    crews = [crew.id for crew in incident.on_scene() if crew.inside_since or (whole_scene and crew.id != command)]
    alone = [person.id for person in incident.alone()]
    yield facts.ParStarted(par=incident.pars_started + 1, expected=crews + alone, members=alone)


def record_answer(incident: Incident, answer: reports.AnswerPar, origin: Origin) -> Iterator[Fact]:
    unit = answer.unit and the_one(answer.unit, units_called(incident, answer.unit, origin))
    member = answer.member and the_one(answer.member, _members_answering(incident, answer.member, unit, origin))
    if member and answer.count is None and not answer.missing:
        unit = None  # One voice is not a whole crew.
    if unit:
        units = [unit]
    elif member:
        units = []
    else:
        units = [crew.id for crew in incident.on_scene() if same_words(crew.division, answer.division)]
    missing = [the_one(one, members_called(incident, one, units, origin)) for one in dict.fromkeys(answer.missing)]
    crews = [incident.crews.get(one) or Crew(one) for one in units]
    expected = sum(_should_answer(incident, crew) for crew in crews)
    short = answer.count is not None and answer.count < expected
    # A crew whose size was never given can account for any number more.
    miscounted = short or (answer.count not in (None, expected) and all(crew.count for crew in crews))
    discrepancies = {}
    for crew in crews:
        if why := _disagreement(incident, crew, crews, answer.count, missing):
            discrepancies[crew.id] = why
        elif miscounted:
            discrepancies[crew.id] = f"counted {answer.count}, and the board has {expected}"
    yield facts.ParReported(
        par=_answered(incident, answer.par, origin),
        unit=unit,
        member=member,
        division=answer.division,
        count=answer.count,
        missing=missing,
        answers_for=units or ([member] if member else []),
        discrepancies=discrepancies,
        short=short,
    )


def record_silence(incident: Incident, call: reports.ReportSilence, origin: Origin) -> Iterator[Fact]:
    unit = the_one(call.unit, units_called(incident, call.unit, origin))
    missed = incident.crews[unit].missed_calls if unit in incident.crews else 0
    yield facts.ParUnanswered(par=_answered(incident, None, origin), unit=unit, attempt=missed + 1)


def named_missing(incident: Incident, answer: facts.ParReported) -> Iterator[Fact]:
    for member in answer.missing:
        person = incident.people.get(member)
        someone = Someone(member, (person.unit if person else None) or answer.unit, person.name if person else None)
        if not incident.in_mayday(someone):
            yield facts.MemberMissing(member=member, unit=someone.unit, name=someone.name)


def conclude(incident: Incident) -> Iterator[Fact]:
    if incident.par and not awaited(incident, incident.par):
        yield _completed(incident, incident.par)


def next_par_at(incident: Incident) -> datetime | None:
    every = incident.profile.par.every
    if every and incident.first_entry_at and any(crew.entries for crew in incident.crews.values()):
        return max(incident.first_entry_at, incident.last_par_at or incident.first_entry_at) + every
    return None


def awaited(incident: Incident, par: Par) -> list[str]:
    """Those who have not yet reported, checked out or been declared a mayday for their silence."""
    units = [one for one in _silent_units(par) if one not in par.declared_mayday and incident.crews[one].on_scene]
    return units + [one.id for one in _silent_members(incident, par) if one.alone or incident.crew_of(one)]


def _completed(incident: Incident, par: Par, superseded: bool = False) -> Fact:
    silent = _silent_units(par) + [person.id for person in _silent_members(incident, par)]
    disagrees = any(incident.crews[one].discrepancy for one in par.reported if one in incident.crews)
    return facts.ParCompleted(
        par=par.number,
        started_at=par.started_at,
        all_accounted=not (silent or disagrees or incident.missing or incident.open_maydays),
        unanswered=silent,
        superseded=superseded,
    )


def _silent_units(par: Par) -> list[str]:
    return [unit for unit in par.units if unit not in par.reported]


def _silent_members(incident: Incident, par: Par) -> list[Person]:
    def joined_a_crew_that_answered(person: Person) -> bool:
        crew = incident.crew_of(person)
        return crew is not None and crew.id in par.reported and crew.answered_at >= person.moved_at

    silent = [incident.people[member] for member in par.members if member not in par.members_reported]
    return [person for person in silent if not joined_a_crew_that_answered(person)]


def _answered(incident: Incident, number: int | None, origin: Origin) -> int | None:
    """An answer given before a PAR began is no answer to it."""
    par = incident.par
    if par and number in (None, par.number):
        return par.number if number or origin.at >= par.started_at else None
    return number if number and number <= incident.pars_started else None


def _members_answering(incident: Incident, member: str, unit: str | None, origin: Origin) -> list[str]:
    if unit:
        return members_called(incident, member, [unit], origin)
    here = [p.id for p in incident.people.values() if bare(p.id) == member and (p.alone or incident.crew_of(p))]
    return here or meanings(member, origin.agency, incident.people)


def _down(incident: Incident, crew: Crew) -> list[Someone]:
    everyone = [subject_of(mayday.known) for mayday in incident.open_maydays.values()]
    down = [one for one in everyone if incident.counted_in(one) is crew]
    return [one for index, one in enumerate(down) if not any(one.is_same(other) for other in down[:index])]


def _should_answer(incident: Incident, crew: Crew) -> int:
    return crew.count - sum(1 for one in _down(incident, crew) if one.member or one.name)


def _disagreement(incident: Incident, crew: Crew, crews: list[Crew], count: int | None, missing: list[str]) -> str:
    others = {member for other in crews if other is not crew for member in other.members}
    theirs = [member for member in missing if member not in others]
    if newly := [member for member in theirs if not incident.in_mayday(Someone(member, None, None))]:
        return f"names {', '.join(map(bare, newly))} as missing"
    down = _down(incident, crew)
    if count is None:
        claims_everyone = any(one.member not in theirs if one.member else not theirs for one in down)
    else:
        claims_everyone = bool(down) and count >= sum(other.count for other in crews) > 0
    return "claims everyone while it has an open mayday" if claims_everyone else ""
