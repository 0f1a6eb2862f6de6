"""An agency's mayday procedure, as data."""

import hashlib
from datetime import timedelta
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from fireground_contracts.fields import Keyword, Line, Slug
from fireground_contracts.subjects.incidents import Pin

from .durations import Duration
from .links import check_links
from .rule import Rule
from .triggers import STORED, Part

RuleName = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,62}$")]


class Mnemonic(Part):
    name: Line
    items: list[Line]
    section: Line | None = None


class Prompt(Part):
    text: Line
    section: Line | None = None


class Timers(Part):
    """Most timers are named after the alert that they raise. Null turns a timer off, where that is safe."""

    mayday_unacknowledged: Duration = timedelta(seconds=10)
    button_unresolved: Duration = timedelta(seconds=30)
    par_overdue: Duration = timedelta(minutes=2)
    still_inside: Duration = timedelta(minutes=2)
    work_cycle: Duration | None = timedelta(minutes=20)
    rit_report_due: Duration | None = None
    inside_without_rit: Duration | None = timedelta(minutes=5)
    """How long a crew may be inside while no RIT stands by."""
    no_command: Duration | None = timedelta(minutes=5)
    """How long someone may be inside before command has been named."""
    defensive: Duration = timedelta(minutes=2)
    """How long after the benchmark `defensive` a crew may still be inside."""
    rehab: Duration | None = None
    """The least time that a person spends in rehab."""
    unanswered_request: Duration = timedelta(minutes=3)
    """How long a CAD that feeds the incident may leave a request for resources unanswered."""
    task_due: Duration = timedelta(minutes=2)
    """A task with no `due` is not needed if its subject ends sooner than this. It is never late."""
    late_mayday: Duration = timedelta(minutes=5)
    """A mayday that arrives later than this gets no automatic alarm or resources."""


class Limits(Part):
    low_air_percent: Annotated[float, Field(gt=0, le=100)] = 100 / 3
    depth_ft: Annotated[int, Field(ge=1, le=100_000)] | None = 150
    par_calls: Annotated[int, Field(ge=1, le=10)] = 2
    """Missed calls that raise `par_unanswered`."""
    rit_size: Annotated[int, Field(ge=1, le=100)] = 2
    """The fewest people that count as a RIT, where the crew's size is known."""
    on_deck_is_rit: bool = False
    """Whether a crew that is `on_deck` counts as a RIT standing by."""
    cylinders: Annotated[int, Field(ge=1, le=100)] | None = None
    """How many cylinders a person may use before rehab is due. Null means no limit."""


class Assignments(Part):
    """The agency's own words for assignments, besides those that the software knows."""

    outside: list[Keyword] = Field(default_factory=list, max_length=100)
    """Assignments that are outside the hazard zone."""
    rit: list[Keyword] = Field(default_factory=list, max_length=100)
    """Assignments that mean the RIT."""


class Par(Part):
    every: Duration | None = timedelta(minutes=20)
    after: list[Keyword] = Field(
        default=["mayday_ended", "evacuation", "defensive", "collapse", "flashover", "under_control"]
    )
    """What makes a PAR due at once: `mayday_declared`, `mayday_ended`, `evacuation`, or any benchmark."""
    covers: Literal["scene", "hazard_zone"] = "scene"


class Channels(Part):
    """Who stays on the mayday's channel, besides its unit, its caller, the RITs and the rescue group."""

    who_moves: Literal["others", "nobody"] = "others"
    officers_who_stay: list[Keyword] = Field(default_factory=list)
    """Roles, as they were held when the operation began, or first given before a RIT went in."""
    command_moves_if: list[Keyword] = Field(default_factory=list)
    """Command goes with the others if someone in one of these roles stays. Empty: command stays."""


class Cisd(Part):
    always: bool = False
    """Recommend it even for a mayday that was cancelled, with no injury and no RIT."""
    defusing_within: Duration = timedelta(hours=12)
    debriefing_from: Duration = timedelta(days=1)
    debriefing_by: Duration = timedelta(days=10)


class Profile(Part):
    format: Literal[1] = 1
    name: Slug
    title: Line
    mnemonic: Mnemonic
    conditions: list[Prompt] = Field(default_factory=list, max_length=100)
    """When a firefighter must call a mayday."""
    prompts: list[Prompt] = Field(default_factory=list, max_length=100)
    """What to read out to someone in trouble."""
    signals: dict[Keyword, Line] = Field(default_factory=dict, max_length=100)
    """The agency's own signals, each with what it means. Rules hear them as `signal.given`."""
    fire_types: Annotated[list[Keyword], Field(max_length=200)] | None = None
    """The incident types at which `inside_without_rit` and `no_command` sound after their time.
    Null means fires, and incidents with no type."""
    assignments: Assignments = Field(default_factory=Assignments)
    timers: Timers = Field(default_factory=Timers)
    limits: Limits = Field(default_factory=Limits)
    par: Par = Field(default_factory=Par)
    channels: Channels = Field(default_factory=Channels)
    cisd: Cisd = Field(default_factory=Cisd)
    rules: dict[RuleName, Rule] = Field(max_length=200)
    """The rules by name. They act in this order."""

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        if info.context != STORED:
            check_links(self.rules)
        return self

    @cached_property
    def document(self) -> str:
        """The profile as JSON, with every default spelt out so that a later default changes no stored profile."""
        return self.model_dump_json()

    @cached_property
    def pin(self) -> Pin:
        return Pin(name=self.name, version=hashlib.sha256(self.document.encode()).hexdigest()[:12])

    def rules_on(self, service: str, types: tuple[str, ...]) -> list[tuple[str, Rule]]:
        if (service, types) not in self._index:
            self._index[service, types] = [
                (name, rule) for name, rule in self.rules.items() if rule.service == service and {*types} & {*rule.when}
            ]
        return self._index[service, types]

    def mentioned(self, service: str) -> frozenset[str]:
        """Return every event type that starts, stops or fulfils something in this service."""
        return self._mentioned.get(service, frozenset())

    @cached_property
    def shown_by_types(self) -> frozenset[str]:
        """Every event type that some rule's `shown_by` names."""
        return frozenset(name for rule in self.rules.values() for trigger in rule.shown_by for name in trigger.when)

    @cached_property
    def _index(self) -> dict[tuple[str, tuple[str, ...]], list[tuple[str, Rule]]]:
        return {}

    @cached_property
    def _mentioned(self) -> dict[str, frozenset[str]]:
        mentioned: dict[str, frozenset[str]] = {}
        for rule in self.rules.values():
            types = {name for trigger in (rule, *rule.evidence, *rule.until) for name in trigger.when}
            mentioned[rule.service] = mentioned.get(rule.service, frozenset()) | types
        return mentioned
