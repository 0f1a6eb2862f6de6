"""What a task or a timer belongs to, and what ends it. The live services and the scorecard both use these."""

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.subjects.buttons import ContactAttempted
from fireground_contracts.subjects.crews import MemberCheckedOut, UnitCheckedOut
from fireground_contracts.subjects.incidents import DrillEnded, IncidentClosed
from fireground_contracts.subjects.maydays import MaydayHeard, MaydayTerminated, OperationEnded
from fireground_contracts.subjects.rit import RitDeployed, RitReported
from fireground_contracts.subjects.tasks import AlertFact, HasSubject, TaskOpened
from fireground_contracts.wording import who

from ..language.rule import Rule
from .circumstances import hears
from .state import SopState
from .work import Subject

ACCIDENTAL = "the button was pressed by accident"
CAN_END_A_TASK = (
    MaydayHeard,
    MaydayTerminated,
    OperationEnded,
    UnitCheckedOut,
    MemberCheckedOut,
    ContactAttempted,
    IncidentClosed,
    DrillEnded,
    TaskOpened,
)
"""Only these can make a task lapse, besides its rule's `until`."""
_ALERTS_OF_A_RESCUE = ("no_rit", "rit_report_due", "no_rescue_under_way")


def subject_for(state: SopState, rule: Rule, cause: Event) -> Subject:
    """Work out what a rule's task or timer will belong to.

    It belongs to the person or crew that the event names if `once_per` says so, or if the rule's text names them.
    It belongs to an operation if the event is part of one, or if the rule asks for an open mayday.
    """
    fact = cause.fact
    operation = _operation(state, rule, cause)
    if isinstance(fact, HasSubject):
        inherited = Subject.of(fact) if rule.once_per not in ("operation", "incident") else Subject()
        return inherited._replace(operation=fact.operation or operation, follow_up=fact.follow_up)
    call = state.calls.get(vars(fact).get("mayday") or 0)
    is_over = isinstance(fact, OperationEnded) or bool(call and call.ended_at and call.ended_at <= cause.occurred_at)
    is_leaving = isinstance(fact, UnitCheckedOut | MemberCheckedOut) or bool(vars(fact).get("result"))
    for kind in _kinds(rule, fact):
        if (named := vars(fact).get(kind)) is not None:
            return Subject(operation=operation, follow_up=is_over or is_leaving, **{kind: named})
    return Subject(operation=operation, follow_up=is_over)


def _kinds(rule: Rule, fact: Fact) -> tuple[str, ...]:
    if rule.once_per in ("mayday", "activation", "unit", "member"):
        return (rule.once_per,)
    names_them = rule.once_per in (None, "call") and {"who", "known"} & {*rule.placeholders}
    if not (names_them or rule.once_per == "event" or (rule.once_per is None and isinstance(fact, MaydayTerminated))):
        return ()
    if isinstance(fact, RitDeployed):
        return ("unit",)
    return ("mayday", "activation", "member", "unit")


def _operation(state: SopState, rule: Rule, cause: Event) -> int | None:
    fact, fields = cause.fact, vars(cause.fact)
    if isinstance(fact, OperationEnded):
        return fact.operation
    for number in (fields.get("mayday"), *fields.get("maydays", ())):
        if call := state.calls.get(number or 0):
            return call.known.operation
    is_of_a_rescue = isinstance(fact, RitReported) or (isinstance(fact, AlertFact) and fact.kind in _ALERTS_OF_A_RESCUE)
    asks_for_one = rule.once_per == "operation" or rule.conditions.get("mayday_open") is True
    waits = rule.is_delayed and not isinstance(fact, HasSubject)
    return state.operation_at(cause.occurred_at) if is_of_a_rescue or (asks_for_one and not waits) else None


def has_ended(state: SopState, subject: Subject) -> str | None:
    """Say why a subject is over already, as it can be when a report comes late."""
    if subject.follow_up:
        return None
    if (call := state.calls.get(subject.mayday or 0)) and call.ended_at:
        return "the mayday ended"
    return "the mayday operation ended" if subject.operation not in (None, state.operation) else None


def why_subject_ends(subject: Subject, rule: Rule | None, fact: Fact) -> str | None:
    """Say why a fact ends the tasks and timers of a subject, if it does."""
    if isinstance(fact, MaydayHeard) and fact.opens_a_mayday() and rule and rule.is_all_clear:
        return f"a new mayday came, for {who(fact)}"
    if subject.follow_up:
        return None
    if isinstance(fact, MaydayTerminated) and fact.mayday == subject.mayday:
        return "the mayday ended"
    if isinstance(fact, OperationEnded) and fact.operation == subject.operation:
        return "the mayday operation ended"
    if isinstance(fact, UnitCheckedOut) and fact.unit == subject.unit:
        return "the unit left"
    if isinstance(fact, MemberCheckedOut) and subject.member and fact.member == subject.member:
        return "the member left"
    if (
        isinstance(fact, ContactAttempted)
        and fact.result
        and subject.activation
        and fact.activation == subject.activation
    ):
        is_ongoing = rule and rule.level == "ongoing"
        return ACCIDENTAL if fact.result == "accidental" else "the button is resolved" if is_ongoing else None
    return None


def why_task_ends(state: SopState, task: TaskOpened, fact: Fact) -> str | None:
    """Say why a fact makes an open task lapse, if it does."""
    rule, subject = state.profile.rules.get(task.task), Subject.of(task)
    if isinstance(fact, IncidentClosed):
        return "the incident closed" if task.due_is_default and not fact.overtaken else None
    if isinstance(fact, DrillEnded):
        return None if task.activation else "the drill ended"
    if isinstance(fact, TaskOpened):
        is_next = fact.task == task.task and Subject.of(fact) == subject and fact.number > task.number
        return "the next round began" if is_next and task.round else None
    if reason := why_subject_ends(subject, rule, fact):
        return reason
    if rule and is_stopped(state, rule, subject, fact):
        return "it no longer applies"
    return None


def is_stopped(state: SopState, rule: Rule, subject: Subject, fact: Fact) -> bool:
    """Whether a fact is one of the rule's `until`, for this subject."""
    return (
        any(hears(state, one, fact) for one in rule.until)
        and is_about(subject, fact)
        and is_same_unit(state, subject, fact)
    )


def is_about(subject: Subject, fact: Fact) -> bool:
    """Whether a fact is about a subject's mayday or button. A fact that names none is about all of them."""
    fields = vars(fact)
    maydays = fields.get("maydays") or [fields.get("mayday") or subject.mayday]
    activation = fields.get("activation") or subject.activation
    return subject.mayday in (None, *maydays) and subject.activation in (None, activation)


def is_same_unit(state: SopState, subject: Subject, fact: Fact) -> bool:
    """Whether a fact is about a subject's unit or member. A fact that names nobody is about everyone."""
    if not (subject.unit or subject.member):
        return True
    fields = vars(fact)
    if subject.member and fields.get("member"):
        return bool(fields["member"] == subject.member)

    def unit_of(member: str | None) -> str | None:
        return state.people[member].unit if member and member in state.people else None

    units = fields.get("answers_for") or fields.get("units") or [fields.get("unit") or unit_of(fields.get("member"))]
    return units == [None] or (subject.unit or unit_of(subject.member)) in units
