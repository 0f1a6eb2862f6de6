"""Turns a row's wall-clock times into instants, across midnight and across the hour that the clocks repeat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from fireground_files.dates import END_OF_DAY, Written
from fireground_files.rows import Place

from .headers import STAGES

DAY = timedelta(days=1)

OUT_OF_ORDER = {"dispatched": timedelta(hours=6), "on_scene": timedelta(hours=6), "cleared": timedelta(hours=1)}
"""An undated time that is at most this much too early was logged out of order, and is not the next day's."""


@dataclass(frozen=True, slots=True)
class Entry:
    """A unit's time as the row writes it."""

    unit: str
    stage: str
    day: date | None
    clock: time


@dataclass(frozen=True, slots=True)
class Stamp:
    """A unit's time as an instant."""

    place: Place
    unit: str
    stage: str
    at: datetime
    count: int | None = None
    second_pass: datetime | None = None
    """If `at` is in the first pass through a repeated hour, the same time in the second pass."""
    in_repeated_hour: bool = False


def instants(day: date, clock: time, zone: tzinfo) -> list[datetime]:
    """Return one instant, or two in the hour that the clocks repeat.

    A time in the hour that the clocks skip is read as if they had not moved yet.
    """
    local = datetime.combine(day, clock, clock.tzinfo or zone)
    if local.time() == END_OF_DAY:
        local += timedelta.resolution
    first, second = (local.replace(fold=fold).astimezone(UTC) for fold in (0, 1))
    return [first, second] if first < second else [first]


def stamps_of(place: Place, entries: Sequence[Entry], start: datetime, count: int | None, zone: tzinfo) -> list[Stamp]:
    """Give each of a row's entries, which come stage by stage, the first instant after its unit's earlier stages."""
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
        # A cell lists its units in the order of their times, which also tells the two passes apart.
        listed = [stamp.at for stamp in stamps[-1:] if stamp.stage == entry.stage]
        at = next((at for at in passes if at >= max(before + listed, default=at)), passes[-1])
        began.setdefault((entry.unit, entry.stage), at)
        second_pass = passes[-1] if at < passes[-1] else None
        stamps.append(Stamp(place, entry.unit, entry.stage, at, count, second_pass, len(passes) > 1))
    return stamps


def shortest_reading(stamps: list[Stamp]) -> list[Stamp]:
    """Move an incident to the second pass if it begins in the repeated hour and runs past it with no step back."""
    doubtful = [stamp for stamp in stamps if stamp.in_repeated_hour]
    certain = [stamp.at for stamp in stamps if not stamp.in_repeated_hour]
    if doubtful and certain and all(stamp.second_pass and stamp.at < min(certain) for stamp in doubtful):
        return [replace(stamp, at=stamp.second_pass or stamp.at, second_pass=None) for stamp in stamps]
    return stamps


def start_of(entries: Sequence[Entry], dated: Written | None, dispatches: set[time], zone: tzinfo) -> datetime:
    """Work out when a row begins. `dispatches` are its incident's undated dispatch times under the same date."""
    first = entries[0]
    if first.day:
        return instants(first.day, first.clock, zone)[0]
    if dated is None or dated.day is None:
        raise ValueError(f"the time {first.clock} has no date; if a column holds it, give --column date=HEADER")
    if dated.clock and dated.clock.replace(tzinfo=None) != time():
        return instants(dated.day, dated.clock, zone)[0]
    # Dispatches that are close together on the dial begin after its longest gap, even if midnight falls among them.
    dial = sorted(instants(dated.day, clock, zone)[0] for clock in {first.clock, *dispatches})
    gap, after_gap = max((at - before, at) for at, before in zip(dial, [dial[-1] - DAY, *dial], strict=False))
    return after_gap if DAY - gap <= OUT_OF_ORDER["dispatched"] else instants(dated.day, first.clock, zone)[0]
