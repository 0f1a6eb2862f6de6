"""Follows each request for an alarm or for resources: what was asked, which units were sent, and which have arrived.

A CAD does not say which request a unit answers, so that is worked out from the unit's kind and its time.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from fireground_contracts.events import Event
from fireground_contracts.subjects.crews import CrewListed, UnitCheckedIn, UnitCheckedOut, UnitDispatched, UnitEnRoute
from fireground_contracts.subjects.dispatch import AlarmUpgraded, ResourcesRequested
from fireground_contracts.wording import as_words
from fireground_sop.engine.alerts import AlertCondition

from .state import Incident, Sending
from .subject import Subject

CAD_CLOCK_MAY_LAG = timedelta(minutes=1)
_FAMILIES = {
    **dict.fromkeys(("engine", "pumper"), "engine"),
    **dict.fromkeys(("ladder", "truck", "tower", "aerial"), "ladder"),
    **dict.fromkeys(("ambulance", "medic", "als", "bls", "ems"), "ambulance"),
    **dict.fromkeys(("chief", "battalion", "battalion_chief"), "chief"),
}
"""Kinds that can stand for each other. A unit of one family never answers a request for another."""


@dataclass
class Request:
    event: Event
    asked: AlarmUpgraded | ResourcesRequested
    position: int
    """Its place in `Incident.dispatched`."""
    lacking: Counter[str]
    sent: list[Sending] = field(default_factory=list)

    @property
    def alarm(self) -> int | None:
        return self.asked.level if isinstance(self.asked, AlarmUpgraded) else None

    @property
    def resources(self) -> dict[str, int]:
        return dict(sorted(self.asked.resources.items())) if isinstance(self.asked, ResourcesRequested) else {}

    @property
    def text(self) -> str:
        listed = ", ".join(f"{count} {as_words(kind)}" for kind, count in self.resources.items())
        return f"alarm {self.alarm}" if self.alarm else listed or "resources"


def requests_of(incident: Incident) -> list[Request]:
    """List the requests that still count, each with the units that answer it."""
    requests = [
        Request(event, event.fact, position, +Counter(getattr(event.fact, "resources", {})))
        for position, event in enumerate(incident.dispatched)
        if isinstance(event.fact, AlarmUpgraded | ResourcesRequested) and event.mode == incident.mode
    ]
    for sending in sorted(incident.sendings, key=lambda one: one.at) if requests else ():
        earlier = [
            one
            for one in requests
            if one.position < sending.asked_so_far and one.event.occurred_at - CAD_CLOCK_MAY_LAG <= sending.at
        ]
        if answer := _answered_by(incident.crews[sending.unit].kind or "", earlier):
            request, kind = answer
            request.sent.append(sending)
            request.lacking -= Counter([kind])
    return requests


def _answered_by(kind: str, requests: list[Request]) -> tuple[Request, str] | None:
    """Find the request that a unit of this kind answers best, and the kind in it that the unit stands for."""
    wanted = [(one, asked) for one in requests for asked in one.lacking]
    same = [(one, asked) for one, asked in wanted if _FAMILIES.get(asked, asked) == _FAMILIES.get(kind, kind)]
    could_be = [(one, asked) for one, asked in wanted if not (asked in _FAMILIES and kind in _FAMILIES)]
    any_kind = [(one, "") for one in requests if not one.resources]
    unanswered = [(one, asked) for one, asked in (*any_kind, *could_be) if not one.sent]
    same.sort(key=lambda pair: pair[1] != kind)
    return next(iter(same or unanswered or could_be or any_kind[-1:]), None)


def has_arrived(incident: Incident, sending: Sending) -> bool:
    crew = incident.crews[sending.unit]
    return crew.on_scene or sending in incident.arrived


def is_answered(incident: Incident, request: Request) -> bool:
    return bool(request.sent) or (request.alarm is not None and incident.cad.alarm >= request.alarm)


def apply_sent(incident: Incident, fact: CrewListed | UnitEnRoute, at: datetime) -> None:
    if incident.crews[fact.unit].status == "left":
        return  # The report is late, and about a response that is over.
    under_way = incident.under_way.get(fact.unit)
    if under_way is None:
        under_way = incident.under_way[fact.unit] = Sending(fact.unit, at, len(incident.dispatched))
        incident.sendings.append(under_way)
    if isinstance(fact, UnitCheckedIn):
        incident.arrived.add(under_way)


def apply_left(incident: Incident, fact: UnitCheckedOut, at: datetime) -> None:
    """A unit that has left can be sent again. One that was turned back on its way has answered nothing."""
    if incident.crews[fact.unit].status == "left":
        sending = incident.under_way.pop(fact.unit, None)
        if sending and sending not in incident.arrived:
            incident.sendings.remove(sending)


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    """One alert names the oldest request that a feeding CAD has left unanswered, unless its mayday is over."""
    for request in requests_of(incident) if incident.cad.agencies and incident.timers_run else ():
        is_fed = (request.asked.agency or incident.host) in incident.cad.agencies
        is_needed = request.asked.mayday is None or bool(incident.open_maydays)
        if is_fed and is_needed and not is_answered(incident, request):
            due = request.event.occurred_at + incident.profile.timers.unanswered_request
            text = f"The CAD has sent no unit for the request for {request.text}; ask dispatch by radio"
            yield AlertCondition("unanswered_request", text, due, renews=due <= incident.last_recorded_at)
            return


SUBJECT = Subject(
    apply={UnitDispatched: apply_sent, UnitEnRoute: apply_sent, UnitCheckedIn: apply_sent, UnitCheckedOut: apply_left},
    alerts=alerts,
)
