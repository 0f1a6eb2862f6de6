"""What goes first, and how long a delivery is tried."""

from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime
from enum import IntEnum
from functools import lru_cache

from fireground_contracts.events import Event
from fireground_contracts.names import Mode

_DISTRESS = ("mayday.", "emergency_button.", "evacuation.", "member.missing", "drill.ended")
_URGENT = (
    *("alert.raised", "priority_traffic.", "rit.", "contact.", "dispatch."),
    *("channel.", "alarm.", "resources.", "broadcast."),
)
_PAUSES = (1, 2, 5, 10, 30, 60, 120, 300, 600)
LONGEST_RETRY_AFTER = 3600
WEBHOOK_PATIENCE, PAGE_PATIENCE = timedelta(hours=24), timedelta(hours=1)


class Lane(IntEnum):
    """A receiver has slots for each lane, so nothing waits behind something less urgent."""

    DISTRESS = 0
    URGENT = 1
    ROUTINE = 2


def lane_of(event: Event) -> Lane:
    return _lane(event.type, event.mode)


@lru_cache
def _lane(named: str, mode: Mode) -> Lane:
    if mode == "history":
        return Lane.ROUTINE
    if named.startswith(_DISTRESS):
        return Lane.DISTRESS if mode == "live" else Lane.URGENT
    return Lane.URGENT if named.startswith(_URGENT) else Lane.ROUTINE


def pause_after(attempts: int, lane: int, retry_after: float | None = None) -> float:
    """Seconds until the next attempt. A call for help waits half a minute at most, whatever the receiver asks."""
    pause = max(_PAUSES[min(attempts, len(_PAUSES)) - 1], min(retry_after or 0, LONGEST_RETRY_AFTER))
    return min(pause, 30) if lane == Lane.DISTRESS else pause


def read_retry_after(header: str | None, now: datetime) -> float | None:
    """Either spelling of `Retry-After`, in seconds."""
    text = (header or "").strip()
    try:
        return float(text) if text.isdecimal() else (parsedate_to_datetime(text) - now).total_seconds()
    except (ValueError, TypeError, OverflowError):
        return None
