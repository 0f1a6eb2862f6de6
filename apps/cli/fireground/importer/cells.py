"""Reads what one row of an export says, before its times are turned into instants."""

from dataclasses import dataclass
from datetime import time

from fireground_files.cells import quoted, read_id, units_in
from fireground_files.dates import Written

from .clock import Entry
from .headers import STAGES
from .lines import COUNT, Line
from .times import TimeReader, times_in

NO_UNIT = ""
"""The unit of a time that belongs to the incident as a whole."""

_MIDNIGHT_IS_LIKELY_AFTER = {"on_scene": time(23), "cleared": time(21)}
_MIDNIGHT_IS_LIKELY_BEFORE = time(1)


@dataclass(frozen=True, slots=True)
class CadRow:
    line: Line
    incident: str
    count: int | None
    dated: Written | None
    entries: list[Entry]
    notes: list[str]


def read_row(line: Line, times: TimeReader) -> CadRow:
    incident = read_id("incident", line["incident"]).upper()
    entries, notes = [], []
    for stage in STAGES:
        for named, text in times_in(line[stage]):
            written = times.stage_time(line, stage, text)
            if written and written.clock:
                entries += [Entry(unit, stage, written.day, written.clock) for unit in _units(line, stage, named)]
            else:
                notes.append(f"{stage} {quoted(text)} is a placeholder, and is read as no time")
    placeholders = [entry for entry in entries if _is_zero_for_no_time(entry, entries)]
    notes += [f"{entry.stage} at 00:00 is read as no time" for entry in placeholders]
    entries = [entry for entry in entries if entry not in placeholders]
    if line["unit"] and not entries:
        raise ValueError(f"the unit {quoted(line['unit'])} has no dispatched, on_scene or cleared time")
    if len(units_in(line["units"])) > 1 and any(entry.unit == NO_UNIT for entry in entries):
        notes.append("the row lists several units, so its arrival and its clear are given to none of them")
    dated = None if entries and entries[0].day else times.row_date(line)
    return CadRow(line, incident, _count(line["count"]), dated, entries, notes)


def _units(line: Line, stage: str, named: str | None) -> list[str]:
    """Return the units that a time belongs to. Units that share a row were all dispatched, but only one came first."""
    if named is not None or "unit" in line.table.columns:
        return [_unit(line["unit"] if named is None else named)]
    listed = [_unit(unit) for unit in units_in(line["units"]) if unit]
    return listed if len(listed) == 1 or (listed and stage == "dispatched") else [NO_UNIT]


def _unit(text: str) -> str:
    unit = read_id("unit", text).upper()
    if "," in unit or ";" in unit or len(units_in(text)) > 1:
        raise ValueError(f"the unit {quoted(text)} is a list; give each unit its own row, or write UNIT=TIME")
    return unit


def _is_zero_for_no_time(entry: Entry, entries: list[Entry]) -> bool:
    """Whether a time is the 00:00 that a CAD writes for no time. A true midnight is near the unit's other times."""
    if _dial(entry) != time():
        return False
    order = STAGES.index(entry.stage)
    others = [other for other in entries if other.unit == entry.unit and other.stage != entry.stage]
    before = [other for other in others if STAGES.index(other.stage) < order and _dial(other) != time()]
    after = [other for other in others if STAGES.index(other.stage) > order]
    if not before:
        real = [other for other in after if _dial(other) != time()]
        return _dial(real[0]) >= _MIDNIGHT_IS_LIKELY_BEFORE if real else bool(others)
    if entry.day and before[-1].day:
        return entry.day <= before[-1].day
    if any(_dial(other) == time() for other in others):
        return True
    left_before_midnight = any(_dial(other) >= _dial(before[-1]) for other in after)
    return left_before_midnight or _dial(before[-1]) < _MIDNIGHT_IS_LIKELY_AFTER[entry.stage]


def _dial(entry: Entry) -> time:
    return entry.clock.replace(tzinfo=None)


def _count(text: str) -> int | None:
    if text.lower() in ("", "na", "nan", "none"):
        return None
    found = COUNT.fullmatch(text)
    if not found:
        raise ValueError(f"count {quoted(text)} is not a whole number of people from 0 to 99")
    return int(found[1])
