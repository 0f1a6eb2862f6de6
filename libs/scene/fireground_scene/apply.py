"""Updates the scene from each event that says who is where.

A board for a past moment applies only some of an incident's events, so nothing here assumes that an earlier one came.
"""

from bisect import insort
from collections.abc import Callable
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.subjects.air import AirReported
from fireground_contracts.subjects.channels import ChannelMoved
from fireground_contracts.subjects.crews import (
    CrewChanged,
    MemberCheckedIn,
    MemberCheckedOut,
    MemberMissing,
    RoleAssigned,
    UnitAssigned,
    UnitCheckedIn,
    UnitCheckedOut,
    UnitDispatched,
    UnitElsewhere,
    UnitEnRoute,
)
from fireground_contracts.subjects.incidents import DrillEnded, IncidentOpened, IncidentUpdated, PriorityTrafficDeclared
from fireground_contracts.subjects.maydays import (
    MaydayDeclared,
    MaydayRepeated,
    MaydayTerminated,
    MaydayUpdated,
)
from fireground_contracts.subjects.par import ParReported, ParUnanswered
from fireground_contracts.subjects.rit import RitDeployed, RitReported

from . import trouble
from .doubt import mark_found, mark_missing
from .moves import (
    arrive,
    come_out,
    crew_named,
    describe,
    mark_present,
    mark_present_unless_left,
    move_person,
    person_named,
    reassign,
    set_channel,
    set_members,
)
from .people import Crew, Person, Reading, Rescue, Someone
from .scene import Scene

NEW_CYLINDER_PERCENT = 10
"""A reading that is higher than the last by this share of a full cylinder comes from another cylinder."""


def apply_to_scene(scene: Scene, event: Event) -> None:
    scene.retuned.clear()
    scene.placing_changed = False
    if apply := _APPLY.get(type(event.fact)):
        was_in_doubt = scene.anyone_in_doubt
        scene.forget_who_is_inside()
        apply(scene, event.fact, event.occurred_at)
        scene.placing_changed |= was_in_doubt or scene.anyone_in_doubt


def _channel_given(scene: Scene, fact: IncidentOpened | IncidentUpdated, at: datetime) -> None:
    if fact.channel:
        _work_on(scene, fact.channel, at if scene.working_channels else LONG_AGO)


def _work_on(scene: Scene, channel: str, since: datetime) -> None:
    insort(scene.working_channels, (since, channel), key=lambda use: use[0])


def _respond(crew: Crew, at: datetime) -> None:
    crew.sent_at = max(crew.sent_at, at)
    if crew.status == "left" and at >= crew.status_at:
        crew.status, crew.status_at = "responding", at
        crew.assignment = crew.division = crew.location = None


def _en_route(scene: Scene, fact: UnitEnRoute, at: datetime) -> None:
    _respond(crew_named(scene, fact.unit), at)


def _crew_changed(scene: Scene, fact: CrewChanged, at: datetime) -> None:
    set_members(scene, crew_named(scene, fact.unit), fact, at)


def _dispatched(scene: Scene, fact: UnitDispatched, at: datetime) -> None:
    crew = crew_named(scene, fact.unit)
    _respond(crew, at)
    if not crew.on_scene:
        crew.listed_by.add(fact.by_agency)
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
        crew.listed_by.add(fact.by_agency)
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
    if reassign(scene, crew, fact.assignment, fact.hazard_zone, at):
        crew.division, crew.location, crew.depth_ft = fact.division, fact.location, fact.depth_ft


def _checked_out(scene: Scene, fact: UnitCheckedOut, at: datetime) -> None:
    crew = crew_named(scene, fact.unit)
    if at >= max(crew.status_at, crew.assigned_at, crew.heard_at):
        last_assignment = crew.assignment
        reassign(scene, crew, None, False, at)
        crew.status, crew.status_at, crew.not_checked_in, crew.elsewhere = "left", at, False, False
        crew.assignment, crew.depth_ft, crew.listed_by = last_assignment, None, set()
        for member in crew.members:
            come_out(scene, scene.people[member], at)
        if crew.sent_at > at:  # The report is late, and the unit has been sent again since.
            _respond(crew, crew.sent_at)


def _elsewhere(scene: Scene, fact: UnitElsewhere, at: datetime) -> None:
    crew_named(scene, fact.unit).elsewhere = fact.elsewhere


def _member_checked_in(scene: Scene, fact: MemberCheckedIn, at: datetime) -> None:
    person = person_named(scene, fact.member)
    describe(person, fact.name, fact.radio, at)
    crew = mark_present(scene, fact.unit, at) if fact.unit else None
    if at >= person.moved_at:
        move_person(scene, person, crew, at, entered_at=at)
        scene.also_listed.pop(person.id, None)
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
            if (doubt := scene.doubts.get(crew.id)) and at >= doubt.since:
                doubt.unnamed = max(doubt.unnamed - 1, 0)
        last_unit = person.unit
        move_person(scene, person, None, at)
        person.alone, person.left, person.unit = False, True, last_unit
        scene.also_listed.pop(person.id, None)
        come_out(scene, person, at)
    mark_found(scene, someone, at)


def _member_missing(scene: Scene, fact: MemberMissing, at: datetime) -> None:
    someone = Someone(fact.member, fact.unit, fact.name)
    if fact.unit:
        mark_present_unless_left(scene, fact.unit, at)
    mark_missing(scene, someone, at)


def _role_assigned(scene: Scene, fact: RoleAssigned, at: datetime) -> None:
    mark_present(scene, fact.unit, at)
    if at >= scene.roles_at.get(fact.role, LONG_AGO):
        scene.roles[fact.role], scene.roles_at[fact.role] = fact.unit, at


def _air_reported(scene: Scene, fact: AirReported, at: datetime) -> None:
    person = person_named(scene, fact.member)
    crew = scene.crews.get(person.unit or "")
    has_come_out_since = (crew is not None and at < crew.outside_at) or (person.left and at < person.moved_at)
    last = person.air
    if (last and at < last.at) or (has_come_out_since and not scene.held_since(person.id)):
        return
    person.air = Reading(at, fact.psi, fact.capacity_psi, 100 * fact.psi / fact.capacity_psi)
    since = scene.inside_since(person)
    if last is None or person.id not in scene.current_air or since is None:
        person.earlier_air = None
    elif person.air.percent > last.percent + NEW_CYLINDER_PERCENT:
        person.earlier_air = None
        if last.at >= since:
            person.effort.start_cylinder()
    elif person.earlier_air is None:
        # A reading from before the entry shows what the cylinder held on the way in.
        person.earlier_air = last._replace(at=max(last.at, since))
    scene.current_air[person.id] = person


def _rit_deployed(scene: Scene, fact: RitDeployed, at: datetime) -> None:
    crew = mark_present(scene, fact.unit, at)
    served = crew.rescue.maydays if crew.rescue and fact.maydays else []
    if reassign(scene, crew, "rescue", True, at):
        crew.division, crew.location, crew.depth_ft = None, fact.entry, None
        crew.rescue = Rescue(at, list(dict.fromkeys(served + fact.maydays)))


def _channel_moved(scene: Scene, fact: ChannelMoved, at: datetime) -> None:
    for unit in fact.units:
        set_channel(scene, mark_present(scene, unit, at), fact.to, at)
    if fact.units and (fact.everyone or len(fact.units) > len(fact.stayed)):
        _work_on(scene, fact.to, at)


def _names_a_unit(scene: Scene, fact: PriorityTrafficDeclared | RitReported, at: datetime) -> None:
    if fact.unit:
        mark_present(scene, fact.unit, at)


_APPLY: dict[type[Fact], Callable[[Scene, Any, datetime], None]] = {
    IncidentOpened: _channel_given,
    IncidentUpdated: _channel_given,
    DrillEnded: trouble.drill_ended,
    UnitDispatched: _dispatched,
    UnitEnRoute: _en_route,
    CrewChanged: _crew_changed,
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
    ParUnanswered: trouble.par_unanswered,
    ParReported: trouble.par_reported,
    ChannelMoved: _channel_moved,
    MaydayDeclared: trouble.mayday_heard,
    MaydayRepeated: trouble.mayday_heard,
    MaydayUpdated: trouble.mayday_heard,
    MaydayTerminated: trouble.mayday_terminated,
}
