"""Works out an incident's analysis from its events, its profile and a time zone."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple, get_args
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from fireground_contracts.events import Event
from fireground_contracts.facts import narrate
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.channels import ChannelMoved
from fireground_contracts.subjects.dispatch import BroadcastRequested
from fireground_contracts.subjects.radio import RadioHeard
from fireground_contracts.subjects.review import CorrectionMade, NoteAdded
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.subjects.tasks import AlertCleared, AlertFact, AlertRaised, TaskOpened
from fireground_sop.engine.alerts import alert_key
from fireground_sop.engine.texts import current_text
from fireground_sop.language.profile import Profile

from ..domain.history import History
from ..domain.state import Incident
from . import model
from .corrected import ending_of, opening_time, replay_with_corrections
from .evacuations import evacuations
from .figures import COUNTED_ELSEWHERE, mayday_figures, seconds
from .movements import Movements, occupied
from .pars import analysed_pars, longest_without_par
from .scores import Result, obligations


class Setting(NamedTuple):
    """What the analysis needs besides the events."""

    profile: Profile
    timezone: str
    agency_name: str


def analyse(events: Iterable[Event], setting: Setting) -> model.Analysis:
    incident, written, happened = replay_with_corrections(events, setting.profile)
    history, opening = incident.history, incident.opening
    assert opening and incident.pin
    movements = Movements(incident, happened)
    closed_at, ends_at = ending_of(incident, happened)
    crews = list(movements.crews(ends_at))
    people = list(movements.people.times(ends_at))
    inside = occupied(crews)
    maydays = [_mayday(incident, number, movements) for number in history.maydays]
    scored = sorted(obligations(incident, history.tasks), key=lambda one: one.opened_at)
    pars = list(analysed_pars(history, happened, inside))
    results = Counter(one.result for one in scored if one.level == "shall")
    every = setting.profile.par.every
    analysis = model.Analysis(
        incident=incident.id,
        agency_name=setting.agency_name,
        timezone=setting.timezone,
        profile=incident.pin,
        procedure=setting.profile.title,
        mode=incident.mode,
        began_as_drill=opening.drill,
        status="closed" if closed_at else "open",
        type=opening.type,
        address=opening.address,
        agencies=sorted(incident.agencies),
        alarm=incident.alarm,
        opened_at=opening_time(happened),
        closed_at=closed_at,
        ends_at=ends_at,
        summary=model.Summary(
            units=len(crews),
            most_personnel=movements.most_personnel,
            maydays=sum(mayday.outcome not in COUNTED_ELSEWHERE for mayday in maydays),
            shall={result: results[result] for result in get_args(Result)},
            longest_seconds_without_par=longest_without_par(inside, [par.started_at for par in pars]),
            par_every_seconds=every.total_seconds() if every else None,
            acknowledge_within_seconds=setting.profile.timers.mayday_unacknowledged.total_seconds(),
        ),
        maydays=maydays,
        obligations=scored,
        questions=[one for one in scored if one.result == "unrecorded"],
        conduct=[
            model.Conduct(**vars(task) | {"text": current_text(incident, task)}, opened_at=history.time_of(opening.id))
            for opening, *_ in history.tasks.values()
            if isinstance(task := opening.fact, TaskOpened) and task.level == "ongoing"
        ],
        pars=pars,
        crews=crews,
        people=people,
        officers=movements.people.officers,
        evacuations=evacuations(happened, crews, people),
        channel_moves=[
            model.ChannelMove(at=event.occurred_at, to=event.fact.to, units=event.fact.units)
            for event in happened
            if isinstance(event.fact, ChannelMoved)
        ],
        transmissions=[
            model.Heard(at=event.occurred_at, channel=fact.channel, unit=fact.unit, member=fact.member)
            for event in happened
            if isinstance(fact := event.fact, RadioHeard)
        ],
        alerts=_alerts(incident, written),
        notes=[
            model.AnalysedNote(**_signed(history, event), in_error=history.in_error(event.id))
            for event in written
            if isinstance(event.fact, NoteAdded)
        ],
        corrections=[
            model.AnalysedCorrection(**_signed(history, event), superseded=history.corrections[fact.event] is not fact)
            for event in written
            if isinstance(fact := event.fact, CorrectionMade)
        ],
        review=_review(history, written),
        timeline=sorted((_entry(incident, event) for event in written), key=lambda entry: entry.at),
    )
    _localise(analysis, ZoneInfo(setting.timezone))
    return analysis


def _mayday(incident: Incident, number: int, movements: Movements) -> model.AnalysedMayday:
    history, known = incident.history, incident.maydays[number].known
    about = [event for event in history.maydays[number] if not history.in_error(event.id)]
    located = min((one.id for one in about if one.type == "rit.reported"), key=history.time_of, default=None)
    added = {
        "channel": known.mayday_channel,
        "reported_by": known.reported_by or known.reporting_unit,
        "rits": list(dict.fromkeys(one.fact.unit for one in about if isinstance(one.fact, RitDeployed))),
        "located_with": [
            other
            for other, theirs in history.maydays.items()
            if other != number
            and incident.maydays[other].outcome not in COUNTED_ELSEWHERE
            and located in [e.id for e in theirs]
        ],
    }
    figures = vars(mayday_figures(incident, number))
    return model.AnalysedMayday(**vars(known) | figures | movements.at_mayday[number]._asdict() | added)


def _alerts(incident: Incident, written: list[Event]) -> list[model.AnalysedAlert]:
    history, alerts, raised = incident.history, [], {}
    for event in written:
        fact, at = event.fact, history.time_of(event.id)
        if isinstance(fact, AlertRaised):
            alerts.append(
                model.AnalysedAlert(
                    kind=fact.kind, text=current_text(incident, fact), raised_at=at, seconds_to_clear=None
                )
            )
            raised[event.source, alert_key(fact)] = alerts[-1]
        elif isinstance(fact, AlertCleared) and (alert := raised.pop((event.source, alert_key(fact)), None)):
            alert.seconds_to_clear = seconds(alert.raised_at, at)
    return sorted(alerts, key=lambda alert: alert.raised_at)


def _review(history: History, written: list[Event]) -> model.AnalysedReview:
    reasons = dict.fromkeys(why for review in history.reviews.values() for why in vars(review.required.fact)["reasons"])
    last = next((event for event in reversed(written) if event.type == "review.completed"), None)
    is_owed = any(review.completed is None for review in history.reviews.values())
    return model.AnalysedReview(
        status="required" if is_owed else "completed" if last else "not_required",
        reasons=list(reasons),
        **vars(last.fact) | {"completed_at": last.occurred_at} if last else {},
    )


def _signed(history: History, event: Event) -> dict[str, Any]:
    """Return the fields of a note or a correction, with who recorded it, when, and the entry that it is about."""
    about = history.logged.get(vars(event.fact)["event"])
    ref = about and _ref(about.source, about.seq)
    return vars(event.fact) | {"recorded_at": event.recorded_at, "actor": event.actor, "ref": ref}


def _ref(source: str, seq: int) -> str:
    return f"{source[:1].upper()}{seq}"


def _entry(incident: Incident, event: Event) -> model.Entry:
    history, fact = incident.history, event.fact
    at = history.time_of(event.id)
    if isinstance(fact, TaskOpened | BroadcastRequested | AlertFact) and fact.mayday:
        fact = fact.model_copy(update={"text": current_text(incident, fact, with_details=False)})
    return model.Entry(
        id=event.id,
        ref=_ref(event.source, event.seq),
        type=event.type,
        mode=event.mode,
        at=at,
        was=None if at == event.occurred_at else event.occurred_at,
        in_error=history.in_error(event.id) or (event.type == "task.completed" and history.in_error(event.caused_by)),
        actor=event.actor,
        text=narrate(fact, agency_of(event.incident)),
    )


def _localise(part: BaseModel, zone: ZoneInfo) -> None:
    """Give each time a fixed offset. Within one `ZoneInfo`, Python subtracts wall clocks and loses an hour."""
    fields = vars(part)
    for name, value in fields.items():
        if isinstance(value, datetime):
            fields[name] = datetime.fromisoformat(value.astimezone(zone).isoformat())
        for inner in value if isinstance(value, list) else [value]:
            if isinstance(inner, BaseModel):
                _localise(inner, zone)
