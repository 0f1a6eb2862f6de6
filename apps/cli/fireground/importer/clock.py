"""From a row's wall-clock times to instants: over midnight, and over the hour that the clocks repeat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from .headers import STAGES
from .spelling import Written

DAY = timedelta(days=1)

# A time with no date that is only this much too early was logged out of order; it is not tomorrow's.
OUT_OF_ORDER = {"dispatched": timedelta(hours=6), "on_scene": timedelta(hours=6), "cleared": timedelta(hours=1)}


@dataclass(frozen=True, slots=True)
class Entry:
    unit: str
    stage: str
    day: date | None
    clock: time


@dataclass(frozen=True, slots=True)
class Stamp:
    line: int
    unit: str
    stage: str
    at: datetime
    count: int | None = None
    second_pass: datetime | None = None
    """Set while `at` is the first pass through a repeated hour, and could as well be this."""
    repeated: bool = False


def instants(day: date, clock: time, zone: ZoneInfo) -> list[datetime]:
    """One instant, or two in the hour that the clocks repeat. A skipped time is read as if they had not moved yet."""
    first, second = (
        datetime.combine(day, clock, clock.tzinfo or zone).replace(fold=fold).astimezone(UTC) for fold in (0, 1)
    )
    return [first, second] if first < second else [first]


def place(line: int, entries: Sequence[Entry], start: datetime, count: int | None, zone: ZoneInfo) -> list[Stamp]:
    """Give each of a row's entries, which come stage by stage, the first instant after what must precede it."""
    began: dict[tuple[str, str], datetime] = {}
    stamps: list[Stamp] = []
    for entry in entries:
        before = [began[key] for stage in STAGES[: STAGES.index(entry.stage)] if (key := (entry.unit, stage)) in began]
        if entry.day:
            passes = instants(entry.day, entry.clock, zone)
        else:
            floor = min(before, default=start) - OUT_OF_ORDER[entry.stage]
            days = (floor.astimezone(zone).date() + DAY * n for n in range(-1, 3))
            passes = next(found for day in days if (found := instants(day, entry.clock, zone))[-1] >= floor)
        # A cell lists its units in the order of their times, which tells the two passes apart too.
        listed = [stamp.at for stamp in stamps[-1:] if stamp.stage == entry.stage]
        at = next((at for at in passes if at >= max(before + listed, default=at)), passes[-1])
        began.setdefault((entry.unit, entry.stage), at)
        second_pass = passes[-1] if at < passes[-1] else None
        stamps.append(Stamp(line, entry.unit, entry.stage, at, count, second_pass, len(passes) > 1))
    return stamps


def shortest(stamps: list[Stamp]) -> list[Stamp]:
    """An incident that begins in the repeated hour and runs on past it, with no step back, began in the second pass."""
    doubtful = [stamp for stamp in stamps if stamp.repeated]
    certain = [stamp.at for stamp in stamps if not stamp.repeated]
    if doubtful and certain and all(stamp.second_pass and stamp.at < min(certain) for stamp in doubtful):
        return [replace(stamp, at=stamp.second_pass or stamp.at, second_pass=None) for stamp in stamps]
    return stamps


def start_of(entries: Sequence[Entry], dated: Written | None, peers: set[time], zone: ZoneInfo) -> datetime:
    """When a row begins. `peers` are the undated dispatch times of its incident that stand under the same date."""
    first = entries[0]
    if first.day:
        return instants(first.day, first.clock, zone)[0]
    if dated is None or dated.day is None:
        raise ValueError(f"the time {first.clock} has no date; if a column holds it, give --column date=HEADER")
    if dated.clock and dated.clock.replace(tzinfo=None) != time():
        return instants(dated.day, dated.clock, zone)[0]
    # Dispatches that cluster on the dial begin after its long quiet, even if midnight falls among them.
    dial = sorted(instants(dated.day, clock, zone)[0] for clock in {first.clock, *peers})
    quiet, after = max((at - before, at) for at, before in zip(dial, [dial[-1] - DAY, *dial], strict=False))
    return after if DAY - quiet <= OUT_OF_ORDER["dispatched"] else instants(dated.day, first.clock, zone)[0]
