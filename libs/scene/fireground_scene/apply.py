"""Updates the scene from each event that says who is where.

A board for a past moment applies only some of an incident's events, so nothing here assumes that an earlier one came.
"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.subjects.air import AirReported
from fireground_contracts.subjects.channels import ChannelMoved
from fireground_contracts.subjects.crews import (
    MemberCheckedIn,
    MemberCheckedOut,
    MemberMissing,
    RoleAssigned,
    UnitAssigned,
    UnitCheckedIn,
    UnitCheckedOut,
    UnitDispatched,
    UnitElsewhere,
)
from fireground_contracts.subjects.incidents import DrillEnded, IncidentOpened, PriorityTrafficDeclared
from fireground_contracts.subjects.maydays import (
    FOUND,
    MaydayDeclared,
    MaydayHeard,
    MaydayRepeated,
    MaydayTerminated,
    MaydayUpdated,
)
from fireground_contracts.subjects.par import ParReported, ParUnanswered
from fireground_contracts.subjects.rit import RitDeployed, RitReported

from .moves import (
    arrive,
    crew_named,
    mark_found,
    mark_missing,
    mark_present,
    mark_present_unless_left,
    move_person,
    person_named,
    reassign,
    set_channel,
    set_members,
)
from .scene import Person, Rescue, Scene, Someone


def apply_to_scene(scene: Scene, event: Event) -> None:
    scene.retuned.clear()
    if apply := _APPLY.get(type(event.fact)):
        apply(scene, event.fact, event.occurred_at)


def _opened(scene: Scene, fact: IncidentOpened, at: datetime) -> None:
    scene.default_channel = fact.channel


def _dispatched(scene: Scene, fact: UnitDispatched, at: datetime) -> None:
    crew = crew_named(scene, fact.unit)
    if crew.status == "left" and at >= crew.status_at:
        crew.status, crew.status_at = "responding", at
        crew.assignment = crew.division = crew.location = None
    # The crew that a CAD believes is on its way does not replace one that has been counted on scene.
    if not (crew.on_scene and crew.count and not crew.not_checked_in):
        set_members(scene, crew, fact, at)


def _checked_in(scene: Scene, fact: UnitCheckedIn, at: datetime) -> None:
    crew = crew_named(scene, fact.unit)
    crew.arrived_at = min(crew.arrived_at or at, at)
    if crew.status != "left" or at >= crew.status_at:
        if crew.status == "left":
            crew.assignment = crew.division = crew.location = None
        crew.not_checked_in = False
        set_channel(scene, crew, fact.channel, at)
        was_on_scene, crew.status, crew.status_at = crew.on_scene, "on_scene", max(crew.status_at, at)
        set_members(scene, crew, fact, at)
        if not was_on_scene:
            arrive(scene, crew, at)


def _assigned(scene: Scene, fact: UnitAssigned, at: datetime) -> None:
    # A unit can be told to stage, or to be the RIT, while it is still on its way.
    waits = fact.assignment in ("rit", "staging") and not fact.hazard_zone
    is_responding = fact.unit in scene.crews and scene.crews[fact.unit].status == "responding"
    crew = mark_present(scene, fact.unit, at, arrives=not (waits and is_responding))
    if reassign(scene, crew, fact.hazard_zone, at):
        crew.assignment, crew.division, crew.location = fact.assignment, fact.division, fact.location
        crew.depth_ft = fact.depth_ft


def _checked_out(scene: Scene, fact: UnitCheckedOut, at: datetime) -> None:
    crew = crew_named(scene, fact.unit)
    if at >= max(crew.status_at, crew.assigned_at, crew.heard_at):
        reassign(scene, crew, False, at)
        crew.status, crew.status_at, crew.not_checked_in, crew.elsewhere = "left", at, False, False
        crew.depth_ft = None
        for member in crew.members:
            scene.current_air.pop(member, None)


def _elsewhere(scene: Scene, fact: UnitElsewhere, at: datetime) -> None:
    crew_named(scene, fact.unit).elsewhere = fact.elsewhere


def _member_checked_in(scene: Scene, fact: MemberCheckedIn, at: datetime) -> None:
    person = person_named(scene, fact.member)
    person.name, person.radio = fact.name or person.name, fact.radio or person.radio
    crew = mark_present(scene, fact.unit, at) if fact.unit else None
    if at >= person.moved_at:
        move_person(scene, person, crew, at)
    mark_found(scene, Someone(fact.member, fact.unit, fact.name), at)


def _member_checked_out(scene: Scene, fact: MemberCheckedOut, at: datetime) -> None:
    someone = Someone(fact.member, fact.unit, fact.name)
    person = person_named(scene, fact.member) if fact.member else Person("")
    if at >= person.moved_at:
        crew = scene.counted_in(someone)
        name = (fact.member or fact.name or "").casefold()
        was_unnamed = crew and crew.unnamed and person.id not in crew.members and name not in crew.unnamed_who_left
        if crew and was_unnamed and not scene.in_mayday(someone):
            crew.unnamed -= 1
            crew.unnamed_who_left.add(name)
        last_unit = person.unit
        move_person(scene, person, None, at)
        person.alone, person.left, person.unit = False, True, last_unit
        scene.current_air.pop(person.id, None)
    mark_found(scene, someone, at)


def _member_missing(scene: Scene, fact: MemberMissing, at: datetime) -> None:
    someone = Someone(fact.member, fact.unit, fact.name)
    if fact.unit:
        mark_present_unless_left(scene, fact.unit, at)
    if not scene.in_mayday(someone):
        mark_missing(scene, someone, at)


def _role_assigned(scene: Scene, fact: RoleAssigned, at: datetime) -> None:
    mark_present(scene, fact.unit, at)
    if at >= scene.roles_at.get(fact.role, LONG_AGO):
        scene.roles[fact.role], scene.roles_at[fact.role] = fact.unit, at


def _air_reported(scene: Scene, fact: AirReported, at: datetime) -> None:
    person = person_named(scene, fact.member)
    crew = scene.crews.get(person.unit or "")
    has_come_out_since = (crew is not None and at < crew.outside_at) or (person.left and at < person.moved_at)
    if at >= person.air_at and not has_come_out_since:
        person.air_psi, person.air_percent, person.air_at = fact.psi, 100 * fact.psi / fact.capacity_psi, at
        scene.current_air[person.id] = person


def _rit_deployed(scene: Scene, fact: RitDeployed, at: datetime) -> None:
    crew = mark_present(scene, fact.unit, at)
    served = crew.rescue.maydays if crew.rescue and fact.maydays else []
    if reassign(scene, crew, True, at):
        crew.assignment, crew.division, crew.location, crew.depth_ft = "rescue", None, fact.entry, None
        crew.rescue = Rescue(at, list(dict.fromkeys(served + fact.maydays)))


def _channel_moved(scene: Scene, fact: ChannelMoved, at: datetime) -> None:
    for unit in fact.units:
        set_channel(scene, mark_present(scene, unit, at), fact.to, at)


def _names_a_unit(scene: Scene, fact: PriorityTrafficDeclared | RitReported | ParUnanswered, at: datetime) -> None:
    if fact.unit:
        mark_present(scene, fact.unit, at)


def _par_reported(scene: Scene, fact: ParReported, at: datetime) -> None:
    for unit in fact.units():
        crew = mark_present(scene, unit, at)
        crew.heard_at = max(crew.heard_at, at)


def _mayday_heard(scene: Scene, fact: MaydayHeard, at: datetime) -> None:
    is_declaration = isinstance(fact, MaydayDeclared)
    if not (is_declaration or fact.mayday in scene.mayday_for):
        return
    someone = scene.mayday_for[fact.mayday] = Someone(fact.member, fact.unit, fact.name, fact.mayday)
    if fact.opens_a_mayday() or fact.mayday in scene.down:
        scene.down[fact.mayday] = someone
    if fact.reporting_unit:
        mark_present_unless_left(scene, fact.reporting_unit, at)
    if fact.unit:
        crew = mark_present_unless_left(scene, fact.unit, at)
        if is_declaration and fact.trigger == "voice":
            crew.heard_at = max(crew.heard_at, at)


def _mayday_terminated(scene: Scene, fact: MaydayTerminated, at: datetime) -> None:
    scene.down.pop(fact.mayday, None)
    if someone := scene.mayday_for.get(fact.mayday):
        if fact.outcome in FOUND:
            mark_found(scene, someone, at)
        elif fact.outcome == "effort_terminated":
            mark_missing(scene, someone, at)


def _drill_ended(scene: Scene, fact: DrillEnded, at: datetime) -> None:
    scene.down.clear()


_APPLY: dict[type[Fact], Callable[[Scene, Any, datetime], None]] = {
    IncidentOpened: _opened,
    DrillEnded: _drill_ended,
    UnitDispatched: _dispatched,
    UnitCheckedIn: _checked_in,
    UnitAssigned: _assigned,
    UnitCheckedOut: _checked_out,
    UnitElsewhere: _elsewhere,
    MemberCheckedIn: _member_checked_in,
    MemberCheckedOut: _member_checked_out,
    MemberMissing: _member_missing,
    RoleAssigned: _role_assigned,
    AirReported: _air_reported,
    RitDeployed: _rit_deployed,
    RitReported: _names_a_unit,
    PriorityTrafficDeclared: _names_a_unit,
    ParUnanswered: _names_a_unit,
    ParReported: _par_reported,
    ChannelMoved: _channel_moved,
    MaydayDeclared: _mayday_heard,
    MaydayRepeated: _mayday_heard,
    MaydayUpdated: _mayday_heard,
    MaydayTerminated: _mayday_terminated,
}
