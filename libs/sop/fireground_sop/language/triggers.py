"""The `when` and `if` of a rule."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from fireground_contracts.catalog import FACTS
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.models import InputModel
from fireground_contracts.names import suggestion
from fireground_contracts.subjects.notifications import Notification
from fireground_contracts.subjects.region import RegionFact
from fireground_contracts.subjects.tasks import ALERT_KINDS, TaskFact, TimerFact
from fireground_files.yaml_source import WrongAt

CIRCUMSTANCES: dict[str, type] = {
    "mayday_open": bool,
    "alarm": int,
    "late": bool,
    "unit_reached": bool,
    "command_reached": bool,
}
KNOWN_ONLY_TO_DISPATCH = {"unit_reached", "command_reached"}
STORED = "stored"
"""The validation context of a stored profile, which was checked by the version that stored it."""


def listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def event_types() -> list[str]:
    """List the event types that a rule can listen for."""
    unheard = (TaskFact, TimerFact, Notification, RegionFact)
    return [name for name, fact in FACTS.items() if not issubclass(fact, unheard)]


class Part(InputModel):
    """A part of a profile. Unlike in a report, null is a value here: it turns a setting off."""

    model_config = ConfigDict(serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        return data


class Trigger(Part):
    when: Annotated[list[str], Field(min_length=1), BeforeValidator(listed, json_schema_input_type=str | list[str])]
    """An event type, or a list of them."""
    conditions: dict[str, Any] = Field(default_factory=dict, alias="if")
    """Fields of the event, or circumstances, and the value that each must have. A list means any of these, and
    `{at_least: 2}` or `{below: 2}` compares a number."""

    @model_validator(mode="after")
    def _names_real_things(self, info: ValidationInfo) -> Self:
        if info.context == STORED:
            self.when = [name for name in self.when if name in FACTS and self._can_test(FACTS[name])]
            return self
        known: dict[str, Any] = dict(CIRCUMSTANCES)
        for name in self.when:
            if name not in event_types():
                raise WrongAt(f"{name} is not an event that a rule can hear{suggestion(name, event_types())}", "when")
            known |= {field: spec.annotation for field, spec in FACTS[name].model_fields.items()}
        for field, wanted in self.conditions.items():
            if field not in known:
                raise WrongAt(f"{self.when[0]} has no {field}{suggestion(field, known)}", "if", field)
            is_alert_kind = field == "kind" and self.when[0].startswith("alert.")
            if cause := _why_never_true(wanted, set(ALERT_KINDS) if is_alert_kind else _values(known[field])):
                raise WrongAt(cause, "if", field)
        return self

    def _can_test(self, fact: type[Fact]) -> bool:
        """Whether this version understands every condition. A trigger with one that it does not hears nothing."""
        fields = {*CIRCUMSTANCES, *(field for name in self.when for field in FACTS.get(name, fact).model_fields)}
        comparisons = {word for wanted in self.conditions.values() if isinstance(wanted, dict) for word in wanted}
        return self.conditions.keys() <= fields and comparisons <= {"at_least", "below"}

    def hears(self, event: Event, circumstances: Mapping[str, Any]) -> bool:
        return any(name in self.when for name in event.heard_as) and all(
            _holds(wanted, _look_up(field, event.fact, circumstances)) for field, wanted in self.conditions.items()
        )


def _as_triggers(value: Any) -> Any:
    return [{"when": item} if isinstance(item, str) else item for item in listed(value) if item is not None]


Triggers = Annotated[
    list[Trigger], BeforeValidator(_as_triggers, json_schema_input_type=str | Trigger | list[str | Trigger] | None)
]


def _look_up(field: str, fact: Fact, circumstances: Mapping[str, Any]) -> Any:
    return getattr(fact, field) if field in type(fact).model_fields else circumstances.get(field)


def _holds(wanted: Any, found: Any) -> bool:
    if isinstance(wanted, dict):
        is_number = isinstance(found, int | float)
        return is_number and wanted.get("at_least", found) <= found < wanted.get("below", found + 1)
    return any(str(one).casefold() == str(other).casefold() for one in listed(wanted) for other in listed(found))


def _values(annotation: Any) -> set[Any]:
    """Return the fixed words that a field can hold, together with the types of its other values."""
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    return {value for part in get_args(annotation) for value in _values(part)} or {annotation}


def _why_never_true(wanted: Any, values: set[Any]) -> str | None:
    if isinstance(wanted, dict):
        if not values & {int, float}:
            return "is not a number, so it cannot be compared"
        is_range = wanted and all(k in ("at_least", "below") and isinstance(v, int | float) for k, v in wanted.items())
        return None if is_range else "compare with {at_least: N} or {below: N}"
    words = sorted(value for value in values if isinstance(value, str))
    for value in listed(wanted):
        if value is None or type(value) in values or value in words or (str in values and type(value) is int):
            continue
        if words:
            return f"should be one of {', '.join(words)}{suggestion(value, words)}"
        if not (float in values and type(value) is int):
            return "should be " + ("true or false" if bool in values else "text" if str in values else "a number")
    return None
