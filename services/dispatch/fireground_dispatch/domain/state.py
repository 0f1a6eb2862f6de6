"""An incident, as dispatch knows it: its channels, its buttons and its open maydays."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from fireground_contracts.catalog import facts_among
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import DISPATCH
from fireground_contracts.subjects.calls import CallRelayed
from fireground_contracts.subjects.channels import ChannelAssigned, ChannelMoved
from fireground_contracts.subjects.crews import (
    CrewListed,
    MemberCheckedIn,
    MemberCheckedOut,
    MemberMissing,
    RoleAssigned,
    UnitAssigned,
    UnitCheckedIn,
    UnitCheckedOut,
    UnitEnRoute,
)
from fireground_contracts.subjects.dispatch import BroadcastRequested
from fireground_contracts.subjects.incidents import (
    DrillEnded,
    IncidentClosed,
    IncidentOpened,
    IncidentReopened,
    IncidentShared,
    IncidentUpdated,
    SharingEnded,
)
from fireground_contracts.subjects.maydays import MaydayHeard, MaydayTerminated, OperationEnded
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.subjects.tasks import AlertRaised
from fireground_contracts.subjects.withdrawals import ReportWithdrawn
from fireground_scene.apply import apply_to_scene
from fireground_sop.engine.buttons import Activation, apply_button_event
from fireground_sop.engine.withdrawing import RecordedState


@dataclass
class DispatchState(RecordedState):
    used: dict[str, None] = field(default_factory=dict)
    """The channels that units have used and that maydays were heard on, in the order of their first use."""
    reserved: set[str] = field(default_factory=set)
    """Channels that were assigned, whether or not anyone has moved to them."""
    operation_channel: str | None = None
    lacks_channel: bool = False
    markers_on: list[str] | None = None
    open_maydays: dict[int, str | None] = field(default_factory=dict)
    relayed: dict[str, tuple[datetime, dict[str, Any]]] = field(default_factory=dict)
    """The maydays that were passed on and that accountability has not recorded yet, by the id of their event."""
    has_relayed: bool = False

    @property
    def channels(self) -> set[str]:
        return self.used.keys() | self.reserved

    def mayday_channels(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.open_maydays.values())))

    def unresolved(self) -> list[Activation]:
        return [activation for activation in self.activations.values() if activation.result is None]


KEPT_EVENTS = facts_among(
    IncidentOpened,
    IncidentClosed,
    IncidentReopened,
    IncidentShared,
    DrillEnded,
    CrewListed,
    UnitEnRoute,
    IncidentUpdated,
    SharingEnded,
    CallRelayed,
    ReportWithdrawn,
    MemberCheckedIn,
    MaydayHeard,
    MaydayTerminated,
    OperationEnded,
    ChannelMoved,
    UnitAssigned,
    UnitCheckedOut,
    MemberCheckedOut,
    MemberMissing,
    RoleAssigned,
    RitDeployed,
)
"""The events that dispatch keeps, besides those that the profile's rules mention."""


def apply_event(state: DispatchState, event: Event) -> None:
    state.apply_shared(event)
    if event.source == DISPATCH:
        state.open_work.apply(event)
        apply_button_event(state.activations, event)
        _apply_own(state, event.fact)
        if isinstance(event.fact, CallRelayed):
            state.relayed[event.id], state.has_relayed = (event.occurred_at, event.fact.report), True
    else:
        if isinstance(event.fact, MaydayHeard):
            state.relayed.pop(event.caused_by or "", None)
        apply_to_scene(state, event)
        _apply_channels(state, event.fact)


def apply_withdrawal(state: DispatchState) -> None:
    """Make the state again from the events that still count."""
    again = DispatchState(state.id, state.profiles)
    for event in state.record.standing():
        if not (isinstance(event.fact, OperationEnded) and again.open_maydays):
            apply_event(again, event)
    state.replace_with(again)


def _apply_own(state: DispatchState, fact: Fact) -> None:
    if isinstance(fact, ChannelAssigned):
        state.reserved.add(fact.channel)
        state.operation_channel, state.lacks_channel = fact.channel, False
    elif isinstance(fact, AlertRaised) and fact.kind == "no_channel":
        state.lacks_channel = True
    elif isinstance(fact, BroadcastRequested) and fact.kind in ("marker_on", "marker_off"):
        state.markers_on = [*(state.markers_on or ()), *fact.channels] if fact.kind == "marker_on" else None


def _apply_channels(state: DispatchState, fact: Fact) -> None:
    heard: tuple[str | None, ...] = ()
    if isinstance(fact, IncidentOpened | IncidentUpdated | UnitCheckedIn):
        heard = (fact.channel,)
    elif isinstance(fact, ChannelMoved):
        heard = (fact.to,) if fact.units else ()
    elif isinstance(fact, MaydayHeard):
        heard = (fact.mayday_channel, fact.heard_on)
        opens = fact.opens_a_mayday()
        if opens and not state.open_maydays:
            state.operation_channel = None
        if opens or fact.mayday in state.open_maydays:
            state.open_maydays[fact.mayday] = fact.mayday_channel
    elif isinstance(fact, MaydayTerminated):
        state.open_maydays.pop(fact.mayday, None)
    elif isinstance(fact, OperationEnded):
        state.operation_channel = None
    elif isinstance(fact, DrillEnded):
        state.open_maydays, state.reserved, state.operation_channel, state.lacks_channel = {}, set(), None, False
    state.used |= dict.fromkeys(filter(None, heard))
