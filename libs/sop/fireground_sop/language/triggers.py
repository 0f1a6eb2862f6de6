"""The `when` and `if` of a rule."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from fireground_contracts.catalog import FACTS
from fireground_contracts.facts import Fact
from fireground_contracts.models import InputModel
from fireground_contracts.names import suggestion
from fireground_contracts.subjects.notifications import Notification
from fireground_contracts.subjects.region import RegionFact
from fireground_contracts.subjects.review import TaskSettled
from fireground_contracts.subjects.tasks import ALERT_KINDS, TaskLapsed, TaskOpened, TimerFact
from fireground_files.model_errors import WrongAt

from .conditions import CIRCUMSTANCES, COMPARISONS, listed, possible_values, why_never_true

STORED = "stored"
"""The validation context of a stored profile, which was checked by the version that stored it."""


def event_types() -> list[str]:
    """List the event types that a rule can listen for."""
    unheard = (TaskOpened, TaskLapsed, TaskSettled, TimerFact, Notification, RegionFact)
    return [name for name, fact in FACTS.items() if not issubclass(fact, unheard)]


class Part(InputModel):
    """A part of a profile. Unlike in a report, null is a value here: it turns a setting off."""

    model_config = ConfigDict(serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        """Replace the validator of the same name in `InputModel`, which drops every null."""
        return data


class Trigger(Part):
    when: Annotated[list[str], Field(min_length=1), BeforeValidator(listed, json_schema_input_type=str | list[str])]
    """An event type, or a list of them."""
    conditions: dict[str, Any] = Field(default_factory=dict, alias="if")
    """Fields of the event, or circumstances, and the value that each must have. A list means any of these.
    There are also `{at_least: 2}`, `{below: 2}`, `{not: VALUE}` and `{all: [VALUES]}`."""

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
            if cause := why_never_true(wanted, set(ALERT_KINDS) if is_alert_kind else possible_values(known[field])):
                raise WrongAt(cause, "if", field)
        return self

    def _can_test(self, fact: type[Fact]) -> bool:
        """Whether this version understands every condition. A trigger with one that it does not hears nothing."""
        fields = {*CIRCUMSTANCES, *(field for name in self.when for field in FACTS.get(name, fact).model_fields)}
        comparisons = {word for wanted in self.conditions.values() if isinstance(wanted, dict) for word in wanted}
        return self.conditions.keys() <= fields and comparisons <= {*COMPARISONS}


def _as_triggers(value: Any) -> Any:
    return [{"when": item} if isinstance(item, str) else item for item in listed(value) if item is not None]


Triggers = Annotated[
    list[Trigger], BeforeValidator(_as_triggers, json_schema_input_type=str | Trigger | list[str | Trigger] | None)
]
