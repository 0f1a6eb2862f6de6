"""The little that the notifier knows of an incident."""

from dataclasses import dataclass, field

from fireground_contracts import facts
from fireground_contracts.audience import agencies_let_in
from fireground_contracts.chain import Chain, Decider
from fireground_contracts.events import ACCOUNTABILITY, NOTIFIER, Event
from fireground_contracts.names import Mode, agency_of


@dataclass
class Incident:
    id: str
    audience: set[str]
    mode: Mode = "live"
    address: str | None = None
    pin: facts.Pin | None = None
    recommendation: facts.CisdRecommended | None = None
    finished: set[str] = field(default_factory=set)
    """Deliveries that are on the timeline as sent or failed."""
    acknowledged: set[str | None] = field(default_factory=set)
    """Pages that someone has answered."""


class Listener(Decider[Incident]):
    def keeps(self, state: Incident, event: Event) -> bool:
        fact = event.fact
        return (
            isinstance(fact, facts.IncidentOpened | facts.CisdRecommended)
            or (isinstance(fact, facts.ButtonPressed) and fact.opens is not None)
            or (event.source == ACCOUNTABILITY and event.mode != state.mode)
            or not agencies_let_in(fact) <= state.audience
        )

    def evolve(self, state: Incident, event: Event) -> None:
        state.audience |= agencies_let_in(event.fact)
        if event.source == ACCOUNTABILITY:
            state.mode = event.mode
        match event.fact:
            case facts.IncidentOpened(address=address, profile=pin):
                state.address, state.pin = address, pin
            case facts.ButtonPressed(opens=pin):
                state.pin = state.pin or pin
            case facts.CisdRecommended() as recommendation:
                state.recommendation = recommendation
            case facts.NotificationSent(delivery=delivery) | facts.NotificationFailed(delivery=delivery):
                state.finished.add(delivery)
            case facts.NotificationAcknowledged(page=page):
                state.acknowledged.add(page)

    def mode(self, state: Incident, fact: facts.Fact) -> Mode:
        return state.mode


def new_chain(incident: str) -> Chain[Incident]:
    return Chain(incident, NOTIFIER, Listener(), Incident(incident, {agency_of(incident)}))
