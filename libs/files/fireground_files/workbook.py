"""Reads an .xlsx workbook as a spreadsheet shows it: with its merged cells, hidden rows and number formats."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any
from xml.parsers import expat

from .cells import cleaned, quoted
from .rows import MEGABYTE, Row, Sheet

MAX_SHEETS = 400
MAX_SHEET_ROWS = 1_048_576
BYTES_PER_CELL = 5
"""A few bytes can describe millions of empty or merged cells, so the size limit also bounds the number of cells."""


def read_workbook(raw: bytes, max_bytes: int) -> list[Sheet]:
    """Open a workbook. Its rows are read on demand, and either step can raise ValueError."""
    import openpyxl  # It is slow to import, and most files are CSV.

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive, warnings.catch_warnings(action="ignore"):
            # zipfile never unpacks more than a part declares, so the declared sizes are a true bound.
            fits = sum(part.file_size for part in archive.infolist()) <= max_bytes
            book = fits and openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise.
        raise ValueError("this is not a readable .xlsx workbook; save it again, or as CSV") from error
    if not book:
        raise ValueError(f"the workbook unpacks to more than {max_bytes // MEGABYTE} MB; split it, or save it as CSV")
    if len(book.worksheets) > MAX_SHEETS:
        raise ValueError(f"the workbook has more than {MAX_SHEETS} sheets; split it")
    budget = _Budget(max_bytes // BYTES_PER_CELL)
    return [Sheet(sheet.title, _rows(sheet, budget), sheet.sheet_state != "visible") for sheet in book.worksheets]


@dataclass
class _Budget:
    cells: int


@dataclass
class _Appearance:
    """The hidden rows and merged cells of a sheet, which openpyxl does not report when it streams one."""

    hidden_lines: set[int] = field(default_factory=set)
    merges: dict[int, list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))
    """By the line on which they start: each merged range's first column, from 0, and its last line."""
    line: int = 0

    def note_element(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name == "row":
            self.line = int(float(attributes.get("r", self.line + 1)))
            if attributes.get("hidden") in ("1", "true") or attributes.get("ht") == "0":
                self.hidden_lines.add(self.line)
        elif name == "mergeCell":
            from openpyxl.utils import range_boundaries

            column, first_line, _, last_line = range_boundaries(attributes["ref"])
            if column and first_line and last_line:
                self.merges[first_line].append((column - 1, last_line))


def _appearance_of(sheet: Any) -> _Appearance:
    appearance, parser = _Appearance(), expat.ParserCreate()
    parser.StartElementHandler = appearance.note_element
    with sheet._get_source() as source:
        parser.ParseFile(source)
    return appearance


def _rows(sheet: Any, budget: _Budget) -> Iterator[Row]:
    sheet.reset_dimensions()
    line = width = 0
    merged: dict[int, tuple[int, str]] = {}
    try:
        appearance = _appearance_of(sheet)
        for line, found in enumerate(sheet.iter_rows(), 1):
            budget.cells -= max(len(found), width, 1) if found else 1
            if budget.cells < 0 or line > MAX_SHEET_ROWS:
                break
            cells = [_as_shown(cell) for cell in found]
            if not any(cells):
                continue
            struck = tuple(column for column, text in enumerate(cells) if text and found[column].font.strike)
            width = max(width, len(cells))
            cells += [""] * (width - len(cells))
            # A cell that is merged downwards belongs to each of its rows. One merged sideways keeps its first column.
            merged = {column: merge for column, merge in merged.items() if merge[0] >= line}
            merged |= {column: (last, cells[column]) for column, last in appearance.merges[line] if column < width}
            for column, (_, text) in merged.items():
                cells[column] = text
            yield Row(line, cells, hidden=line in appearance.hidden_lines, struck_columns=struck)
        else:
            return
    except Exception as error:
        raise ValueError(
            f"sheet {quoted(sheet.title)} is damaged after line {line}; save it again, or as CSV"
        ) from error
    raise ValueError(f"sheet {quoted(sheet.title)} has too many cells by line {line}; split it, or save it as CSV")


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        if value.time() == time() and "h" not in cell.number_format.lower():
            return value.date().isoformat()
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, time | timedelta):
        return _clock(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else cleaned(str(value))


def _clock(value: time | timedelta) -> str:
    since_midnight = datetime.combine(datetime.min, value) - datetime.min if isinstance(value, time) else value
    minutes, seconds = divmod(round(since_midnight.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
