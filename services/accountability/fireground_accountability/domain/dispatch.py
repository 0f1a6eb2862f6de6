"""What command asks of dispatch, and what the board shows of dispatch's own work."""

from collections.abc import Iterator

from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.subjects.channels import ChannelAssigned
from fireground_contracts.subjects.dispatch import (
    AlarmUpgraded,
    BroadcastRequested,
    BroadcastTransmitted,
    DispatchRequested,
    RequestDispatch,
    ResourcesRequested,
)
from fireground_contracts.subjects.radio import RadioHeard
from fireground_contracts.subjects.withdrawals import RequestWithdrawn
from fireground_sop.engine.buttons import apply_button_event

from .radio import apply_heard
from .state import Incident
from .subject import Subject

_SHOWN_ON_THE_BOARD = (ChannelAssigned, AlarmUpgraded, ResourcesRequested, BroadcastRequested, RequestWithdrawn)


def request_dispatch(incident: Incident, report: RequestDispatch, context: ReportContext) -> Iterator[Fact]:
    if report.need == "all_clear":
        incident.require_no_open_mayday("ask for the all clear")
    yield DispatchRequested(need=report.need, resources=report.resources)


def apply_dispatch_event(incident: Incident, event: Event) -> None:
    incident.dispatch_work.apply(event)
    apply_button_event(incident.activations, event)
    if isinstance(event.fact, BroadcastTransmitted):
        incident.transmitted_at.setdefault(event.fact.event, event.occurred_at)
    if isinstance(event.fact, _SHOWN_ON_THE_BOARD):
        incident.dispatched.append(event)
    elif isinstance(event.fact, RadioHeard):
        apply_heard(incident, event.fact, event.occurred_at)


SUBJECT = Subject(decide={RequestDispatch: request_dispatch})
