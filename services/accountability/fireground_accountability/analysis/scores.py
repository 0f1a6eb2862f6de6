"""The score of each duty. The analysis, the SQL tables and a scenario's `scores` all come from here."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import dropwhile, takewhile
from typing import Literal, NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.facts import Mode
from fireground_contracts.models import OutputModel
from fireground_contracts.subjects.review import TaskSettled
from fireground_contracts.subjects.tasks import Level, Owner, TaskDeclined, TaskEnded, TaskLapsed, TaskOpened
from fireground_sop.engine.evidence import ALREADY
from fireground_sop.engine.subjects import ACCIDENTAL
from fireground_sop.engine.tasks import comes_before
from fireground_sop.engine.texts import current_text

from ..domain.history import History, TaskKey
from ..domain.state import Incident
from .hindsight import Ending, Search, run_searches

Result = Literal["met", "late", "declined", "missed", "unrecorded", "not_needed", "open"]
DONE: tuple[Result, ...] = ("met", "late")
SCORED: tuple[Result, ...] = (*DONE, "declined", "missed")
"""The results that count towards compliance. SQL takes both tuples as they print: `result IN {DONE}`."""
_TIME_IS_UP = "its time passed"
_NEEDS_NO_RESCUE = {
    "cancelled": "the call was cancelled",
    "duplicate": "the call was a duplicate",
    "moved": "the mayday went on at another incident",
    "self_rescued": "the firefighter got out alone",
    "accounted_for": "the firefighter was accounted for",
}


class Obligation(OutputModel):
    owner: Owner
    number: int
    """With `owner`, this names the duty in a settlement."""
    task: str
    role: str | None
    """The officer or crew whose duty it is, if that is not the owner."""
    mode: Mode
    level: Level
    section: str | None
    text: str
    """With the names that are known now."""
    mayday: int | None
    round: int | None
    opened_at: datetime
    due_at: datetime
    due_is_default: bool
    """The SOP states no time, so the duty is never late."""
    ended_at: datetime | None
    by: str | None
    """The key that ticked, declined or settled the duty, or sent the report that shows it done."""
    reason: str | None
    """For a duty that a reviewer settled, this is the reviewer's source."""
    settled_by: str | None
    """The reviewer who settled the duty."""
    result: Result


class Verdict(NamedTuple):
    result: Result
    at: datetime | None = None
    reason: str | None = None
    event: str | None = None
    """The id of the event that the verdict rests on."""
    settled_by: str | None = None


@dataclass
class Duty:
    task: TaskOpened
    opening: Event
    later: list[Event]
    opened_at: datetime
    due_at: datetime
    is_called_for: bool
    search: Search | None
    """This is None if the board's own answer stands."""

    def done(self, at: datetime, reason: str | None, event: str | None) -> Verdict:
        is_late = at > self.due_at and not self.task.due_is_default
        return Verdict("late" if is_late else "met", max(at, self.opened_at), reason, event)


def obligations(incident: Incident, keys: Iterable[TaskKey]) -> list[Obligation]:
    """Score the tasks with these keys. Ongoing tasks are never scored, and are left out."""
    history, keys = incident.history, list(keys)
    followed = {rule.follows for rule in incident.profile.rules.values()} if keys else set()
    needed = [*keys, *(key for key, events in history.tasks.items() if vars(events[0].fact)["task"] in followed)]
    duties = {key: _duty(incident, key) for key in needed if vars(history.tasks[key][0].fact)["level"] != "ongoing"}
    run_searches(incident, (duty.search for duty in duties.values() if duty.search))
    firsts = [duty for duty in duties.values() if duty.task.task in followed]
    return [
        _obligation(incident, duties[key], _verdict(incident, duties[key], firsts)) for key in keys if key in duties
    ]


def _duty(incident: Incident, key: TaskKey) -> Duty:
    history = incident.history
    opening, *later = history.tasks[key]
    task = opening.fact
    assert isinstance(task, TaskOpened)
    cause = opening.caused_by if opening.caused_by in history.logged else opening.id
    called_by = _true_cause(incident, task, opening, later) if history.in_error(cause) else cause
    opened_at = history.time_of(called_by if called_by and called_by != cause else opening.id)
    search = None
    if called_by and not _board_is_right(incident, history.logged[called_by].occurred_at, later):
        search = Search(task, incident.profile.rules.get(task.task), opening.mode, called_by)
    due_at = task.due_at + (opened_at - opening.occurred_at)
    return Duty(task, opening, later, opened_at, due_at, called_by is not None, search)


def _board_is_right(incident: Incident, called_at: datetime, later: list[Event]) -> bool:
    """Whether the board's answer stands: it had every report in order, and the task is done or still running."""
    history = incident.history
    if history.corrections or called_at <= history.out_of_order_until:
        return False
    return not any(isinstance(event.fact, TaskLapsed) for event in later)


def _true_cause(incident: Incident, task: TaskOpened, opening: Event, later: list[Event]) -> str | None:
    """A task's cause was entered in error. Find a true report that would have opened the task, had it not been open."""
    history, rule = incident.history, incident.profile.rules.get(task.task)
    if rule is None or rule.conditions.keys() - {"mayday_open"} or task.mayday or task.activation or task.unit:
        return None
    acts_once = rule.once_per in ("operation", "incident")
    ends = {one.id for one in later if isinstance(one.fact, TaskLapsed if acts_once else TaskEnded)}
    since = dropwhile(lambda one: one.id != opening.id, history.logged.values())
    while_open = takewhile(lambda one: one.id not in ends, since)
    return next((one.id for one in while_open if one.type in rule.when and not history.in_error(one.id)), None)


def _verdict(incident: Incident, duty: Duty, firsts: list[Duty]) -> Verdict:
    if settled := _settled(incident.history, duty):
        return settled
    if not duty.is_called_for:
        return Verdict("not_needed", reason="what called for it was entered in error")
    answers = list(_ticks(incident.history, duty))
    # What the duty's owner last said outweighs what the log suggests.
    if answers and answers[-1].result == "declined":
        return answers[-1]
    if answers := [*(one for one in answers if one.result != "declined"), *_proofs(incident, duty, firsts)]:
        return min(answers, key=lambda answer: answer.at or duty.opened_at)
    ending = _ending(incident, duty)
    return _not_done(incident, duty, ending) if ending else Verdict("open")


def _settled(history: History, duty: Duty) -> Verdict | None:
    found = history.settlements.get((duty.task.owner, duty.task.number), [])
    event = next((event for event in reversed(found) if not history.in_error(event.id)), None)
    if event is None or not isinstance(fact := event.fact, TaskSettled):
        return None
    if fact.time:
        return duty.done(fact.time, fact.source, event.id)._replace(settled_by=fact.author)
    is_missed = fact.result == "not_done" and duty.task.level == "shall"
    return Verdict("missed" if is_missed else "not_needed", None, fact.source, event.id, fact.author)


def _ticks(history: History, duty: Duty) -> Iterable[Verdict]:
    """Yield each tick and each refusal. Where the board's answer stands, its own completions count as ticks."""
    for event in duty.later:
        fact, at = event.fact, history.time_of(event.id)
        is_answer = isinstance(fact, TaskEnded) and not isinstance(fact, TaskLapsed)
        if not is_answer or history.in_error(event.id) or (event.caused_by and duty.search):
            continue
        reason = vars(fact)["reason"]
        if isinstance(fact, TaskDeclined):
            yield Verdict("declined", max(at, duty.opened_at), reason, event.id)
        else:
            yield duty.done(at, reason, None if reason == ALREADY and event.caused_by else event.id)


def _proofs(incident: Incident, duty: Duty, firsts: list[Duty]) -> Iterable[Verdict]:
    """Yield what the timeline shows of a duty. If the duty that it follows was done, only what came later counts."""
    if not (duty.search and (rule := duty.search.rule)):
        return []
    before = [_verdict(incident, first, []) for first in firsts if comes_before(first.task, duty.task, rule)]
    since = min((first.at for first in before if first.at and first.result in DONE), default=None)
    return [
        duty.done(proof.at, None if proof.event else ALREADY, proof.event)
        for proof in duty.search.proofs
        if since is None or proof.began_at >= since
    ]


def _ending(incident: Incident, duty: Duty) -> Ending | None:
    if duty.search and duty.search.ending:
        return duty.search.ending
    history = incident.history
    if lapse := next((one for one in duty.later if one.type == "task.lapsed" and not history.in_error(one.id)), None):
        return Ending(history.time_of(lapse.id), vars(lapse.fact)["reason"])
    # A task with a time of its own outlives the closing. It is judged once the incident is closed and that time is up.
    is_overdue = any(event.type == "task.overdue" for event in duty.later)
    if incident.closed_at and not duty.task.due_is_default and (is_overdue or incident.closed_at > duty.due_at):
        return Ending(max(incident.closed_at, duty.due_at), _TIME_IS_UP)
    return None


def _not_done(incident: Incident, duty: Duty, ending: Ending) -> Verdict:
    task, at = duty.task, max(ending.at, duty.opened_at)
    is_past_due = at > duty.due_at or ending.reason == _TIME_IS_UP
    if task.level != "shall" or not task.section:
        return Verdict("not_needed", at, ending.reason)
    if task.due_is_default and (excuse := _excuse(incident, duty, ending)):
        return Verdict("not_needed", at, excuse)
    if not is_past_due:
        too_soon = "before there was time for it" if task.due_is_default else "before it was due"
        return Verdict("not_needed", at, f"{ending.reason} {too_soon}")
    rule = incident.profile.rules.get(task.task)
    return Verdict("missed" if rule and rule.done_by else "unrecorded", at, ending.reason)


def _excuse(incident: Incident, duty: Duty, ending: Ending) -> str | None:
    """Say why a call needed no rescue after all. An operation's duty is excused only if none of its calls did."""
    if ending.reason == ACCIDENTAL:
        return ACCIDENTAL
    task, maydays = duty.task, incident.maydays.values()
    first = next((n for n, (call, *_) in incident.history.maydays.items() if call.id == duty.opening.caused_by), 1)
    calls = [one for one in maydays if one.number == task.mayday]
    calls = calls or [one for one in maydays if one.known.operation == task.operation and one.number >= first]
    excuses = [_NEEDS_NO_RESCUE.get(call.outcome or "") for call in calls]
    return excuses[0] if excuses and all(excuses) else None


def _obligation(incident: Incident, duty: Duty, verdict: Verdict) -> Obligation:
    return Obligation(
        **vars(duty.task) | {"due_at": duty.due_at, "text": current_text(incident, duty.task)},
        mode=duty.opening.mode,
        opened_at=duty.opened_at,
        ended_at=verdict.at,
        by=verdict.event and _reporter(incident.history, verdict.event),
        reason=verdict.reason,
        settled_by=verdict.settled_by,
        result=verdict.result,
    )


def _reporter(history: History, event: str) -> str:
    logged = history.logged[event]
    while logged.caused_by in history.logged:
        logged = history.logged[logged.caused_by]
    return logged.actor
