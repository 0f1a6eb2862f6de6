"""What one row of an export says, before its times are placed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from fireground_files.tables import checked_id, shown

from .clock import Entry
from .headers import STAGES
from .spelling import Written, read_written

MAX_COUNT = 99
NO_VALUE = frozenset({"", "null", "na", "n/a", "nan", "nat", "none"})

_NEXT_UNIT = re.compile(r"[,;|\n](?=[^=,;|\n]{0,100}=)")


@dataclass(frozen=True, slots=True)
class CadRow:
    line: int
    incident: str
    type: str
    address: str
    count: int | None
    dated: Written | None
    entries: list[Entry]


def read_row(line: int, cells: dict[str, str], day_first: bool) -> CadRow:
    incident = checked_id("incident", cells["incident"]).upper()
    entries = []
    for stage in STAGES:
        for unit, text in _times(cells[stage]):
            written = _written(stage, text, day_first)
            if written.clock is None:
                raise ValueError(f"{stage} {shown(text)} has no time of day")
            entries.append(Entry(_unit(cells["unit"] if unit is None else unit), stage, written.day, written.clock))
    if cells["unit"] and not entries:
        raise ValueError(f"the unit {shown(cells['unit'])} has no dispatched, on_scene or cleared time")
    needs_date = cells["date"] and not (entries and entries[0].day)
    dated = _written("date", cells["date"], day_first) if needs_date else None
    kind, address = (" ".join(cells[name].split()) for name in ("type", "address"))
    return CadRow(line, incident, kind, address, _count(cells["count"]), dated, entries)


def _times(cell: str) -> Iterator[tuple[str | None, str]]:
    """A cell holds one time, or a list such as `E1=06:51:33, M5=07:05:17`."""
    for item in _NEXT_UNIT.split(cell) if "=" in cell else [cell]:
        unit, equals, text = item.strip(" ,;|\n").rpartition("=")
        if text.strip().lower() not in NO_VALUE:
            yield unit.strip() if equals else None, text.strip()


def dates_in(cells: dict[str, str]) -> list[str]:
    return [cells["date"], *(text for stage in STAGES for _, text in _times(cells[stage]))]


def _written(name: str, text: str, day_first: bool) -> Written:
    try:
        written = read_written(text, day_first)
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None
    if written.day and written.day.year <= 1970:
        raise ValueError(f"{name} {shown(text)} is too long ago to be a real time")
    if written.day and written.day > datetime.now(UTC).date() + timedelta(days=1):
        raise ValueError(f"{name} {shown(text)} is in the future")
    return written


def _unit(text: str) -> str:
    unit = checked_id("unit", text).upper()
    if "," in unit or ";" in unit:
        raise ValueError(f"the unit {shown(text)} is a list; give each unit its own row, or write UNIT=TIME")
    return unit


def _count(text: str) -> int | None:
    if text.lower() in NO_VALUE:
        return None
    found = re.fullmatch(r"(\d{1,4})(?:[.,]00?)?", text)
    if not found or int(found[1]) > MAX_COUNT:
        raise ValueError(f"count {shown(text)} is not a whole number of people from 0 to {MAX_COUNT}")
    return int(found[1])
