"""Which call for help a page is about, and how the end of that call is worded."""

from typing import NamedTuple

from fireground_contracts.facts import Fact
from fireground_contracts.subjects.buttons import ContactAttempted
from fireground_contracts.subjects.maydays import MaydayTerminated
from fireground_contracts.subjects.withdrawals import ReportWithdrawn, Withdrawal

_OUTCOMES = {
    "rescued": ("ENDED by command: rescued", ""),
    "self_rescued": ("ENDED by command: self-rescued", ""),
    "accounted_for": ("ENDED by command: accounted for", ""),
    "recovered": ("ENDED by command: recovered", ""),
    "cancelled": ("CANCELLED by command", ""),
    "effort_terminated": ("RESCUE EFFORT STOPPED by command", "The person has not been found."),
    "duplicate": ("DUPLICATES another mayday", "That mayday may still be open."),
    "moved": ("CONTINUES at another incident", "The emergency goes on there, and is paged from there."),
}


class Ending(NamedTuple):
    call: str
    """The call that ends, or the ids of the events that are withdrawn, with commas between them."""
    title: str
    detail: str
    stops_escalation: bool = True


def mayday_call(number: int) -> str:
    return f"mayday {number}"


def button_call(number: int) -> str:
    return f"button {number}"


def call_of(fact: Fact) -> str | None:
    """Name the mayday or the button press that a fact is about, within its incident."""
    if mayday := getattr(fact, "mayday", None):
        return mayday_call(mayday)
    activation = getattr(fact, "activation", None)
    return button_call(activation) if activation else None


def ending_of(fact: Fact) -> Ending | None:
    """Word the end of a call for the people who were paged about it. It never says that anyone is safe."""
    if isinstance(fact, ContactAttempted) and fact.result == "accidental" and fact.activation:
        title = f"EMERGENCY BUTTON {fact.activation} was accidental, says dispatch"
        return Ending(button_call(fact.activation), title, "")
    if isinstance(fact, Withdrawal):
        verdict = "COUNTS AGAIN" if fact.type == ReportWithdrawn.event_type else "WITHDRAWN"
        return Ending(",".join([fact.event, *fact.followed]), f"{verdict}: {fact.text}"[:300], "Check the board.")
    if not isinstance(fact, MaydayTerminated):
        return None
    # A later version's outcome may mean that the mayday goes on.
    words, detail = _OUTCOMES.get(fact.outcome, ("has CHANGED", "Check the board: it may still be open."))
    return Ending(mayday_call(fact.mayday), f"MAYDAY {fact.mayday} {words}", detail, fact.outcome in _OUTCOMES)
