"""What goes first, and how long a delivery is tried."""

from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime

from fireground_contracts.events import Event
from fireground_contracts.facts import Urgency

_PAUSES = (1, 2, 5, 10, 30, 60, 120, 300, 600)
LONGEST_RETRY_AFTER = 3600
WEBHOOK_TRIED_FOR, PAGE_TRIED_FOR = timedelta(hours=24), timedelta(hours=1)


def lane_of(event: Event) -> Urgency:
    """Choose an event's lane. Each recipient has slots for each lane, so nothing waits behind something less urgent."""
    if event.mode == "history":
        return Urgency.ROUTINE
    return event.fact.urgency if event.mode == "live" else max(event.fact.urgency, Urgency.URGENT)


def pause_after(attempts: int, lane: int, retry_after: float | None = None) -> float:
    """Return the seconds until the next attempt. A call for help waits 30 at most, whatever the receiver asks."""
    pause = max(_PAUSES[min(attempts, len(_PAUSES)) - 1], min(retry_after or 0, LONGEST_RETRY_AFTER))
    return min(pause, 30) if lane == Urgency.DISTRESS else pause


def read_retry_after(header: str | None, now: datetime) -> float | None:
    """Read `Retry-After` as seconds, whether it holds a number or a date."""
    text = (header or "").strip()
    try:
        return float(text) if text.isdecimal() else (parsedate_to_datetime(text) - now).total_seconds()
    except (ValueError, TypeError, OverflowError):
        return None
