"""Taking a report back, as far as accountability and dispatch do it alike."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from fireground_contracts.facts import Fact
from fireground_contracts.subjects.dispatch import BroadcastRequested
from fireground_contracts.subjects.incidents import IncidentClosed
from fireground_contracts.subjects.tasks import TaskLapsed, TaskOpened, TimerStopped
from fireground_scene.record import Record

from .state import SopState
from .tasks import naming, settle

S = TypeVar("S", bound="RecordedState")


@dataclass
class RecordedState(SopState):
    """A state that keeps its events, so that it can be made again without those that were taken back."""

    record: Record = field(default_factory=Record, compare=False, repr=False)
    withdrawn_tasks: list[TaskOpened] = field(default_factory=list, compare=False)
    """The tasks that the latest withdrawal took off the list."""
    reopened_tasks: set[int] = field(default_factory=set, compare=False)
    """The numbers of the tasks that the latest withdrawal put back on the list."""

    def replace_with(self: S, again: S) -> None:
        """Become the state that was made again. Numbers that were given out stay used."""
        again.record, again.open_work.tasks_opened = self.record, self.open_work.tasks_opened
        open_before = self.open_work.tasks
        again.withdrawn_tasks = [task for task, _ in open_before.values() if task.number not in again.open_work.tasks]
        again.reopened_tasks = again.open_work.tasks.keys() - open_before.keys()
        vars(self).clear()
        vars(self).update(vars(again))


def settle_tasks_again(state: RecordedState, service: str) -> Iterator[Fact]:
    """End the tasks that a withdrawn report had opened, and those that it had ended if a later event would have."""
    for task in state.withdrawn_tasks:
        yield TaskLapsed(**naming(task), reason="its cause was taken back")
    open_by_then = set()
    for event in list(state.record.standing()) if state.reopened_tasks else ():
        if isinstance(event.fact, TaskOpened) and event.source == service:
            open_by_then |= {event.fact.number} & state.reopened_tasks
        elif open_by_then:
            yield from (ending for ending in settle(state, event, service) if vars(ending)["number"] in open_by_then)


def allowed_by(cause: Fact, facts: Iterable[Fact]) -> Iterable[Fact]:
    """Pass on what the rules yield for an event. If it sets off no rules, only what ends their earlier work is left."""
    if isinstance(cause, IncidentClosed) and cause.overtaken:
        return ()
    return facts if cause.sets_off_rules() else filter(_ends_earlier_work, facts)


def _ends_earlier_work(fact: Fact) -> bool:
    ends_a_marker = isinstance(fact, BroadcastRequested) and fact.kind == "marker_off"
    return ends_a_marker or isinstance(fact, TaskLapsed | TimerStopped)
