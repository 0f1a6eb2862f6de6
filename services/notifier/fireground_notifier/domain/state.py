"""The little that the notifier knows of an incident."""

from dataclasses import dataclass, field
from datetime import datetime

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact, Mode
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import ACCOUNTABILITY, NOTIFIER, agency_of
from fireground_contracts.subjects.calls import CanOpen
from fireground_contracts.subjects.incidents import IncidentOpened, IncidentUpdated, Pin
from fireground_contracts.subjects.notifications import NotificationAcknowledged, NotificationFailed, NotificationSent
from fireground_contracts.subjects.review import CisdRecommended
from fireground_eventlog.stream import Decider, Stream
from fireground_scene.audience import guests_after


@dataclass
class NotifierState:
    id: str
    audience: set[str]
    mode: Mode = "live"
    address: str | None = None
    address_at: datetime = LONG_AGO
    pin: Pin | None = None
    recommendation: CisdRecommended | None = None
    finished: set[str] = field(default_factory=set)
    """Deliveries that are on the timeline as sent or failed."""
    acknowledged: set[str | None] = field(default_factory=set)
    """Pages that someone has answered."""


class NotifierRules(Decider[NotifierState]):
    def keeps(self, state: NotifierState, event: Event) -> bool:
        fact = event.fact
        return (
            isinstance(fact, IncidentOpened | IncidentUpdated | CisdRecommended)
            or (isinstance(fact, CanOpen) and fact.opens is not None)
            or (event.source == ACCOUNTABILITY and event.mode != state.mode)
            or guests_after(state.audience, fact) != state.audience
        )

    def apply(self, state: NotifierState, event: Event) -> None:
        state.audience = guests_after(state.audience, event.fact)
        if event.source == ACCOUNTABILITY:
            state.mode = event.mode
        match event.fact:
            case IncidentOpened(address=address, profile=pin):
                state.address, state.pin = address, pin
            case IncidentUpdated(address=str(address)) if event.occurred_at >= state.address_at:
                state.address, state.address_at = address, event.occurred_at
            case CanOpen(opens=pin):
                state.pin = state.pin or pin
            case CisdRecommended() as recommendation:
                state.recommendation = recommendation
            case NotificationSent(delivery=delivery) | NotificationFailed(delivery=delivery):
                state.finished.add(delivery)
            case NotificationAcknowledged(page=page):
                state.acknowledged.add(page)

    def mode(self, state: NotifierState, fact: Fact) -> Mode:
        return state.mode


def new_stream(incident: str) -> Stream[NotifierState]:
    return Stream(incident, NOTIFIER, NotifierRules(), NotifierState(incident, {agency_of(incident)}))
