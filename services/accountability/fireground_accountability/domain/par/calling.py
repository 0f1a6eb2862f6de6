"""Starting a PAR, and judging each answer against the board."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import bare, closest, meanings, same_words, the_one
from fireground_contracts.subjects.par import (
    AnswerPar,
    ParCompleted,
    ParReported,
    ParStarted,
    ParUnanswered,
    ReportSilence,
    StartPar,
)
from fireground_scene.people import Crew, Someone

from ..identify import members_called, units_called
from ..state import Incident, ParAnswers
from .completing import completion


def start_par(incident: Incident, report: StartPar, context: ReportContext) -> Iterator[Fact]:
    started = roll_call(incident, incident.pars_started + 1)
    if incident.par and context.at < incident.par.started_at:  # A late report replaces no newer PAR.
        yield started
        silent = started.expected
        yield ParCompleted(
            par=started.par, started_at=context.at, all_accounted=False, unanswered=silent, superseded=True
        )
        return
    if incident.par:
        yield completion(incident, incident.par, superseded=True)
    yield started


def roll_call(incident: Incident, number: int) -> ParStarted:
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
