"""Withdraws what dispatch has asked for, when its cause is taken back or its mayday moves to another incident."""

from collections.abc import Iterator
from typing import Literal

from fireground_contracts.facts import Fact, narrate
from fireground_contracts.names import DISPATCH
from fireground_contracts.subjects.channels import ChannelAssigned
from fireground_contracts.subjects.dispatch import AlarmUpgraded, BroadcastRequested, ResourcesRequested
from fireground_contracts.subjects.maydays import MaydayHeard
from fireground_contracts.subjects.withdrawals import RequestWithdrawn
from fireground_sop.engine.withdrawing import settle_tasks_again

from .state import DispatchState

_FOR_THE_CAD = (AlarmUpgraded, ResourcesRequested, ChannelAssigned)


def after_withdrawal(state: DispatchState) -> Iterator[Fact]:
    yield from settle_tasks_again(state, DISPATCH)
    yield from _withdraw(state, state.record.withdrawn, (*_FOR_THE_CAD, BroadcastRequested), "report_withdrawn")


def after_move(state: DispatchState, operation: int) -> Iterator[Fact]:
    """Withdraw the alarms, resources and channel of a moved operation. What was broadcast is still true."""
    calls = [
        one.id for one in state.record.events if isinstance(one.fact, MaydayHeard) and one.fact.operation == operation
    ]
    yield from _withdraw(state, state.record.following(calls), _FOR_THE_CAD, "mayday_moved")


def _withdraw(
    state: DispatchState,
    ids: set[str],
    kinds: tuple[type[Fact], ...],
    reason: Literal["mayday_moved", "report_withdrawn"],
) -> list[Fact]:
    events = state.record.events
    told = {one.fact.event for one in events if isinstance(one.fact, RequestWithdrawn)}
    return [
        RequestWithdrawn(
            event=one.id, type=one.type, text=narrate(one.fact, state.host), agency=state.host, reason=reason
        )
        for one in events
        if one.id in ids and one.id not in told and isinstance(one.fact, kinds)
    ]
