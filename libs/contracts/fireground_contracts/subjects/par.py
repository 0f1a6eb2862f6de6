"""The personnel accountability report (PAR), which is a roll call of the crews."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..facts import Fact
from ..fields import Count, Id, Line, Number, SkipBlanks
from ..reports import COMMAND, CREW, Report
from ..wording import Names, only_if


class StartPar(Report):
    event_type = "par.started"
    roles = COMMAND


class AnswerPar(Report):
    event_type = "par.reported"
    roles = COMMAND + CREW

    par: Number | None = None
    """The number of the PAR that is answered. If this is left out, it is the open one."""
    unit: Id | None = None
    member: Id | None = None
    division: Line | None = None
    count: Count | None = None
    """If this is left out, the answer claims everyone."""
    missing: Annotated[list[Id], SkipBlanks] = Field(default_factory=list, max_length=200)
    out: bool = False
    """The crew is out of the hazard zone. Anyone whom the answer does not account for stays inside."""

    @model_validator(mode="after")
    def _names_who_answers(self) -> Self:
        if not (self.unit or self.member or self.division):
            raise ValueError("give unit, member or division")
        return self


class ReportSilence(Report):
    event_type = "par.unanswered"
    roles = COMMAND

    unit: Id


class ParStarted(Fact):
    """A roll call begins."""

    event_type = "par.started"

    par: int
    expected: list[str]
    """The units that must answer, followed by the members who have no unit."""
    members: list[str] = Field(default_factory=list)
    """The members in `expected`. They are listed again because a unit and a member can have the same ID."""

    def sentence(self, names: Names) -> str:
        return f"PAR {self.par} starts, for {names.all(self.expected)}"


class ParReported(Fact):
    """A unit, a member or a division answers."""

    event_type = "par.reported"

    par: int | None = None
    unit: str | None = None
    member: str | None = None
    division: str | None = None
    count: int | None = None
    missing: list[str]
    answers_for: list[str]
    discrepancies: dict[str, str]
    """For each unit, why the answer does not agree with the board."""
    short: bool
    """The count is lower than the board's."""
    short_by: int | None = None
    """By how many people the count is lower, not counting those who are named as missing."""
    out: bool = False

    def units(self) -> list[str]:
        """List the units that the answer is for. There are none if one member answers for themselves."""
        return [] if self.member and not self.unit else self.answers_for

    def sentence(self, names: Names) -> str:
        caller = names.one(self.unit or self.member) or f"Division {self.division}"
        count = only_if(self.count is not None, f" with {self.count}") + only_if(self.out, ", and is out")
        return f"{caller} answers the PAR{count}" + only_if(self.missing, f"; missing: {names.all(self.missing)}")


class ParUnanswered(Fact):
    """A unit was called once, and did not answer."""

    event_type = "par.unanswered"

    par: int | None = None
    unit: str
    attempt: int

    def sentence(self, names: Names) -> str:
        return f"{names.one(self.unit)} does not answer call {self.attempt}"


class ParCompleted(Fact):
    """No unit is awaited any more, or a new PAR has begun."""

    event_type = "par.completed"

    par: int
    started_at: datetime
    all_accounted: bool
    unanswered: list[str]
    superseded: bool = False
    still_inside: list[str] = Field(default_factory=list)
    """During an evacuation, the units that have someone inside. `all_accounted` does not depend on this."""

    def sentence(self, names: Names) -> str:
        result = "all accounted for" if self.all_accounted else "NOT all accounted for"
        silent = only_if(self.unanswered, f"; no answer from {names.all(self.unanswered)}")
        inside = only_if(self.still_inside, f"; STILL INSIDE: {names.all(self.still_inside)}")
        return f"PAR {self.par} {'is replaced' if self.superseded else 'is complete'}: {result}{silent}{inside}"
