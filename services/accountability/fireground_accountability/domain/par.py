"""The personnel accountability report (PAR), which is a roll call of the crews."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare, closest, meanings, same_words, the_one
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
from fireground_contracts.subjects.withdrawals import ReportWithdrawn
from fireground_contracts.subjects.zones import ZoneClosed
from fireground_contracts.wording import as_words, only_if
from fireground_scene.people import Crew, Person, Someone
from fireground_sop.engine.alerts import AlertCondition

from .identify import members_called, units_called
from .state import Incident, Par, ParAnswers
from .subject import Subject

# Deciding


def start_par(incident: Incident, report: StartPar, context: ReportContext) -> Iterator[Fact]:
    started = _roll_call(incident, incident.pars_started + 1)
    if incident.par and context.at < incident.par.started_at:  # A late report replaces no newer PAR.
        yield started
        silent = started.expected
        yield ParCompleted(
            par=started.par, started_at=context.at, all_accounted=False, unanswered=silent, superseded=True
        )
        return
    if incident.par:
        yield _completion(incident, incident.par, superseded=True)
    yield started


def _roll_call(incident: Incident, number: int) -> ParStarted:
    crews = [crew.id for crew in incident.on_scene() if _is_called(incident, crew)]
    alone = [person.id for person in incident.alone()]
    return ParStarted(par=number, expected=crews + alone, members=alone)


def _is_called(incident: Incident, crew: Crew) -> bool:
    if crew.inside_since or crew.id in incident.doubts:
        return True
    is_one_person = crew.count == 1 or (crew.count == 0 and crew.kind == "chief")
    return incident.profile.par.covers == "scene" and not (is_one_person and crew.id == incident.roles.get("command"))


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
    newly_missing = [member for member in missing if not incident.in_mayday(Someone(member, None, None))]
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
        short_by=max(expected - (answer.count or 0) - len(newly_missing), 0) if short else 0,
        out=answer.out,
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
    alike = [incident.people[one] for one in closest(member, [], incident.people)]
    return [person.id for person in alike if person.alone or incident.crew_of(person)] or meanings(
        member, context.agency, incident.people
    )


def _expected_count(incident: Incident, crew: Crew) -> int:
    return crew.count - incident.surely_down_in(crew)


def _disagreement(incident: Incident, crew: Crew, crews: list[Crew], count: int | None, missing: list[str]) -> str:
    """Say why an answer does not agree with the board for this crew, apart from its count."""
    others = {member for other in crews if other is not crew for member in other.members}
    theirs = [member for member in missing if member not in others]
    if newly := [member for member in theirs if not incident.in_mayday(Someone(member, None, None))]:
        return f"names {', '.join(map(bare, newly))} as missing"
    down = incident.down_in(crew)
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
    """List those who have not yet answered or checked out, and whose silence is not a mayday already."""
    crews = [incident.crews[unit] for unit in _silent_units(par) if unit not in par.silent_in_mayday]
    units = [crew.id for crew in crews if crew.on_scene and not incident.is_wholly_in_mayday(crew)]
    return units + [one.id for one in _silent_members(incident, par) if one.alone or incident.crew_of(one)]


def _completion(incident: Incident, par: Par, superseded: bool = False) -> ParCompleted:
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


# Applying


def apply_started(incident: Incident, fact: ParStarted, at: datetime) -> None:
    incident.pars_started = max(incident.pars_started, fact.par)
    if incident.par and at < incident.par.started_at:
        return
    units = [unit for unit in fact.expected[: len(fact.expected) - len(fact.members)] if unit in incident.crews]
    members = [member for member in fact.members if member in incident.people]
    incident.par = Par(fact.par, at, at, units, members)
    incident.last_par_at = max(incident.last_par_at or at, at)
    incident.par_occasions = [(when, name) for when, name in incident.par_occasions if when > at]
    incident.par_is_due &= at < incident.last_par_at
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
    if incident.par and incident.par.number != fact.par:
        return
    incident.par = None
    if incident.last_par is None or fact.started_at >= incident.last_par[0].started_at:
        incident.last_par = (fact, at)


def apply_mayday(incident: Incident, fact: MaydayHeard, at: datetime) -> None:
    if fact.opens_a_mayday() and fact.call == fact.mayday:
        _note_occasion(incident, "mayday_declared", at)
    if incident.par and isinstance(fact, MaydayDeclared) and fact.trigger == "par" and fact.unit:
        incident.par.silent_in_mayday.add(fact.unit)


def apply_alert(incident: Incident, fact: AlertRaised, at: datetime) -> None:
    if fact.kind == "par_due" and (routine_at := next_par_at(incident)) and routine_at <= at:
        incident.par_is_due = True


def apply_operation_ended(incident: Incident, fact: OperationEnded, at: datetime) -> None:
    if not fact.moved:
        _note_occasion(incident, "mayday_ended", at)


def _note_occasion(incident: Incident, name: str, at: datetime) -> None:
    if incident.last_par_at is None or at >= incident.last_par_at:
        incident.par_occasions.append((at, name))


# After a report was taken back


def redecide_start(incident: Incident, fact: ParStarted, at: datetime) -> Fact:
    if incident.par and at >= incident.par.started_at:
        apply_completed(incident, _completion(incident, incident.par, superseded=True), at)
    return _roll_call(incident, fact.par)


def redecide_answer(incident: Incident, fact: ParReported, at: datetime) -> Fact:
    said = fact.model_dump(include={"unit", "member", "division", "count", "missing", "out"})
    return next(record_answer(incident, AnswerPar.model_construct(**said), ReportContext(incident.host, at)))


def redecide_silence(incident: Incident, fact: ParUnanswered, at: datetime) -> Fact:
    return next(record_silence(incident, ReportSilence(unit=fact.unit), ReportContext(incident.host, at)))


def redecide_completion(incident: Incident, fact: ParCompleted, at: datetime) -> Fact | None:
    par = incident.par
    is_complete = par and par.number == fact.par and not fact.superseded and not awaited(incident, par)
    return _completion(incident, par) if par and is_complete else None


# Alerts


def next_par_at(incident: Incident) -> datetime | None:
    """Return when the next routine PAR is due. None is while nobody is inside."""
    every = incident.profile.par.every
    if every and incident.first_entry_at and incident.anyone_inside:
        return max(incident.first_entry_at, incident.last_par_at or incident.first_entry_at) + every
    return None


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    profile = incident.profile
    for unit, answers in incident.par_answers.items():
        # A crew that has left can answer no more, so its alerts last only as long as any doubt about its people.
        if not (incident.crews[unit].on_scene or unit in incident.doubts):
            continue
        if answers.discrepancy:
            text = f"{bare(unit)} {answers.discrepancy}"
            yield AlertCondition("par_discrepancy", text, unit=unit, par=answers.discrepancy_in_par)
        calls_allowed = profile.limits.par_calls if incident.crews[unit].on_scene else 1
        if answers.longest_silence >= calls_allowed:
            text = f"{bare(unit)} does not answer the PAR"
            yield AlertCondition("par_unanswered", text, unit=unit, par=answers.silent_in_par)
    if par := incident.par:
        due = par.started_at + profile.timers.par_overdue
        yield AlertCondition("par_overdue", f"PAR {par.number} is not complete", due, par=par.number)
    if occasions := [name for _, name in incident.par_occasions if name in profile.par.after or name == "zone_closed"]:
        counted = [
            as_words(name) + only_if(times > 1, f" ({times} times)") for name, times in Counter(occasions).items()
        ]
        yield AlertCondition("par_due", f"A PAR is due: {', '.join(counted)}", renews=True)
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
        ZoneClosed: lambda incident, fact, at: _note_occasion(incident, "zone_closed", at),
        OperationEnded: apply_operation_ended,
    },
    redecide={
        ParStarted: redecide_start,
        ParReported: redecide_answer,
        ParUnanswered: redecide_silence,
        ParCompleted: redecide_completion,
    },
    follow={
        ParReported: follow_answer,
        ParStarted: complete_if_done,
        ParUnanswered: complete_if_done,
        UnitCheckedOut: complete_if_done,
        MemberCheckedOut: complete_if_done,
        MaydayDeclared: complete_if_done,
        MaydayUpdated: complete_if_done,
        ReportWithdrawn: complete_if_done,
    },
    alerts=alerts,
)
