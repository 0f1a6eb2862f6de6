"""The analysis of one incident: the one model that JSON, HTML and PDF all show."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from fireground_contracts.facts import Mode
from fireground_contracts.models import OutputModel
from fireground_contracts.subjects.incidents import Pin
from fireground_contracts.subjects.maydays import LastKnown
from fireground_contracts.subjects.review import Action, CorrectionMade, NoteAdded
from fireground_contracts.subjects.tasks import Owner

from .figures import MaydayFigures, ParFigures
from .scores import Obligation, Result

Posture = Literal["outside", "standing_by", "inside", "rescue"]


class Position(OutputModel):
    unit: str
    count: int
    members: list[str]
    roles: list[str]
    assignment: str | None
    division: str | None
    location: str | None
    channel: str | None
    seconds_inside: float | None
    """How long the crew had been inside without a break. Null outside the hazard zone."""


class AnalysedMayday(MaydayFigures):
    member: str | None
    name: str | None
    candidates: list[str]
    reported_by: str | None
    location: str | None
    last_known: LastKnown
    air_psi: int | None
    needs: str | None
    channel: str | None
    rits: list[str]
    located_with: list[int]
    """Other maydays that the same `located` report could have meant."""
    personnel: int
    positions: list[Position]
    """Who was where when the mayday was called."""
    alone: list[str]
    """Members on scene with no unit."""


class AnalysedPar(ParFigures):
    seconds_since_last: float | None
    """From the start of the PAR before, or else from the first entry."""
    during_mayday: bool
    """A mayday was open when the PAR ended, so it could not account for everyone."""
    missed_calls: dict[str, int]
    discrepancies: dict[str, str]


class Stint(OutputModel):
    posture: Posture
    start: datetime
    end: datetime


class CrewTime(OutputModel):
    unit: str
    kind: str | None
    count: int
    arrived_at: datetime
    left_at: datetime | None
    entries: int
    seconds_inside: float
    longest_seconds_inside: float
    never_reported_out: bool
    """Its last stay inside is counted up to the end of the record."""
    stints: list[Stint]


class Place(OutputModel):
    """Where one person was for a time."""

    start: datetime
    end: datetime
    unit: str | None
    assignment: str | None
    division: str | None
    location: str | None
    inside: bool


class PersonTime(OutputModel):
    """One listed member's incident. People who were only counted are in their crew's figures."""

    member: str
    name: str | None
    role: str | None
    arrived_at: datetime
    left_at: datetime | None
    entries: int
    seconds_inside: float
    never_reported_out: bool
    places: list[Place]


class Officer(OutputModel):
    role: str
    unit: str
    names: list[str]
    """The unit's listed members when it took the role."""
    start: datetime
    end: datetime | None
    """When another unit took the role, or this one left."""


class Withdrawal(OutputModel):
    unit: str
    seconds_to_out: float | None
    """From the order until the last of the unit's people was logged as out. Null if someone never was."""


class Evacuation(OutputModel):
    ordered_at: datetime
    text: str | None
    ended_at: datetime | None
    inside: list[Withdrawal]
    """The units that had someone inside at the order."""


class ChannelMove(OutputModel):
    at: datetime
    to: str
    units: list[str]


class Heard(OutputModel):
    """A transmission of someone at the incident."""

    at: datetime
    channel: str
    unit: str | None
    member: str | None


class AnalysedAlert(OutputModel):
    kind: str
    text: str
    raised_at: datetime
    seconds_to_clear: float | None


class Signed(OutputModel):
    recorded_at: datetime
    actor: str
    ref: str | None
    """The timeline entry that it is about."""


class AnalysedNote(NoteAdded, Signed):
    in_error: bool


class AnalysedCorrection(CorrectionMade, Signed):
    superseded: bool


class AnalysedReview(OutputModel):
    status: Literal["not_required", "required", "completed"]
    reasons: list[str]
    author: str | None = None
    completed_at: datetime | None = None
    findings: str | None = None
    actions: list[Action] = Field(default_factory=list)


class Entry(OutputModel):
    id: str
    ref: str
    """Its source's initial and its `seq`, such as `A17`."""
    type: str
    mode: Mode
    at: datetime
    """The event's time, as corrected."""
    was: datetime | None
    """Its own `occurred_at`, if that is another time."""
    in_error: bool
    actor: str
    text: str


class Conduct(OutputModel):
    """An ongoing duty, which is never scored."""

    owner: Owner
    role: str | None
    task: str
    section: str | None
    text: str
    opened_at: datetime


class Summary(OutputModel):
    units: int
    most_personnel: int
    maydays: int
    """This leaves out duplicates, and maydays that moved to another incident."""
    shall: dict[Result, int]
    """How the obligations came out, leaving out each `consider`."""
    longest_seconds_without_par: float | None
    """With someone inside throughout."""
    par_every_seconds: float | None
    """The profile's interval."""
    acknowledge_within_seconds: float
    """How long the profile lets a mayday go unanswered before an alert."""


class Analysis(OutputModel):
    incident: str
    agency_name: str
    timezone: str
    """Every time here has this zone's offset."""
    profile: Pin
    procedure: str
    mode: Mode
    began_as_drill: bool
    status: Literal["open", "closed"]
    type: str | None
    address: str | None
    agencies: list[str]
    alarm: int
    opened_at: datetime
    closed_at: datetime | None
    ends_at: datetime
    """The last thing that happened on the fireground."""
    summary: Summary
    maydays: list[AnalysedMayday]
    obligations: list[Obligation]
    questions: list[Obligation]
    """The obligations that are `unrecorded`. A reviewer answers each with a settlement."""
    conduct: list[Conduct]
    pars: list[AnalysedPar]
    crews: list[CrewTime]
    people: list[PersonTime]
    officers: list[Officer]
    """Who held command and each other role, in order."""
    evacuations: list[Evacuation]
    channel_moves: list[ChannelMove]
    transmissions: list[Heard]
    alerts: list[AnalysedAlert]
    notes: list[AnalysedNote]
    corrections: list[AnalysedCorrection]
    review: AnalysedReview
    timeline: list[Entry]
