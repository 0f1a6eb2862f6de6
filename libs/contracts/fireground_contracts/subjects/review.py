"""What follows an incident: notes, corrections, the review, and the recommendation of stress debriefing (CISD)."""

from datetime import date, datetime
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from ..facts import Fact
from ..fields import AsKeyword, Keyword, Line, Moment, Number, Prose
from ..models import InputModel, OutputModel
from ..reports import Report
from ..wording import Names, as_words
from .tasks import Owner


class SignedReport(Report):
    model_config = ConfigDict(str_strip_whitespace=True)
    roles = ("cad", "command", "analyst")

    author: Annotated[Line, Field(min_length=1)]


class AboutEvent(SignedReport):
    event: Line | None = None
    """The id of the event. Instead, you can give `seq` or `type`."""
    seq: Number | None = None
    source: Literal["accountability", "dispatch", "notifier"] = "accountability"
    """The service that `seq` belongs to."""
    type: Keyword | None = None
    nth: Number | None = None
    """Which of several events of that type is meant, counted from 1 by their recorded times."""

    @property
    def names_an_event(self) -> bool:
        return bool(self.event or self.seq or self.type or self.nth)


class AddNote(AboutEvent):
    event_type = "note.added"

    text: Annotated[Prose, Field(min_length=1)]
    reason: Prose | None = None


class MakeCorrection(AboutEvent):
    event_type = "correction.made"

    reason: Annotated[Prose, Field(min_length=1)]
    time: Moment | None = None
    """When the event really happened."""
    in_error: bool = False
    """The event did not happen."""

    @model_validator(mode="after")
    def _corrects_one_thing(self) -> Self:
        if not (self.event or self.seq or self.type):
            raise ValueError("give event, seq or type")
        if bool(self.time) == self.in_error:
            raise ValueError("give either time or in_error")
        return self


Settlement = Literal["done", "not_done", "not_needed"]


class SettleTask(SignedReport):
    event_type = "task.settled"

    owner: Annotated[Owner, AsKeyword] = "command"
    number: Number
    """The task's number, as the analysis's `obligations` give it."""
    result: Annotated[Settlement, AsKeyword]
    time: Moment | None = None
    """When the duty was done. It is required with `done`, and not allowed otherwise."""
    source: Annotated[Prose, Field(min_length=1)]
    """How the reviewer knows, such as the radio recording or an officer's account."""

    @model_validator(mode="after")
    def _has_a_time_if_done(self) -> Self:
        if bool(self.time) != (self.result == "done"):
            raise ValueError("give time if the result is done, and only then")
        return self


class ReviewAction(InputModel):
    text: Annotated[Prose, Field(min_length=1)]
    owner: Line | None = None
    due: date | None = None


class CompleteReview(SignedReport):
    event_type = "review.completed"

    findings: Annotated[Prose, Field(min_length=1)]
    actions: Annotated[list[ReviewAction], Field(max_length=100)]
    """Give an empty list if the review calls for no action."""


class NoteAdded(Fact):
    """Someone adds a remark for the analysis."""

    event_type = "note.added"

    author: str
    text: str
    reason: str | None = None
    event: str | None = None
    """The id of the event that the note is about."""

    def sentence(self, names: Names) -> str:
        return f"Note by {self.author}: {self.text}"


class CorrectionMade(Fact):
    """An event has another time, or was entered in error. The event itself and the board stay as they are."""

    event_type = "correction.made"

    author: str
    reason: str
    event: str
    type: str
    was: datetime
    """The corrected event's own `occurred_at`."""
    time: datetime | None = None
    in_error: bool = False

    def sentence(self, names: Names) -> str:
        change = "was entered in error" if self.in_error else "has another time"
        return f"Correction by {self.author}: “{as_words(self.type.replace('.', '_'))}” {change}. {self.reason}"


class TaskSettled(Fact):
    """A reviewer says whether a duty was done. The latest settlement decides its score."""

    event_type = "task.settled"

    author: str
    owner: Owner
    number: int
    task: str
    result: Settlement
    time: datetime | None = None
    source: str

    def sentence(self, names: Names) -> str:
        return f"{self.author} finds “{as_words(self.task)}” {as_words(self.result)}. Source: {self.source}"


class ReviewRequired(Fact):
    """The incident needs a post-incident analysis."""

    event_type = "review.required"

    reasons: list[str]

    def sentence(self, names: Names) -> str:
        return f"A review is required: {', '.join(self.reasons)}"


class Action(OutputModel):
    text: str
    owner: str | None = None
    due: date | None = None


class ReviewCompleted(Fact):
    """The review says what it found, and what will be done."""

    event_type = "review.completed"

    author: str
    findings: str
    actions: list[Action]

    def sentence(self, names: Names) -> str:
        return f"{self.author} completes the review"


class CisdRecommended(Fact):
    """Support should be offered. The event names nobody."""

    event_type = "cisd.recommended"

    priority: Literal["routine", "urgent"]
    reasons: list[str]

    def sentence(self, names: Names) -> str:
        return f"CISD is recommended ({self.priority}): {', '.join(self.reasons)}"
