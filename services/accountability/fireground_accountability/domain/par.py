"""The personnel accountability report (PAR), which is a roll call of the crews."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare, meanings, same_words, the_one
from fireground_contracts.subjects.crews import MemberCheckedOut, MemberMissing, UnitCheckedOut
from fireground_contracts.subjects.evacuation import EvacuationOrdered
from fireground_contracts.subjects.incidents import BenchmarkReported
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayHeard, MaydayUpdated, OperationEnded
from fireground_contracts.subjects.par import (
    AnswerPar,
    ParCompleted,
    ParReported,
    ParStarted,
    ParUnanswered,
    ReportSilence,
    StartPar,
)
from fireground_contracts.subjects.tasks import AlertRaised
from fireground_scene.scene import Crew, Person, Someone
from fireground_sop.engine.alerts import AlertCondition

from .identify import members_called, units_called
from .state import Incident, Par, ParAnswers
from .subject import Subject

# Deciding


def start_par(incident: Incident, report: StartPar, context: ReportContext) -> Iterator[Fact]:
    if incident.par:
        yield _completion(incident, incident.par, superseded=True)
    whole_scene = incident.profile.par.covers == "scene"
    command = incident.roles.get("command")
    crews = [crew.id for crew in incident.on_scene() if crew.inside_since or (whole_scene and crew.id != command)]
    alone = [person.id for person in incident.alone()]
    yield ParStarted(par=incident.pars_started + 1, expected=crews + alone, members=alone)


def record_answer(incident: Incident, answer: AnswerPar, context: ReportContext) -> Iterator[Fact]:
    unit = answer.unit and the_one(answer.unit, units_called(incident, answer.unit, context))
    member = answer.member and the_one(answer.member, _members_answering(incident, answer.member, unit, context))
    if member and answer.count is None and not answer.missing:
        unit = None  # One voice is not a whole crew.
    if unit:
        units = [unit]
    elif member:
        units = []
    else:
        units = [crew.id for crew in incident.on_scene() if same_words(crew.division, answer.division)]
    missing = [the_one(one, members_called(incident, one, units, context)) for one in dict.fromkeys(answer.missing)]
    crews = [incident.crews.get(one) or Crew(one) for one in units]
    expected = sum(_expected_count(incident, crew) for crew in crews)
    short = answer.count is not None and answer.count < expected
    # A crew whose size was never given can account for any number more.
    miscounted = short or (answer.count not in (None, expected) and all(crew.count for crew in crews))
    discrepancies = {}
    for crew in crews:
        if why := _disagreement(incident, crew, crews, answer.count, missing):
            discrepancies[crew.id] = why
        elif miscounted:
            discrepancies[crew.id] = f"counted {answer.count}, and the board has {expected}"
    yield ParReported(
        par=_par_answered(incident, answer.par, context.at),
        unit=unit,
        member=member,
        division=answer.division,
        count=answer.count,
        missing=missing,
        answers_for=units or ([member] if member else []),
        discrepancies=discrepancies,
        short=short,
    )


def record_silence(incident: Incident, call: ReportSilence, context: ReportContext) -> Iterator[Fact]:
    unit = the_one(call.unit, units_called(incident, call.unit, context))
    missed = incident.par_answers.get(unit, ParAnswers()).missed_calls
    yield ParUnanswered(par=_par_answered(incident, None, context.at), unit=unit, attempt=missed + 1)


def _par_answered(incident: Incident, number: int | None, at: datetime) -> int | None:
    """Return the number of the PAR that an answer belongs to. One given before a PAR began is no answer to it."""
    par = incident.par
    if par and number in (None, par.number):
        return par.number if number or at >= par.started_at else None
    return number if number and number <= incident.pars_started else None


def _members_answering(incident: Incident, member: str, unit: str | None, context: ReportContext) -> list[str]:
    if unit:
        return members_called(incident, member, [unit], context)
    here = [p.id for p in incident.people.values() if bare(p.id) == member and (p.alone or incident.crew_of(p))]
    return here or meanings(member, context.agency, incident.people)


def _in_mayday(incident: Incident, crew: Crew) -> list[Someone]:
    """List the crew's people who have an open mayday, each once."""
    down = [one for one in incident.down.values() if incident.counted_in(one) is crew]
    return [one for index, one in enumerate(down) if not any(one.is_same(other) for other in down[:index])]


def _expected_count(incident: Incident, crew: Crew) -> int:
    return crew.count - sum(1 for one in _in_mayday(incident, crew) if one.member or one.name)


def _disagreement(incident: Incident, crew: Crew, crews: list[Crew], count: int | None, missing: list[str]) -> str:
    """Say why an answer does not agree with the board for this crew, apart from its count."""
    others = {member for other in crews if other is not crew for member in other.members}
    theirs = [member for member in missing if member not in others]
    if newly := [member for member in theirs if not incident.in_mayday(Someone(member, None, None))]:
        return f"names {', '.join(map(bare, newly))} as missing"
    down = _in_mayday(incident, crew)
    if count is None:
        claims_everyone = any(one.member not in theirs if one.member else not theirs for one in down)
    else:
        claims_everyone = bool(down) and count >= sum(other.count for other in crews) > 0
    return "claims everyone while it has an open mayday" if claims_everyone else ""


# What follows


def follow_answer(incident: Incident, answer: ParReported) -> Iterator[Fact]:
    for member in answer.missing:
        person = incident.people.get(member)
        someone = Someone(member, (person.unit if person else None) or answer.unit, person.name if person else None)
        if not incident.in_mayday(someone):
            yield MemberMissing(member=member, unit=someone.unit, name=someone.name)
    yield from complete_if_done(incident, answer)


def complete_if_done(incident: Incident, cause: Fact) -> Iterator[Fact]:
    if incident.par and not awaited(incident, incident.par):
        yield _completion(incident, incident.par)


def awaited(incident: Incident, par: Par) -> list[str]:
    """List those who have not yet answered, checked out, or been declared a mayday for their silence."""
    units = [one for one in _silent_units(par) if one not in par.silent_in_mayday and incident.crews[one].on_scene]
    return units + [one.id for one in _silent_members(incident, par) if one.alone or incident.crew_of(one)]


def _completion(incident: Incident, par: Par, superseded: bool = False) -> Fact:
    silent = _silent_units(par) + [person.id for person in _silent_members(incident, par)]
    disagrees = any(incident.par_answers[unit].discrepancy for unit in par.units_answered)
    return ParCompleted(
        par=par.number,
        started_at=par.started_at,
        all_accounted=not (silent or disagrees or incident.missing or incident.open_maydays),
        unanswered=silent,
        superseded=superseded,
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


# Applying


def apply_started(incident: Incident, fact: ParStarted, at: datetime) -> None:
    units = [unit for unit in fact.expected[: len(fact.expected) - len(fact.members)] if unit in incident.crews]
    members = [member for member in fact.members if member in incident.people]
    incident.par, incident.pars_started = Par(fact.par, at, at, units, members), fact.par
    incident.last_par_at = max(incident.last_par_at or at, at)
    incident.par_occasions = {name: when for name, when in incident.par_occasions.items() if when > at}
    incident.par_is_due = False
    for answers in incident.par_answers.values():
        answers.missed_calls = 0


def apply_answer(incident: Incident, fact: ParReported, at: datetime) -> None:
    for unit in fact.units():
        answers = incident.par_answers.setdefault(unit, ParAnswers())
        if at >= answers.answered_at:
            answers.answered_at = at
            answers.discrepancy, answers.discrepancy_in_par = fact.discrepancies.get(unit), fact.par
        if fact.par or not incident.par:
            answers.missed_calls = answers.longest_silence = 0
    if (par := incident.par) and par.number == fact.par:
        (par.units_answered if fact.units() else par.members_answered).update(fact.answers_for)
        par.heard_at = max(par.heard_at, at)


def apply_silence(incident: Incident, fact: ParUnanswered, at: datetime) -> None:
    answers = incident.par_answers.setdefault(fact.unit, ParAnswers())
    if at >= answers.answered_at:
        answers.missed_calls, answers.silent_in_par = fact.attempt, fact.par
        answers.longest_silence = max(answers.longest_silence, fact.attempt)
    if incident.par and fact.attempt > 1 and incident.has_mayday_for_silence(fact.unit):
        incident.par.silent_in_mayday.add(fact.unit)


def apply_completed(incident: Incident, fact: ParCompleted, at: datetime) -> None:
    incident.par, incident.last_par = None, (fact, at)


def apply_mayday(incident: Incident, fact: MaydayHeard, at: datetime) -> None:
    if fact.opens_a_mayday():
        _note_occasion(incident, "mayday_declared", at)
    if incident.par and isinstance(fact, MaydayDeclared) and fact.trigger == "par" and fact.unit:
        incident.par.silent_in_mayday.add(fact.unit)


def apply_alert(incident: Incident, fact: AlertRaised, at: datetime) -> None:
    if fact.kind == "par_due":
        incident.par_is_due = True


def _note_occasion(incident: Incident, name: str, at: datetime) -> None:
    if incident.last_par_at is None or at >= incident.last_par_at:
        incident.par_occasions[name] = max(incident.par_occasions.get(name, at), at)


# Alerts


def next_par_at(incident: Incident) -> datetime | None:
    """Return when the next routine PAR is due. None is while nobody is inside."""
    every = incident.profile.par.every
    if every and incident.first_entry_at and any(crew.entries for crew in incident.crews.values()):
        return max(incident.first_entry_at, incident.last_par_at or incident.first_entry_at) + every
    return None


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    profile = incident.profile
    for unit, answers in incident.par_answers.items():
        if answers.discrepancy:
            text = f"{bare(unit)} {answers.discrepancy}"
            yield AlertCondition("par_discrepancy", text, unit=unit, par=answers.discrepancy_in_par)
        if answers.longest_silence >= profile.limits.par_calls:
            text = f"{bare(unit)} does not answer the PAR"
            yield AlertCondition("par_unanswered", text, unit=unit, par=answers.silent_in_par)
    if par := incident.par:
        due = par.started_at + profile.timers.par_overdue
        yield AlertCondition("par_overdue", f"PAR {par.number} is not complete", due, par=par.number)
    if occasions := [occasion for occasion in profile.par.after if occasion in incident.par_occasions]:
        yield AlertCondition("par_due", f"A PAR is due: {occasions[0].replace('_', ' ')}")
    elif incident.par_is_due:
        yield AlertCondition("par_due", "A PAR is due")
    elif next_at := next_par_at(incident):
        yield AlertCondition("par_due", "A PAR is due", next_at)


SUBJECT = Subject(
    decide={StartPar: start_par, AnswerPar: record_answer, ReportSilence: record_silence},
    apply={
        ParStarted: apply_started,
        ParReported: apply_answer,
        ParUnanswered: apply_silence,
        ParCompleted: apply_completed,
        MaydayDeclared: apply_mayday,
        MaydayUpdated: apply_mayday,
        AlertRaised: apply_alert,
        BenchmarkReported: lambda incident, fact, at: _note_occasion(incident, fact.benchmark, at),
        EvacuationOrdered: lambda incident, fact, at: _note_occasion(incident, "evacuation", at),
        OperationEnded: lambda incident, fact, at: _note_occasion(incident, "mayday_ended", at),
    },
    follow={
        ParReported: follow_answer,
        ParStarted: complete_if_done,
        ParUnanswered: complete_if_done,
        UnitCheckedOut: complete_if_done,
        MemberCheckedOut: complete_if_done,
        MaydayDeclared: complete_if_done,
    },
    alerts=alerts,
)
