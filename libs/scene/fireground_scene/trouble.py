"""Updates the scene from the events that put people in doubt or in a mayday, and from those that end that."""

from datetime import datetime

from fireground_contracts.subjects.incidents import DrillEnded
from fireground_contracts.subjects.maydays import MaydayDeclared, MaydayHeard, MaydayTerminated
from fireground_contracts.subjects.par import ParReported, ParUnanswered

from .doubt import doubt_crew, end_crew_doubt, end_mayday, mark_found, mark_missing, open_mayday
from .moves import mark_present, mark_present_unless_left, reassign
from .people import Person, Someone
from .scene import Scene


def par_unanswered(scene: Scene, fact: ParUnanswered, at: datetime) -> None:
    crew = mark_present(scene, fact.unit, at)
    if not scene.is_wholly_in_mayday(crew):
        doubt_crew(scene, crew, None, at)


def par_reported(scene: Scene, fact: ParReported, at: datetime) -> None:
    crews = [mark_present(scene, unit, at) for unit in fact.units()]
    # Whoever the answer lacks is held inside before the others come out.
    for member in fact.missing:
        person = scene.people.get(member) or Person(member)
        mark_missing(scene, Someone(member, person.unit or fact.unit, person.name), at)
    lacking = int(fact.short and not fact.missing) if fact.short_by is None else fact.short_by
    for crew in crews:
        crew.heard_at = max(crew.heard_at, at)
        if lacking:
            doubt_crew(scene, crew, lacking, at)
        elif crew.id not in fact.discrepancies or (fact.missing and fact.count is not None):
            crew.agreed_at = max(crew.agreed_at, at)
            end_crew_doubt(scene, crew.id, at)
        if fact.out and crew.inside_since and reassign(scene, crew, "evacuated", False, at):
            crew.division = crew.location = crew.depth_ft = None
    if fact.member and not crews:
        _answers_for_themselves(scene, fact.member, at)


def _answers_for_themselves(scene: Scene, member: str, at: datetime) -> None:
    """A member's own answer ends the doubt that came from their crew. It does not end their being missing by name."""
    someone = Someone(member, None, None)
    if not any(someone.is_same(other) for other in scene.missing):
        mark_found(scene, someone, at)


def mayday_heard(scene: Scene, fact: MaydayHeard, at: datetime) -> None:
    is_declaration = isinstance(fact, MaydayDeclared)
    if not (is_declaration or fact.mayday in scene.mayday_for):
        return
    someone = scene.mayday_for[fact.mayday] = Someone(fact.member, fact.unit, fact.name, fact.mayday)
    if fact.opens_a_mayday() or fact.mayday in scene.down:
        open_mayday(scene, fact.mayday, someone, at)
    if fact.one_of:
        scene.counted_calls[fact.mayday] = fact.call
    if fact.trigger == "par":
        scene.maydays_for_crews.add(fact.mayday)
    if fact.reporting_unit:
        mark_present_unless_left(scene, fact.reporting_unit, at)
    if fact.unit:
        crew = mark_present_unless_left(scene, fact.unit, at)
        if is_declaration and fact.trigger == "voice":
            crew.heard_at = max(crew.heard_at, at)


def mayday_terminated(scene: Scene, fact: MaydayTerminated, at: datetime) -> None:
    if fact.amends:
        return
    end_mayday(scene, fact.mayday, fact.outcome, at)
    crew = scene.crews.get(fact.unit or "")
    # A unit that only the mayday had brought onto the board goes with it.
    only_called = crew and crew.not_checked_in and not (crew.assignment or crew.count)
    if crew and only_called and fact.outcome == "moved" and all(one.unit != crew.id for one in scene.down.values()):
        crew.status, crew.status_at, crew.not_checked_in = "left", at, False


def drill_ended(scene: Scene, fact: DrillEnded, at: datetime) -> None:
    scene.down.clear()
    scene.down_inside.clear()
    scene.missing_in_mayday.clear()
