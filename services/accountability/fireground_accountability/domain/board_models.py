"""The form in which the API serves an incident's board."""

from datetime import datetime
from typing import Any, Literal

from pydantic import Field

from fireground_contracts.facts import Mode
from fireground_contracts.models import OutputModel
from fireground_contracts.subjects.incidents import Pin
from fireground_contracts.subjects.maydays import Cause, Ending, Injury, LastKnown, MaydayTrigger
from fireground_contracts.subjects.tasks import AlertFact, Level, Owner


class BoardMember(OutputModel):
    id: str | None
    name: str | None
    unit: str | None
    role: str | None = None
    radio: str | None = None
    air_psi: int | None = None
    inside_since: datetime | None = None
    """When this person went in, with whichever crew. Someone in trouble stays inside when their crew comes out."""
    due_out_at: datetime | None = None
    cylinders: int = 0
    rehab_seconds: int = 0
    """The length of this person's stays in rehab that are over."""
    rehab_since: datetime | None = None
    in_doubt: bool = False
    last_heard_at: datetime | None = None
    """When this person's radio last transmitted, if a recorder feeds the incident. It is no sign of safety."""
    last_heard_on: str | None = None
    """The channel of that transmission."""


class BoardDoubt(OutputModel):
    """A crew that counted short or did not answer. Any of these people could be concerned."""

    unit: str
    why: Literal["short_count", "no_answer"]
    since: datetime
    lacking: int
    members: list[str]
    unnamed: int
    inside_since: datetime | None


class BoardZone(OutputModel):
    division: str
    text: str | None
    closed_at: datetime


class BoardUnit(OutputModel):
    unit: str
    kind: str | None
    count: int
    """The size of the crew, or zero if nobody has said."""
    members: list[BoardMember]
    assignment: str | None
    division: str | None
    location: str | None
    depth_ft: float | None
    channel: str | None
    hazard_zone: bool
    inside_since: datetime | None
    checked_in: bool
    rescuing: list[int] | None
    """For a deployed RIT, the maydays that it serves."""
    rescue_status: str | None
    due_out_at: datetime | None = None
    """When the first of the crew must be out: as command has set it, or else by their own rate of use."""
    cylinders: int = 0
    rehab_seconds: int = 0
    rehab_since: datetime | None = None


class BoardMayday(OutputModel):
    incident: str
    mayday: int
    status: Literal["declared", "acknowledged", "terminated"]
    mode: Mode
    """A drill's mayday that was overtaken by a real one is `terminated`, with no outcome."""
    trigger: MaydayTrigger
    unit: str | None
    member: str | None
    name: str | None
    candidates: list[str]
    reporting_unit: str | None
    reported_by: str | None
    location: str | None
    last_known: LastKnown
    assignment: str | None
    air_psi: int | None
    needs: str | None
    cause: Cause | None
    text: str | None
    channel: str | None
    unparsed: dict[str, Any]
    declared_at: datetime
    acknowledged_at: datetime | None
    rit_at: datetime | None
    ended_at: datetime | None
    outcome: Ending | None
    injury: Injury | None
    called_again_at: datetime | None = None
    """When the person called again after the acknowledgement, until command acknowledges that call too."""
    inside_since: datetime | None = None
    moved_from: str | None = None


class BoardTask(OutputModel):
    number: int
    task: str
    owner: Owner
    level: Level
    text: str
    section: str | None
    mayday: int | None
    activation: int | None
    opened_at: datetime
    due_at: datetime
    due_is_default: bool
    """The SOP states no time, so `due_at` is no deadline."""
    role: str | None
    """The officer or crew whose duty it is, if that is not the owner."""
    unit: str | None


class BoardAlert(AlertFact):
    owner: Owner
    raised_at: datetime


class BoardPar(OutputModel):
    par: int
    started_at: datetime
    expected: list[str]
    awaited: list[str]
    missed_calls: dict[str, int]


class BoardParResult(OutputModel):
    par: int
    completed_at: datetime
    all_accounted: bool
    unanswered: list[str]
    still_inside: list[str] = Field(default_factory=list)
    """If the PAR ended during an evacuation, the units that had someone inside."""


class BoardButton(OutputModel):
    incident: str
    activation: int
    radio: str | None
    unit: str | None
    member: str | None
    name: str | None
    channel: str | None
    pressed_at: datetime
    unit_reached: bool | None
    command_reached: bool | None


class Dispatched(OutputModel):
    id: str
    type: str
    occurred_at: datetime
    data: dict[str, Any]
    transmitted_at: datetime | None = None
    """For a broadcast, when the dispatcher marked its words as transmitted."""


class BoardRequest(OutputModel):
    """An alarm or resources that dispatch has asked a CAD for. One that was withdrawn is not listed."""

    id: str
    """The id of the event that asked."""
    asked_at: datetime
    agency: str
    """The agency whose CAD is to send the units."""
    mayday: int | None
    text: str
    """What was asked, in words: `alarm 2`, or `2 engine, 1 ambulance`."""
    alarm: int | None
    asked: dict[str, int]
    """How many units of each kind were asked for. It is empty for an alarm."""
    lacking: dict[str, int]
    """The part of `asked` that no unit has been sent for."""
    sent: list[str]
    """The units that were dispatched in answer, including those that have arrived."""
    arrived: list[str]
    status: Literal["asked", "sent", "arrived"]
    """`sent` from the first unit, and `arrived` once nothing is lacking and every unit has arrived."""


class SilentFeed(OutputModel):
    """A CAD that has sent no snapshot for longer than its agency allows. The board may lack units."""

    agency: str
    last_heard_at: datetime | None


class Board(OutputModel):
    incident: str
    status: Literal["open", "closed"]
    mode: Mode
    type: str | None
    address: str | None
    latitude: float | None
    longitude: float | None
    unplaced: bool
    agencies: list[str]
    profile: Pin | None
    opened_at: datetime | None
    closed_at: datetime | None
    alarm: int
    channel: str | None
    assigned_channel: str | None
    evacuation_at: datetime | None
    personnel: int
    """People on scene, and anyone who is missing or in a mayday."""
    roles: dict[str, str]
    units: list[BoardUnit]
    responding: list[BoardUnit]
    members: list[BoardMember]
    """The people who are on none of the crews: those who came alone, and those in trouble whose crew has left."""
    missing: list[BoardMember]
    doubts: list[BoardDoubt]
    closed_zones: list[BoardZone]
    defensive_at: datetime | None
    working_channel: str | None
    """The channel that operations use now."""
    maydays: list[BoardMayday]
    par: BoardPar | None
    last_par: BoardParResult | None
    last_par_at: datetime | None
    """When the latest PAR started."""
    next_par_at: datetime | None
    tasks: list[BoardTask]
    alerts: list[BoardAlert]
    buttons: list[BoardButton]
    """The emergency buttons that are not resolved."""
    dispatched: list[Dispatched]
    """The last 50 channels, alarms, resources and broadcasts from dispatch."""
    requests: list[BoardRequest] = Field(default_factory=list)
    """The requests for alarms and resources, oldest first."""
    silent_feeds: list[SilentFeed] = Field(default_factory=list)
    unplaced_maydays: list[BoardMayday] = Field(default_factory=list)
    """Open maydays at other incidents: the agency's that found no incident, and those of units that are here."""
    unplaced_buttons: list[BoardButton] = Field(default_factory=list)
    """Unresolved buttons at other incidents, chosen in the same way."""
    as_of: datetime | None = None
    stalled: list[str] = Field(default_factory=list)
    """What is not running or has fallen behind. While this is not empty, the board may lack alerts and tasks."""
