"""What shows a duty done: an event, or a state that already holds. The board and the scorecard both use this."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.subjects.channels import ChannelMoved
from fireground_contracts.subjects.crews import RoleAssigned, UnitAssigned, UnitCheckedIn, UnitCheckedOut
from fireground_contracts.subjects.dispatch import AlarmUpgraded
from fireground_contracts.subjects.maydays import MaydayHeard, MaydayTerminated
from fireground_contracts.subjects.par import ParCompleted
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.subjects.tasks import TaskOpened

from ..language.rule import Rule
from ..language.triggers import Trigger
from .circumstances import conditions_hold, is_of_type, others, rescuers, rits_standing_by
from .state import SopState
from .subjects import is_about, is_same_unit
from .work import Subject

ALREADY = "done already"
CHANGES_WHAT_HOLDS = (
    UnitAssigned,
    UnitCheckedIn,
    UnitCheckedOut,
    RoleAssigned,
    RitDeployed,
    ChannelMoved,
    MaydayHeard,
    MaydayTerminated,
)
"""After one of these, a state may hold that did not before."""


def began_at(event: Event) -> datetime:
    """Return when the work that an event reports began. A PAR counts for a duty only if it started after the duty."""
    return event.fact.started_at if isinstance(event.fact, ParCompleted) else event.occurred_at


def shows_done(state: SopState, task: TaskOpened, rule: Rule, fact: Fact) -> bool:
    return any(_shows(state, task, trigger, fact) for trigger in rule.evidence)


def holds_now(state: SopState, task: TaskOpened, rule: Rule) -> bool:
    """Whether a report that the duty asks for is still in force. Each round needs a report of its own."""
    return not task.round and any(
        _shows(state, task, trigger, fact) and not _would_open_it(state, rule, fact)
        for trigger in rule.evidence
        for fact in _in_force(state, trigger)
    )


def shown_earlier(state: SopState, task: TaskOpened, rule: Rule) -> bool:
    """Whether a duty of the whole operation was shown done between the mayday and the opening of its task."""
    if rule.once_per != "operation" or task.follow_up or task.round or task.operation != state.operation:
        return False
    return any(_shows(state, task, trigger, fact) for trigger in rule.shown_by for fact in state.shown_in_operation)


def _shows(state: SopState, task: TaskOpened, trigger: Trigger, fact: Fact) -> bool:
    if not is_of_type(trigger, fact):
        return False
    subject = Subject.of(task)
    if not is_about(subject, fact) or vars(fact).get("superseded"):
        return False
    conditions = _implied(trigger, fact) | trigger.conditions
    return conditions_hold(state, conditions, fact, same_unit=is_same_unit(state, subject, fact))


def _implied(trigger: Trigger, fact: Fact) -> dict[str, Any]:
    """Return what a report must bring about in order to count, unless the trigger's own `if` says otherwise."""
    implied: dict[str, Any] = {"same_unit": True}
    if isinstance(fact, ChannelMoved):
        implied["others_moved"] = True
    elif isinstance(fact, UnitAssigned) and fact.assignment == "rit" and "assignment" in trigger.conditions:
        implied["rit_in_reserve"] = True
    return implied


def _would_open_it(state: SopState, rule: Rule, fact: Fact) -> bool:
    """The report that calls for a duty does not also do it: a backup line is not the attack line itself."""
    own = {name: wanted for name, wanted in rule.conditions.items() if name in type(fact).model_fields}
    return is_of_type(rule, fact) and conditions_hold(state, own, fact)


def _in_force(state: SopState, trigger: Trigger) -> Iterator[Fact]:
    """Yield the state of the fireground as the reports that would bring it about, as far as a trigger asks for them."""

    def asks_for(event_type: str, *fields: str) -> bool:
        named = [trigger.conditions[field] for field in fields if field in trigger.conditions]
        names_a_state = any(not (isinstance(wanted, dict) and "not" in wanted) for wanted in named)
        return event_type in trigger.when and (names_a_state or not fields)

    if asks_for("unit.assigned", "assignment"):
        standing_by = {crew.id for crew in rits_standing_by(state)}
        for crew in state.on_scene():
            assignment = "rit" if crew.id in standing_by else None if crew.assignment == "rit" else crew.assignment
            if assignment:
                place = {"division": crew.division, "location": crew.location, "depth_ft": crew.depth_ft}
                yield UnitAssigned(unit=crew.id, assignment=assignment, hazard_zone=bool(crew.inside_since), **place)
    if asks_for("role.assigned", "role", "roles", "new_roles"):
        yield from (
            RoleAssigned(role=role, unit=unit) for role, unit in state.roles.items() if state.crews[unit].on_scene
        )
    if asks_for("rit.deployed"):
        yield from (RitDeployed(unit=crew.id, maydays=crew.rescue.maydays) for crew in rescuers(state) if crew.rescue)
    if asks_for("alarm.upgraded", "level"):
        yield from (AlarmUpgraded(level=level) for level in range(2, state.alarm + 1))
    if asks_for("channel.moved") and state.open_calls():
        for channel in dict.fromkeys(crew.channel for crew in others(state) if crew.channel):
            yield ChannelMoved(to=channel, units=[], stayed=[])
