"""Tests a rule's `when` and `if` against an event and the state of the fireground."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from fireground_contracts.facts import Fact
from fireground_contracts.names import identifier, meanings
from fireground_scene.people import Crew

from ..language.conditions import holds, listed
from ..language.triggers import Trigger
from ..language.vocabulary import RIT_WORDS
from .buttons import Activation
from .state import SopState

_UNIT_FIELDS = {"unit", "units", "stayed", "reporting_unit", "candidates", "expected", "answers_for", "unanswered"}
_MEMBER_FIELDS = {"member", "missing"}
_STAY_WITH_THE_MAYDAY = ("rit", "rescue", "rit_support", "command")


def hears(state: SopState, trigger: Trigger, fact: Fact, **known: Any) -> bool:
    """Whether a fact sets off a trigger. `known` gives the circumstances that the state cannot tell."""
    return is_of_type(trigger, fact) and conditions_hold(state, trigger.conditions, fact, **known)


def is_of_type(trigger: Trigger, fact: Fact) -> bool:
    return any(name in trigger.when for name in fact.heard_as())


def conditions_hold(state: SopState, conditions: Mapping[str, Any], fact: Fact, **known: Any) -> bool:
    for name, wanted in conditions.items():
        if name in type(fact).model_fields:
            found = getattr(fact, name)
        elif name in known or name not in WORKED_OUT:
            found = known.get(name)
        else:
            found = WORKED_OUT[name](state, fact)
        if not holds(wanted, found, partial(_meanings, state, name)):
            return False
    return True


def _meanings(state: SopState, field: str, word: Any) -> list[Any]:
    """List what a word in a rule could mean, by reading it as the same word in a report is read."""
    if field.endswith("assignment") and holds(word, [*RIT_WORDS, *state.profile.assignments.rit]):
        return [word, "rit"]
    if word is None or field not in _UNIT_FIELDS | _MEMBER_FIELDS:
        return list(listed(word))
    try:
        return meanings(identifier(word), state.host, state.crews if field in _UNIT_FIELDS else state.people)
    except ValueError:
        return []


def rits_standing_by(state: SopState) -> list[Crew]:
    ready = ("rit", "on_deck") if state.profile.limits.on_deck_is_rit else ("rit",)
    return [crew for crew in state.crews.values() if crew.assignment in ready and crew.checked_in]


def count_rits(state: SopState) -> int:
    """Count the whole RITs that stand by. Small crews add up to one, and a crew of unknown size is taken to be one."""
    needed, rits, people = state.profile.limits.rit_size, 0, 0
    for crew in rits_standing_by(state):
        people += crew.count - state.surely_down_in(crew) if crew.count else needed
        if people >= needed:
            rits, people = rits + 1, 0
    return rits


def rescuers(state: SopState) -> list[Crew]:
    """List the crews that are in as RIT for an open mayday, or that went in with none declared."""
    down = {call.mayday for call in state.open_calls()}
    return [
        crew
        for crew in state.crews.values()
        if crew.rescue and (not crew.rescue.maydays or down & {*crew.rescue.maydays})
    ]


def others(state: SopState) -> list[Crew]:
    """List the crews on scene that have no part in an open mayday or its rescue, and hold no officer's role."""
    involved = {unit for call in state.open_calls() for unit in (call.unit, call.reporting_unit, *call.candidates)}
    involved |= {*state.roles.values(), *state.roles_at_mayday.values()}
    involved |= {crew.id for crew in rits_standing_by(state)}
    return [
        crew for crew in state.on_scene() if crew.id not in involved and crew.assignment not in _STAY_WITH_THE_MAYDAY
    ]


def _others_moved(state: SopState, fact: Fact) -> bool:
    calls = state.open_calls()
    in_trouble = [state.crews[call.unit] for call in calls if call.unit and call.unit in state.crews]
    reserved = {call.mayday_channel for call in calls} | {crew.channel for crew in in_trouble}
    return not any(crew.channel in reserved for crew in others(state))


def _rit_in_reserve(state: SopState, fact: Fact) -> bool:
    """While a mayday has no RIT working it, the first RIT that stands by is spoken for."""
    spoken_for = bool(state.open_calls()) and not rescuers(state)
    return count_rits(state) > spoken_for


def _crew_size(state: SopState, fact: Fact) -> int | None:
    crew = state.crews.get(vars(fact).get("unit") or "")
    return (crew.count or None) if crew else None


def _unresolved_button(state: SopState, fact: Fact) -> Activation | None:
    activation = state.activations.get(vars(fact).get("activation") or 0)
    return activation if activation and activation.result is None else None


WORKED_OUT: dict[str, Callable[[SopState, Fact], Any]] = {
    "incident_type": lambda state, fact: state.opening and state.opening.type,
    "alarm": lambda state, fact: state.alarm,
    "mayday_open": lambda state, fact: bool(state.open_calls()),
    "people_inside": lambda state, fact: sum(crew.count for crew in state.crews.values() if crew.inside_since),
    "rits_standing_by": lambda state, fact: count_rits(state),
    "rit_in_reserve": _rit_in_reserve,
    "rescue_under_way": lambda state, fact: bool(rescuers(state)),
    "others_moved": _others_moved,
    "one_channel": lambda state, fact: len({crew.channel for crew in state.on_scene()}) <= 1,
    "roles": lambda state, fact: [role for role, unit in state.roles.items() if state.crews[unit].on_scene],
    "new_roles": lambda state, fact: [role for role, unit in state.roles.items() - state.roles_at_mayday.items()],
    "unit_reached": lambda state, fact: getattr(_unresolved_button(state, fact), "unit_reached", None),
    "command_reached": lambda state, fact: getattr(_unresolved_button(state, fact), "command_reached", None),
    "crew_size": _crew_size,
    "unit_role": lambda state, fact: [role for role, unit in state.roles.items() if unit == vars(fact).get("unit")],
    "previous_assignment": lambda state, fact: state.previous_assignment,
}
"""How each circumstance is worked out, when a rule asks for it. The caller gives `late` and `same_unit`."""
