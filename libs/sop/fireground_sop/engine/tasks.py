"""Tasks. A rule opens one. It ends when someone ticks it, when an event fulfils it, or when it lapses."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import suggestion
from fireground_contracts.problems import Unknown
from fireground_contracts.subjects.buttons import AboutButton
from fireground_contracts.subjects.incidents import DrillEnded, IncidentClosed
from fireground_contracts.subjects.maydays import MaydayHeard, OperationEnded
from fireground_contracts.subjects.par import ParCompleted
from fireground_contracts.subjects.tasks import (
    AboutTask,
    DeclineTask,
    TaskCompleted,
    TaskDeclined,
    TaskLapsed,
    TaskOpened,
)
from fireground_contracts.wording import who

from ..language.rule import Rule
from .state import SopState, Task

_CAN_LAPSE_A_TASK = (IncidentClosed, DrillEnded, OperationEnded, MaydayHeard)


def open_task(
    state: SopState, rule: Rule, text: str, cause: Fact, at: datetime, stamp: dict[str, Any]
) -> Iterator[Fact]:
    mayday, activation = subject_of(rule, cause)
    alike = [task for task, _ in state.open_work.tasks.values() if task.task == stamp["rule"]]
    if any((task.mayday, task.activation) == (mayday, activation) for task in alike):
        return
    yield TaskOpened(
        number=state.open_work.tasks_opened + 1,
        task=stamp["rule"],
        owner=rule.owner,
        level=rule.level,
        text=text,
        mayday=mayday,
        activation=activation,
        operation=None if isinstance(cause, AboutButton) else state.operation,
        due_at=at + (rule.due or state.profile.timers.task_due),
        due_is_default=rule.due is None,
        personnel=getattr(cause, "personnel", None) if "{personnel}" in str(rule.task) else None,
        **stamp,
    )


def end_by_report(state: SopState, report: AboutTask) -> Iterator[Fact]:
    for task, _ in state.open_work.tasks.values():
        if report.number in (None, task.number) and report.task in (None, task.task):
            ending = TaskDeclined if isinstance(report, DeclineTask) else TaskCompleted
            yield ending(**_naming(task), reason=report.reason)
            return
    wanted = " ".join(str(part) for part in (report.number, report.task) if part)
    hint = suggestion(
        report.task or "", {task.task for task, _ in state.open_work.tasks.values()} - {report.task or ""}
    )
    raise Unknown(f"{report.owner or 'command'} has no open task {wanted}{hint}")


def fulfil(state: SopState, event: Event, service: str) -> Iterator[Fact]:
    if event.mode != state.mode:
        return
    for task in list(state.open_work.tasks.values()):
        rule = state.profile.rules.get(task.opened.task)
        triggers = rule.done_by if rule else []
        heard = any(trigger.hears(event, state.circumstances(event)) for trigger in triggers)
        if heard and _serves(event, task, service) and task.opened.number in state.open_work.tasks:
            yield TaskCompleted(**_naming(task.opened))


def lapse(state: SopState, event: Event) -> Iterator[Fact]:
    fact = event.fact
    if not isinstance(fact, _CAN_LAPSE_A_TASK):
        return
    for task, _ in list(state.open_work.tasks.values()):
        reason, rule = None, state.profile.rules.get(task.task)
        if isinstance(fact, IncidentClosed):
            reason = "the incident closed"
        elif isinstance(fact, DrillEnded) and task.activation is None:
            reason = "the drill ended"
        elif isinstance(fact, OperationEnded) and task.operation == fact.operation:
            reason = "the mayday operation ended"
        elif isinstance(fact, MaydayHeard) and rule and rule.when == ["operation.ended"]:
            # A checklist must never say "announce the all clear" while someone is down.
            reason = f"a new mayday came, for {who(fact)}" if state.operation else None
        if reason and task.number in state.open_work.tasks:
            yield TaskLapsed(**_naming(task), reason=reason)


def subject_of(rule: Rule, cause: Fact) -> tuple[int | None, int | None]:
    """Return the mayday or the activation that a rule's task or timer is about, if it is about just one."""
    return (
        getattr(cause, "mayday", None) if rule.once_per == "mayday" else None,
        getattr(cause, "activation", None) if rule.once_per == "activation" else None,
    )


def is_about(fact: Fact, mayday: int | None, activation: int | None) -> bool:
    """Whether a fact is about this mayday or activation. A fact that cannot name one is about all of them."""
    maydays = getattr(fact, "maydays", [getattr(fact, "mayday", mayday)])
    return mayday in (None, *maydays) and activation in (None, getattr(fact, "activation", activation))


def _serves(event: Event, task: Task, service: str) -> bool:
    fact, opened = event.fact, task.opened
    if opened.mayday or opened.activation:
        return is_about(fact, opened.mayday, opened.activation)
    if isinstance(fact, ParCompleted):
        return not fact.superseded and fact.started_at >= task.at
    return event.source != service or event.occurred_at >= task.at


def _naming(task: TaskOpened) -> dict[str, Any]:
    return task.model_dump(include={"number", "task", "owner", "mayday", "activation"})
