"""The board: what command would have in front of them."""

from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.subjects.dispatch import BroadcastRequested
from fireground_contracts.subjects.tasks import Owner
from fireground_scene.people import Crew, Effort, Person, Someone
from fireground_sop.engine.texts import current_text
from fireground_sop.engine.work import OpenWork

from .air import due_out_of_crew, due_out_of_person
from .board_models import (
    Board,
    BoardAlert,
    BoardButton,
    BoardDoubt,
    BoardMayday,
    BoardMember,
    BoardPar,
    BoardParResult,
    BoardRequest,
    BoardTask,
    BoardUnit,
    BoardZone,
    Dispatched,
)
from .par.alerts import next_par_at
from .par.completing import awaited
from .requests import Request, has_arrived, requests_of
from .state import Incident, Mayday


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
            *(_someone(incident, someone) for someone in incident.uncounted_in_trouble()),
        ],
        missing=[_someone(incident, someone) for someone in incident.missing],
        doubts=[
            BoardDoubt(**vars(one) | {"members": sorted(one.members)}, unit=unit)
            for unit, one in incident.doubts.items()
        ],
        closed_zones=[BoardZone(**zone._asdict()) for zone in incident.closed_zones.values()],
        defensive_at=incident.defensive_at,
        working_channel=incident.working_channels[-1][1] if incident.working_channels else None,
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
        buttons=open_buttons(incident),
        dispatched=[_dispatched(incident, event) for event in incident.dispatched[-50:]],
        requests=[_request(incident, request) for request in requests_of(incident)],
    )


def mayday_of(incident: Incident, mayday: Mayday) -> BoardMayday:
    status = "terminated" if mayday.ended_at else "acknowledged" if mayday.acknowledged_at else "declared"
    added = {"incident": incident.id, "status": status, "channel": mayday.known.mayday_channel}
    return BoardMayday(
        **vars(mayday.known) | vars(mayday) | added, inside_since=incident.down_inside.get(mayday.number)
    )


def open_buttons(incident: Incident) -> list[BoardButton]:
    unresolved = [one for one in incident.activations.values() if not one.result]
    return [BoardButton(**vars(one.press), **vars(one), incident=incident.id) for one in unresolved]


def _dispatched(incident: Incident, event: Event) -> Dispatched:
    data = event.fact.model_dump()
    if isinstance(event.fact, BroadcastRequested):
        data["text"] = current_text(incident, event.fact)
    return Dispatched(
        id=event.id,
        type=event.type,
        occurred_at=event.occurred_at,
        data=data,
        transmitted_at=incident.transmitted_at.get(event.id),
    )


def _request(incident: Incident, request: Request) -> BoardRequest:
    arrived = [one.unit for one in request.sent if has_arrived(incident, one)]
    is_complete = len(arrived) == len(request.sent) and not request.lacking
    return BoardRequest(
        id=request.event.id,
        asked_at=request.event.occurred_at,
        agency=request.asked.agency or incident.host,
        mayday=request.asked.mayday,
        text=request.text,
        alarm=request.alarm,
        asked=request.resources,
        lacking=request.lacking,
        sent=[one.unit for one in request.sent],
        arrived=arrived,
        status="asked" if not request.sent else "arrived" if is_complete else "sent",
    )


def _unit(incident: Incident, crew: Crew) -> BoardUnit:
    return BoardUnit(
        **vars(crew) | {"members": [_member(incident, incident.people[member]) for member in crew.members]},
        unit=crew.id,
        count=crew.count,
        hazard_zone=crew.inside_since is not None,
        inside_since=crew.inside_since,
        checked_in=crew.checked_in,
        rescuing=crew.rescue.maydays if crew.rescue else None,
        rescue_status=crew.rescue.status if crew.rescue else None,
        due_out_at=due_out_of_crew(incident, crew),
        **_effort(crew.effort),
    )


def _member(incident: Incident, person: Person) -> BoardMember:
    is_missing = any(one.member == person.id for one in incident.missing)
    last = incident.last_heard.get(person.id)
    return BoardMember(
        **vars(person),
        last_heard_at=last.at if last else None,
        last_heard_on=last.heard.channel if last else None,
        air_psi=person.air.psi if person.air and person.id in incident.current_air else None,
        inside_since=incident.inside_since(person),
        due_out_at=due_out_of_person(incident, person),
        in_doubt=is_missing or any(person.id in doubt.members for doubt in incident.doubts.values()),
        **_effort(person.effort),
    )


def _effort(effort: Effort) -> dict[str, Any]:
    seconds = round(effort.rehab_before.total_seconds())
    return {"cylinders": effort.cylinders, "rehab_seconds": seconds, "rehab_since": effort.rehab_since}


def _someone(incident: Incident, someone: Someone) -> BoardMember:
    if person := incident.people.get(someone.member or ""):
        return _member(incident, person).model_copy(update={"unit": someone.unit, "name": someone.name})
    since = incident.missing_inside.get(someone) or incident.down_inside.get(someone.mayday or 0)
    in_doubt = someone in incident.missing
    return BoardMember(id=someone.member, name=someone.name, unit=someone.unit, inside_since=since, in_doubt=in_doubt)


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
