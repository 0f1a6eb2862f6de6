"""The part of an incident's state that a profile's rules work on. Accountability and dispatch each keep one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact, Mode
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.buttons import ButtonPressed
from fireground_contracts.subjects.calls import CallRelayed, CanOpen
from fireground_contracts.subjects.channels import ChannelAssigned
from fireground_contracts.subjects.crews import RoleAssigned
from fireground_contracts.subjects.dispatch import AlarmUpgraded
from fireground_contracts.subjects.incidents import (
    DrillEnded,
    IncidentClosed,
    IncidentOpened,
    IncidentReopened,
    IncidentUpdated,
    Pin,
)
from fireground_contracts.subjects.maydays import (
    MaydayDeclared,
    MaydayHeard,
    MaydayRepeated,
    MaydayTerminated,
    MaydayUpdated,
    OperationEnded,
)
from fireground_contracts.subjects.rit import RitDeployed
from fireground_scene.audience import guests_after
from fireground_scene.scene import Scene

from ..language.profile import Profile
from .buttons import Activation
from .work import OpenWork

ProfileLookup = Callable[[Pin], Profile]


@dataclass
class Call:
    """A mayday, as far as rules need to know it."""

    known: MaydayHeard
    declared_at: datetime
    ended_at: datetime | None = None


@dataclass
class SopState(Scene):
    id: str
    profiles: ProfileLookup = field(compare=False, repr=False)
    pin: Pin | None = None
    opening: IncidentOpened | None = None
    """The incident's details, with every update to them."""
    updated_at: dict[str, datetime] = field(default_factory=dict)
    """When each of the details was last updated."""
    opened_at: datetime | None = None
    closed_at: datetime | None = None
    mode: Mode = "live"
    alarm: int = 1
    operation: int | None = None
    """The number of the mayday operation that is under way."""
    assigned_channel: str | None = None
    guests: set[str] = field(default_factory=set)
    """The agencies that may see the incident besides its host."""
    open_work: OpenWork = field(default_factory=OpenWork)
    calls: dict[int, Call] = field(default_factory=dict)
    """Every mayday, by its number."""
    activations: dict[int, Activation] = field(default_factory=dict)
    roles_at_mayday: dict[str, str] = field(default_factory=dict)
    """Who held each role when the latest operation began, or was first given it before a RIT went in."""
    rit_has_gone_in: bool = False
    """A RIT has been deployed since the latest operation began."""
    shown_in_operation: list[Fact] = field(default_factory=list)
    """What has happened since the latest operation began that some rule's `shown_by` may ask for."""
    last_recorded_at: datetime = field(default=LONG_AGO, compare=False)
    """When the latest event that counts was recorded."""
    previous_assignment: str | None = None
    """The assignment that the latest event's unit had before that event."""

    @cached_property
    def profile(self) -> Profile:
        assert self.pin, f"{self.id} has not been opened"
        return self.profiles(self.pin)

    @cached_property
    def host(self) -> str:
        return agency_of(self.id)

    @property
    def agencies(self) -> set[str]:
        return self.guests | {self.host}

    @property
    def channel(self) -> str | None:
        return self.opening.channel if self.opening else None

    @property
    def timers_run(self) -> bool:
        return self.closed_at is None and self.mode != "history"

    def mayday_channels(self) -> list[str]:
        """List the channels that the open maydays are on."""
        raise NotImplementedError

    def new_channel(self) -> str | None:
        """Return the channel that dispatch assigned last, unless a mayday is on it."""
        return None if self.assigned_channel in self.mayday_channels() else self.assigned_channel

    def open_calls(self) -> list[MaydayHeard]:
        return [call.known for call in self.calls.values() if call.ended_at is None]

    def operation_at(self, at: datetime) -> int | None:
        """Return the operation that was under way at a time, or else the one that is under way now."""
        then = (one for one in self.calls.values() if one.ended_at and one.declared_at <= at < one.ended_at)
        return next((one.known.operation for one in then), self.operation)

    def apply_shared(self, event: Event) -> None:
        """Update the state with the part of an event that both services need. Call this before the scene is updated."""
        fact = event.fact
        self.guests = guests_after(self.guests, fact)
        if event.recorded_at > self.last_recorded_at:
            self.last_recorded_at = event.recorded_at
        if apply := _APPLY.get(type(fact)):
            apply(self, fact, event)
        if event.caused_by is None:
            crew = self.crews.get(vars(fact).get("unit") or "")
            self.previous_assignment = crew.assignment if crew else None
        if self.operation and self.pin and event.type in self.profile.shown_by_types:
            self.shown_in_operation.append(fact)


def _opened(state: SopState, fact: IncidentOpened, event: Event) -> None:
    state.opening, state.alarm = fact, max(state.alarm, fact.alarm)
    state.opened_at = min(state.opened_at or event.occurred_at, event.occurred_at)
    if state.pin is None:
        state.pin, state.mode = fact.profile, fact.mode


def _updated(state: SopState, fact: IncidentUpdated, event: Event) -> None:
    state.alarm = max(state.alarm, fact.alarm or 1)
    for name, value in fact.model_dump(exclude_none=True, exclude={"alarm"}).items():
        is_late = event.occurred_at < state.updated_at.get(name, event.occurred_at)
        if state.opening and not is_late:
            state.opening, state.updated_at[name] = state.opening.model_copy(update={name: value}), event.occurred_at


def _called(state: SopState, fact: CanOpen, event: Event) -> None:
    if fact.opens and state.pin is None:
        state.pin, state.opened_at = fact.opens, event.occurred_at


def _closed(state: SopState, fact: IncidentClosed, event: Event) -> None:
    if not fact.overtaken:
        state.closed_at = event.occurred_at


def _reopened(state: SopState, fact: IncidentReopened, event: Event) -> None:
    state.closed_at = None


def _drill_ended(state: SopState, fact: DrillEnded, event: Event) -> None:
    # The drill's alarms and channels were never really sent, so the rules must act afresh.
    state.mode, state.operation, state.assigned_channel = "live", None, None
    state.alarm = state.opening.alarm if state.opening else 1
    state.open_work.done.clear()
    for call in state.calls.values():
        call.ended_at = call.ended_at or event.occurred_at


def _mayday(state: SopState, fact: MaydayHeard, event: Event) -> None:
    if fact.opens_a_mayday():
        if fact.operation != state.operation:
            state.roles_at_mayday, state.rit_has_gone_in, state.shown_in_operation = dict(state.roles), False, []
        state.operation, state.calls[fact.mayday] = fact.operation, Call(fact, event.occurred_at)
    elif call := state.calls.get(fact.mayday):
        call.known = fact


def _terminated(state: SopState, fact: MaydayTerminated, event: Event) -> None:
    if call := state.calls.get(fact.mayday):
        call.ended_at = call.ended_at or event.occurred_at


def _role_assigned(state: SopState, fact: RoleAssigned, event: Event) -> None:
    if state.operation and not state.rit_has_gone_in:
        state.roles_at_mayday.setdefault(fact.role, fact.unit)


def _rit_deployed(state: SopState, fact: RitDeployed, event: Event) -> None:
    state.rit_has_gone_in = True


def _operation_ended(state: SopState, fact: OperationEnded, event: Event) -> None:
    state.operation = None


def _alarm(state: SopState, fact: AlarmUpgraded, event: Event) -> None:
    if event.mode == state.mode:
        state.alarm = max(state.alarm, fact.level)


def _channel(state: SopState, fact: ChannelAssigned, event: Event) -> None:
    if event.mode == state.mode:
        state.assigned_channel = fact.channel


_APPLY: dict[type[Fact], Callable[[SopState, Any, Event], None]] = {
    IncidentOpened: _opened,
    IncidentUpdated: _updated,
    ButtonPressed: _called,
    CallRelayed: _called,
    IncidentClosed: _closed,
    IncidentReopened: _reopened,
    DrillEnded: _drill_ended,
    MaydayDeclared: _mayday,
    MaydayRepeated: _mayday,
    MaydayUpdated: _mayday,
    MaydayTerminated: _terminated,
    RoleAssigned: _role_assigned,
    RitDeployed: _rit_deployed,
    OperationEnded: _operation_ended,
    AlarmUpgraded: _alarm,
    ChannelAssigned: _channel,
}
