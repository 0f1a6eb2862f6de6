"""Tasks. A rule opens one. It ends when someone ticks it, when the log shows it done, or when it lapses."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import suggestion
from fireground_contracts.problems import Unknown
from fireground_contracts.subjects.tasks import (
    NEVER,
    AboutTask,
    DeclineTask,
    TaskCompleted,
    TaskDeclined,
    TaskFact,
    TaskLapsed,
    TaskOpened,
    TaskOverdue,
)

from ..language.rule import Rule
from .evidence import ALREADY, CHANGES_WHAT_HOLDS, began_at, holds_now, shown_earlier, shows_done
from .state import SopState
from .subjects import CAN_END_A_TASK, has_ended, subject_for, why_task_ends
from .texts import fill_in, words_for
from .work import Subject, Task

_NAMING_FIELDS = tuple(TaskFact.model_fields)


def open_task(state: SopState, rule: Rule, cause: Event, at: datetime, stamp: dict[str, Any]) -> Iterator[Fact]:
    """Open a rule's task, unless it is open already for the same subject. A new round replaces the one before."""
    subject = subject_for(state, rule, cause)
    round = vars(cause.fact).get("round") if rule.level != "ongoing" else None
    alike = (task for task, _ in state.open_work.tasks.values() if task.task == stamp["rule"])
    if not round and any(Subject.of(task) == subject for task in alike):
        return
    words = words_for(state, rule, cause.fact, at)
    allowed = state.profile.timers.task_due if rule.due is None else rule.due
    yield TaskOpened(
        number=state.open_work.tasks_opened + 1,
        task=stamp["rule"],
        owner="dispatch" if rule.owner == "dispatch" else "command",
        role=None if rule.owner in ("command", "dispatch") else rule.owner,
        level=rule.level,
        text=fill_in(rule.task or "", words),
        words=words,
        round=round,
        due_at=NEVER if rule.level == "ongoing" else at + allowed,
        due_is_default=rule.due is None,
        personnel=vars(cause.fact).get("personnel") if "personnel" in words else None,
        **subject._asdict(),
        **stamp,
    )


def end_by_report(state: SopState, report: AboutTask, at: datetime) -> Iterator[Fact]:
    """Tick or decline a task. One that has ended can be ticked too, unless a person had answered it by that time."""
    work = state.open_work

    def is_meant(task: TaskOpened) -> bool:
        return report.number in (None, task.number) and report.task in (None, task.task)

    still_open = [task for task in work.tasks.values() if is_meant(task.opened)]
    ended = [one for one in work.ended_tasks.values() if is_meant(one.opened)]
    ended = [one for one in ended if not one.was_ticked or at < one.ended_at]
    candidates = [
        *(one.opened for one in ended if one.has_lapsed and one.at <= at < one.ended_at),
        *(task.opened for task in still_open if task.at <= at),
        *(one.opened for one in ended if one.at <= at < one.ended_at),
        *(task.opened for task in still_open),
        *(one.opened for one in reversed(ended) if one.has_lapsed),
        *(one.opened for one in reversed(ended)),
    ]
    if not candidates:
        wanted = " ".join(str(part) for part in (report.number, report.task) if part)
        hint = suggestion(report.task or "", {task.task for task, _ in work.tasks.values()} - {report.task or ""})
        raise Unknown(f"{report.owner or 'command'} has no open task {wanted}{hint}")
    ending = TaskDeclined if isinstance(report, DeclineTask) else TaskCompleted
    yield ending(**naming(candidates[0]), reason=report.reason, afterwards=candidates[0].number not in work.tasks)


def settle(state: SopState, event: Event, service: str) -> Iterator[Fact]:
    """End each open task that an event shows done, or makes lapse."""
    work, fact = state.open_work, event.fact
    is_mentioned = event.type in state.profile.mentioned(service)
    if not (is_mentioned or isinstance(fact, CHANGES_WHAT_HOLDS + CAN_END_A_TASK)):
        return
    # Unless a rule hears of openings, a task's opening concerns only that task and its earlier rounds.
    only_task = fact.task if isinstance(fact, TaskOpened) and not is_mentioned else None
    for number, task in list(work.tasks.items()):
        if number not in work.tasks or only_task not in (None, task.opened.task):
            continue
        if task.opened is fact:
            yield from _settle_at_opening(state, task)
        elif _is_done(state, task, event, service):
            yield TaskCompleted(**naming(task.opened))
        elif reason := why_task_ends(state, task.opened, fact):
            yield TaskLapsed(**naming(task.opened), reason=reason)


def fall_overdue(state: SopState, at: datetime) -> tuple[list[Fact], datetime | None]:
    """Return the tasks whose stated time has passed at the time `at`, and when the next one's will."""
    work = state.open_work
    timed = [task for task, _ in work.tasks.values() if not task.due_is_default and task.number not in work.overdue]
    if state.mode == "history":
        return [], None
    overdue: list[Fact] = [TaskOverdue(**naming(task)) for task in timed if task.due_at <= at]
    return overdue, min((task.due_at for task in timed if task.due_at > at), default=None)


def _settle_at_opening(state: SopState, task: Task) -> Iterator[Fact]:
    opened, rule = task.opened, state.profile.rules[task.opened.task]
    if reason := has_ended(state, Subject.of(opened)):
        yield TaskLapsed(**naming(opened), reason=reason)
    elif state.closed_at and task.at < state.closed_at and opened.due_is_default:
        yield TaskLapsed(**naming(opened), reason="the incident closed")
    elif _may_begin_at(state, task, rule) and (holds_now(state, opened, rule) or shown_earlier(state, opened, rule)):
        yield TaskCompleted(**naming(opened), reason=ALREADY)


def _is_done(state: SopState, task: Task, event: Event, service: str) -> bool:
    opened, rule = task.opened, state.profile.rules.get(task.opened.task)
    if not (rule and rule.evidence and event.mode == state.mode and (since := _may_begin_at(state, task, rule))):
        return False
    # Another service's event, and a dispatcher's call about a button, carry the time of another clock.
    is_in_time = began_at(event) >= since or (event.source != service and not rule.follows) or opened.activation
    if is_in_time and shows_done(state, opened, rule, event.fact):
        return True
    return isinstance(event.fact, CHANGES_WHAT_HOLDS) and holds_now(state, opened, rule)


def _may_begin_at(state: SopState, task: Task, rule: Rule) -> datetime | None:
    """Return the time from which work counts for a task, or None while the task that it follows is open."""
    if not rule.follows:
        return task.at
    work = state.open_work
    if any(comes_before(other.opened, task.opened, rule) for other in work.tasks.values()):
        return None
    ends = (one.ended_at for one in work.ended_tasks.values() if comes_before(one.opened, task.opened, rule))
    return max(task.at, min(ends, default=task.at))


def comes_before(first: TaskOpened, second: TaskOpened, rule: Rule) -> bool:
    """Whether `first` is the task that `second`, which has this rule, follows."""
    return first.task == rule.follows and (first.owner, first.operation) == (second.owner, second.operation)


def naming(task: TaskOpened) -> dict[str, Any]:
    """Return the fields by which a later fact names its task."""
    return {field: getattr(task, field) for field in _NAMING_FIELDS}
