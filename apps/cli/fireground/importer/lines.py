"""Reads an export's rows as text by field, and settles what only the whole of a column can show."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fireground_files.cells import quoted, quoted_list
from fireground_files.headers import header_key
from fireground_files.layout import TableOptions
from fireground_files.reading import Reading, Table
from fireground_files.rows import Place
from fireground_files.tables import Record, read_records

from .headers import LAYOUT, STAGES, is_date_of

COUNT = re.compile(r"0{0,2}(\d{1,2})(?:[.,]00?)?")

_PLAIN_DATE = re.compile(r"\d{1,4}[/.-]\w{1,3}[/.-]\d{2,4}|\d{7,8}")
_OF_THE_INCIDENT = ("incident", "type", "address", "date", "time", "department")


@dataclass(slots=True)
class Line:
    place: Place
    table: Table
    cells: dict[str, str]
    """The cells that have text, by field."""
    continues: bool = False
    """Whether the row has no incident of its own, and was given the one above it."""

    def __getitem__(self, field: str) -> str:
        return self.cells.get(field, "")


def read_lines(raw: bytes, options: TableOptions, departments: Sequence[str], reading: Reading) -> list[Line]:
    by_table: dict[Table, list[Line]] = defaultdict(list)
    for record in read_records(raw, LAYOUT, options, reading):
        if _is_heading(record):
            reading.ignore(record.place, "a heading", record.row.cells)
        elif record.is_struck("incident", "unit"):
            reading.ignore(record.place, "struck through", record.row.cells)
        else:
            columns = record.table.columns
            cells = {field: text for field in columns if (text := record[field])}
            by_table[record.table].append(Line(record.place, record.table, cells))
            if lost := [stage for stage in STAGES if columns.get(stage, -1) >= len(record.row.cells)]:
                reading.note(record.place, f"the row ends before its {lost[0]} cell")
    for table, lines in by_table.items():
        _move_plain_dates(table, lines)
        _drop_mistaken_columns(table, lines, options, reading)
        _fill_in_incidents(lines)
    lines = [line for lines in by_table.values() for line in lines]
    return _of_departments(lines, departments, reading) if departments else lines


def _is_heading(record: Record) -> bool:
    """Whether a row is a line of words such as `March 2025` or `Station 2`, and not a lone number or unit."""
    texts = record.row.texts()
    return len(texts) == 1 and re.search(r"[^\W\d]{3}.* |^\D+$|^\d+/\d+/\d+$", texts[0][:200]) is not None


def _move_plain_dates(table: Table, lines: list[Line]) -> None:
    """A column such as `Alarm Date` can hold the time of dispatch. If it holds only dates, it is the rows' date."""
    texts = [line["dispatched"] for line in lines if line["dispatched"]]
    if texts and "date" not in table.columns and all(_PLAIN_DATE.fullmatch(text) for text in texts):
        table.columns["date"] = table.columns.pop("dispatched")
        for line in lines:
            line.cells["date"] = line.cells.pop("dispatched", "")


def _drop_mistaken_columns(table: Table, lines: list[Line], options: TableOptions, reading: Reading) -> None:
    """Ignore a column whose header looked right, but which holds something else. A user's own choice stands."""
    reasons = {}
    counts = Counter(bool(COUNT.fullmatch(line["count"])) for line in lines if line["count"])
    if counts[False] > counts[True]:
        reasons["count"] = "it does not hold numbers of people"
    if "unit" in table.columns:
        reasons["units"] = "the unit has a column of its own"
    elif all(COUNT.fullmatch(line["units"]) for line in lines if line["units"]):
        reasons["units"] = "it does not name units"
    for stage in ("on_scene", "cleared"):
        if _holds_durations(stage, table, lines):
            reasons[stage] = "it seems to hold durations"
    if not is_date_of("cleared", table.header_of("cleared_date"), table.header_of("cleared")):
        reasons["cleared_date"] = f"it may not be the date of {quoted(table.header_of('cleared'))}"
    chosen = LAYOUT.chosen_headers(options)
    for field, reason in reasons.items():
        if field in table.columns and field not in chosen:
            reading.note(table.place, f"{quoted(table.header_of(field))} is ignored, since {reason}")
            del table.columns[field]
            for line in lines:
                line.cells.pop(field, None)


def _holds_durations(stage: str, table: Table, lines: list[Line]) -> bool:
    """`Time On Scene` can be when or how long. It is how long if it never has a date, though the dispatch does."""
    if header_key(table.header_of(stage)) not in ("timeonscene", "timeinservice"):
        return False
    is_dated = any(_PLAIN_DATE.match(line["dispatched"]) for line in lines)
    return is_dated and all(re.fullmatch(r"[\d:]{0,8}", line[stage]) for line in lines)


def _fill_in_incidents(lines: list[Line]) -> None:
    """A grouped report writes an incident only on its first row. Give it to the units' rows directly below."""
    if any(above["incident"] and above["incident"] == line["incident"] for above, line in pairwise(lines)):
        return
    for above, line in pairwise(lines):
        is_directly_below = line.place.line == above.place.line + 1
        agrees = all(line[field] in ("", above[field]) for field in _OF_THE_INCIDENT)
        if above["incident"] and line["unit"] and not line["incident"] and is_directly_below and agrees:
            line.cells |= {field: above[field] for field in _OF_THE_INCIDENT if above[field]}
            line.continues = True


def _of_departments(lines: list[Line], departments: Sequence[str], reading: Reading) -> list[Line]:
    present = {line["department"].upper(): line["department"] for line in lines if line["department"]}
    for wanted in departments:
        if wanted.upper() not in present:
            has = quoted_list(present.values()) or "none; name their column with --column department=HEADER"
            raise ValueError(f"no row is of the department {quoted(wanted)}; the file has {has}")
    chosen = {wanted.upper() for wanted in departments}
    for line in lines:
        if line["department"].upper() not in chosen:
            reading.ignore(line.place, f"of the department {quoted(line['department'])}", [line["incident"]])
    return [line for line in lines if line["department"].upper() in chosen]
