"""Scenario files: timed reports, and what is expected of them."""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fireground_accountability.analysis.scores import Result
from fireground_accountability.domain.board_models import Board
from fireground_contracts.catalog import FACTS, REPORTS
from fireground_contracts.facts import Mode
from fireground_contracts.fields import AsKeyword, Keyword, Label, Line, Moment, Slug, TimeZone
from fireground_contracts.models import InputModel
from fireground_contracts.names import qualify, suggestion
from fireground_contracts.subjects.incidents import OpenIncident
from fireground_files.model_errors import WrongAt
from fireground_files.yaml_source import Notice, Source, SourceError
from fireground_sop import library
from fireground_sop.language.durations import Offset, spell
from fireground_sop.language.profile import Profile

from ..terminal import warn

DEMO = Path(__file__).with_name("demo.yaml")
LONGEST = timedelta(days=31)
MOST_STEPS = 10_000


def _one_of(known: Any, what: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            raise ValueError(f"{name} is not {what}{suggestion(name, known)}")
        return name

    return AfterValidator(check)


class Step(InputModel):
    at: Offset
    occurred: Offset | None = None
    id: Line | None = None
    type: Annotated[str, _one_of(REPORTS, "a report")]
    data: Any = None


class Expectation(InputModel):
    type: Annotated[str, _one_of(FACTS, "an event")] | None = None
    refused: (
        Literal["invalid", "ambiguous", "mayday_open", "people_inside", "id_reused", "unknown", "forbidden"] | None
    ) = None
    board: dict[Annotated[str, _one_of(Board.model_fields, "on the board")], Any] | None = None
    data: dict[str, Any] | None = None
    source: Literal["accountability", "dispatch", "notifier"] | None = None
    mode: Mode | None = None
    at: Offset | None = None
    count: Annotated[int, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if sum(1 for kind in (self.type, self.refused, self.board) if kind) != 1:
            raise ValueError("give one of type, refused and board")
        fields = FACTS[self.type].model_fields if self.type else {}
        for name in self.data or ():
            if name not in fields:
                raise WrongAt(f"{self.type or 'this'} has no {name}{suggestion(name, fields)}", "data", name)
        return self


class Score(InputModel):
    """What the analysis must say: how many required duties were `missed`, or the `outcome` of one rule's tasks."""

    missed: Annotated[int, Field(ge=0)] | None = None
    rule: Keyword | None = None
    outcome: Annotated[Result, AsKeyword] | None = None
    count: Annotated[int, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.model_fields_set not in ({"missed"}, {"rule", "outcome"}, {"rule", "outcome", "count"}):
            raise ValueError("give either missed, or rule and outcome")
        return self


class Scenario(InputModel):
    title: Line = "A scenario"
    profile: Line
    agency: Slug = "metro"
    timezone: TimeZone = "UTC"
    channels: list[Label] = Field(default_factory=list)
    start: Moment = datetime(2026, 1, 1, tzinfo=UTC)
    incident: OpenIncident = Field(default_factory=OpenIncident)
    steps: Annotated[list[Step], Field(max_length=MOST_STEPS)]
    until: Offset | None = None
    expect: list[Expectation] = Field(default_factory=list)
    scores: list[Score] = Field(default_factory=list)

    @model_validator(mode="after")
    def _is_short_enough(self) -> Self:
        times = [(("steps", index, "at"), step.at) for index, step in enumerate(self.steps)]
        for place, time in [*times, (("until",), self.until)]:
            if time and time > LONGEST:
                raise WrongAt(f"a scenario lasts {spell(LONGEST)} at most", *place)
        return self

    @property
    def incident_id(self) -> str:
        return qualify(self.incident.id or "1", self.agency)

    def in_order(self) -> list[Step]:
        return sorted(self.steps, key=lambda step: step.at)


def read_scenario(path: Path, strict: bool = False) -> tuple[Scenario, Source]:
    """Read a scenario, and print a warning for each text that YAML may have cut or bent."""
    source = Source.read(path)
    _warn_or_refuse(source.notices, strict)
    return source.validate(Scenario, source.data), source


def profile_of(scenario: Scenario, source: Source, instead: str | None = None, strict: bool = False) -> Profile:
    """Find the scenario's profile, or the one given `instead`, and print its warnings."""
    folder = Path(source.name).parent
    try:
        is_beside_it = not instead and (folder / scenario.profile).exists()
        profile, warnings = library.check(instead or scenario.profile, folder if is_beside_it else Path())
    except (SourceError, ValueError, OSError) as error:
        raise SourceError(str(error)) if instead else source.error(["profile"], str(error)) from None
    _warn_or_refuse(warnings, strict)
    return profile


def _warn_or_refuse(warnings: list[Notice], strict: bool) -> None:
    if warnings and strict:
        raise SourceError("\n".join(map(str, warnings)))
    for warning in warnings:
        warn(warning)
