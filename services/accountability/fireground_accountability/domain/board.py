"""The board: what command would have in front of them."""

from datetime import datetime
from typing import Any, Literal

from pydantic import Field

from fireground_contracts.events import Event
from fireground_contracts.facts import Mode
from fireground_contracts.models import OutputModel
from fireground_contracts.subjects.dispatch import BroadcastRequested
from fireground_contracts.subjects.incidents import Pin
from fireground_contracts.subjects.maydays import Cause, Injury, LastKnown, MaydayTrigger, Outcome
from fireground_contracts.subjects.tasks import AlertFact, Level, Owner
from fireground_scene.scene import Crew, Person, Someone
from fireground_sop.engine.texts import current_text
from fireground_sop.engine.work import OpenWork

from .par import awaited, next_par_at
from .state import Incident, Mayday


class BoardMember(OutputModel):
    id: str | None
    name: str | None
    unit: str | None
    role: str | None = None
    radio: str | None = None
    air_psi: int | None = None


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
    outcome: Outcome | None
    injury: Injury | None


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


class BoardButton(OutputModel):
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
    unplaced_maydays: list[BoardMayday] = Field(default_factory=list)
    """The agency's open maydays that found no incident."""
    as_of: datetime | None = None
    stalled: list[str] = Field(default_factory=list)
    """What is not running or has fallen behind. While this is not empty, the board may lack alerts and tasks."""


def board_of(incident: Incident) -> Board:
    opening, last = incident.opening, incident.last_par
    work: dict[Owner, OpenWork] = {"command": incident.open_work, "dispatch": incident.dispatch_work}
    return Board(
        incident=incident.id,
        status="closed" if incident.closed_at else "open",
        mode=incident.mode,
        type=opening.type if opening else None,
        address=opening.address if opening else None,
        latitude=opening.latitude if opening else None,
        longitude=opening.longitude if opening else None,
        unplaced=opening.unplaced if opening else True,
        agencies=sorted(incident.agencies),
        profile=incident.pin,
        opened_at=incident.opened_at,
        closed_at=incident.closed_at,
        alarm=incident.alarm,
        channel=incident.channel,
        assigned_channel=incident.assigned_channel,
        evacuation_at=incident.evacuation_at,
        personnel=incident.personnel,
        roles=dict(incident.roles),
        units=[_unit(incident, crew) for crew in incident.on_scene()],
        responding=[_unit(incident, crew) for crew in incident.crews.values() if crew.status == "responding"],
        members=[
            *(_member(incident, person) for person in incident.alone()),
            *map(_someone, incident.uncounted_in_trouble()),
        ],
        missing=[_someone(someone) for someone in incident.missing],
        maydays=[mayday_of(incident, mayday) for mayday in incident.maydays.values()],
        par=_par(incident),
        last_par=last and BoardParResult(**vars(last[0]), completed_at=last[1]),
        last_par_at=incident.last_par_at,
        next_par_at=next_par_at(incident) if incident.pin and incident.timers_run else None,
        tasks=[
            BoardTask(**vars(task) | {"text": current_text(incident, task)}, opened_at=at)
            for open_work in work.values()
            for task, at in open_work.tasks.values()
        ],
        alerts=[
            BoardAlert(**vars(alert) | {"text": current_text(incident, alert)}, owner=owner, raised_at=at)
            for owner, open_work in work.items()
            for alert, at in open_work.alerts.values()
        ],
        buttons=[
            BoardButton(**vars(one.press), **vars(one)) for one in incident.activations.values() if not one.result
        ],
        dispatched=[_dispatched(incident, event) for event in incident.dispatched[-50:]],
    )


def mayday_of(incident: Incident, mayday: Mayday) -> BoardMayday:
    status = "terminated" if mayday.ended_at else "acknowledged" if mayday.acknowledged_at else "declared"
    added = {"incident": incident.id, "status": status, "channel": mayday.known.mayday_channel}
    return BoardMayday(**vars(mayday.known) | vars(mayday) | added)


def _dispatched(incident: Incident, event: Event) -> Dispatched:
    data = event.fact.model_dump()
    if isinstance(event.fact, BroadcastRequested):
        data["text"] = current_text(incident, event.fact)
    return Dispatched(id=event.id, type=event.type, occurred_at=event.occurred_at, data=data)


def _unit(incident: Incident, crew: Crew) -> BoardUnit:
    return BoardUnit(
        **vars(crew) | {"members": [_member(incident, incident.people[member]) for member in crew.members]},
        unit=crew.id,
        count=crew.count,
        hazard_zone=crew.inside_since is not None,
        inside_since=crew.inside_since,
        checked_in=crew.on_scene and not crew.not_checked_in,
        rescuing=crew.rescue.maydays if crew.rescue else None,
        rescue_status=crew.rescue.status if crew.rescue else None,
    )


def _member(incident: Incident, person: Person) -> BoardMember:
    return BoardMember(**vars(person) | {"air_psi": person.air_psi if person.id in incident.current_air else None})


def _someone(someone: Someone) -> BoardMember:
    return BoardMember(id=someone.member, name=someone.name, unit=someone.unit)


def _par(incident: Incident) -> BoardPar | None:
    if (par := incident.par) is None:
        return None
    return BoardPar(
        par=par.number,
        started_at=par.started_at,
        expected=par.units + par.members,
        awaited=awaited(incident, par),
        missed_calls={
            unit: answers.missed_calls for unit, answers in incident.par_answers.items() if answers.missed_calls
        },
    )
