"""A table as people really save it: CSV or .xlsx, its header found by name, its rows under their line numbers."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from .text import decode

MEGABYTE = 1_000_000
HEADER_WITHIN = 50
MAX_LINES_IN_A_ROW = 50
MAX_SHEET_ROWS = 1_048_576
DELIMITERS = ",;\t|"
NOTHING = frozenset({"", "-", "--", "null", "n/a", "#n/a", "\\n"})

_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff]")
_DRESSED_NUMBER = re.compile(r"([1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3}){2,}|(?:\.\d{3}){2,})|\d+)(?:\.00?|,00?)?")

Ranking = Callable[[str], int | None]
"""How well a header names a field: 0 is best, None is not at all."""


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: Sequence[str]
    fault: str | None = None

    def cell(self, column: int | None) -> str:
        """The trimmed text there, or '' for a missing column and for NULL and its like."""
        text = self.cells[column] if column is not None and column < len(self.cells) else ""
        return "" if text.lower() in NOTHING else text


@dataclass(frozen=True)
class Table:
    header: Row
    columns: dict[str, int]
    rows: Iterator[Row]

    def describe_header(self) -> str:
        return f"line {self.header.line} has " + ", ".join(shown(cell) for cell in self.header.cells[:60] if cell)


class TwoColumns(ValueError):
    def __init__(self, field: str, header: Row, columns: Sequence[int]) -> None:
        both = " or ".join(f"column {column + 1} ({shown(header.cells[column])})" for column in columns[:2])
        super().__init__(f"line {header.line}: {field} could be {both}")
        self.field = field


def read_table(raw: bytes, fields: Mapping[str, Ranking], max_bytes: int) -> Table:
    """The header is the early row that names most fields, on any sheet and by any delimiter. Raises ValueError."""
    if len(raw) > max_bytes:
        raise ValueError(f"the file is larger than {max_bytes // MEGABYTE} MB; split it")
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls or a workbook with a password; save it as plain .xlsx or CSV")
    readings = _sheets(raw, max_bytes) if raw.startswith(b"PK\x03\x04") else _delimited(raw)
    best: tuple[tuple[int, int], Row, list[Row], Iterator[Row]] | None = None
    for rows in readings:
        early = list(islice(rows, HEADER_WITHIN))
        for place, row in enumerate(early):
            names = [cell for cell in row.cells[:500] if 0 < len(cell) <= 200]
            named = sum(any(rank(name) is not None for name in names) for rank in fields.values())
            score = (named, 0 if named else len(names))
            if not row.fault and (best is None or score > best[0]):
                best = score, row, early[place + 1 :], rows
    if best is None:
        raise ValueError("the file has no table in it")
    _, header, early, rest = best
    return Table(header, _columns(header, fields), _body(header, early, rest))


def words(header: str) -> list[str]:
    """`OnScene_DtTm` is on, scene, dt, tm. A remark in brackets is dropped, and # is number."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\([^()]*\)", " ", header))
    return re.findall(r"[^\W_]+", spaced.lower().replace("#", " number "))


def one_of(names: str) -> Ranking:
    """Headers, best first and separated by commas, in any case or spacing. `N` stands for number, no, id and so on."""
    numbers = ("number", "num", "no", "nbr", "nr", "id")
    spelled = [name.replace("N", number).replace(" ", "") for name in names.split(",") for number in numbers]
    return lambda header: spelled.index(key) if (key := "".join(words(header))) in spelled else None


def shown(text: str) -> str:
    """A cell as a message quotes it: short, and with nothing in it that a terminal would obey."""
    return repr(text if len(text) <= 60 else text[:60] + "…")


def undressed(text: str) -> str:
    """An ID that a spreadsheet took for a quantity, such as 7001.0 or 16,146,629, as its digits."""
    found = _DRESSED_NUMBER.fullmatch(text)
    return re.sub(r"\D", "", found[1]) if found else text


def checked_id(what: str, text: str) -> str:
    if not text:
        raise ValueError(f"the {what} is empty")
    if re.fullmatch(r"\d[.,]\d+E\+\d+", text, re.IGNORECASE):
        raise ValueError(f"a spreadsheet has rounded the {what} to {shown(text)}; format that column as text")
    if len(text.upper()) > 64 or not text.isprintable() or ":" in text or "/" in text or text in (".", ".."):
        raise ValueError(f"the {what} {shown(text)} is not an ID: up to 64 printable characters, without ':' or '/'")
    return undressed(text)


def _columns(header: Row, fields: Mapping[str, Ranking]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for field, ranking in fields.items():
        ranks = {
            column: rank
            for column, name in enumerate(header.cells)
            if column not in columns.values() and (rank := ranking(name)) is not None
        }
        if ranks:
            best = min(ranks.values())
            equals = [column for column, rank in ranks.items() if rank == best]
            if len(equals) > 1:
                raise TwoColumns(field, header, equals)
            columns[field] = equals[0]
    return columns


def _body(header: Row, *parts: Iterator[Row] | list[Row]) -> Iterator[Row]:
    width = len(header.cells)
    for row in (row for part in parts for row in part if row.cells != header.cells):
        if any(row.cells[width:]):
            fault = f"it has {len(row.cells)} cells under a header of {width}; quote a cell that holds the delimiter"
            yield Row(row.line, row.cells, fault)
        else:
            yield row


def _delimited(raw: bytes) -> list[Iterator[Row]]:
    text = decode(raw).rstrip("\x1a\0")
    if text[:1000].count("\0") > 5:
        raise ValueError("this is neither CSV nor .xlsx")
    lines = io.StringIO(text).readlines()
    return [_split(lines, delimiter) for delimiter in DELIMITERS]


def _split(lines: list[str], delimiter: str) -> Iterator[Row]:
    at = 0
    while at < len(lines):
        ahead = lines[at : at + MAX_LINES_IN_A_ROW]
        # A quote left open must cost its own line only, not swallow the rows below it.
        attempts = [(ahead, True)] if ahead[0].count('"') % 2 else [(ahead, True), (ahead[:1], False)]
        for source, strict in attempts:
            reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
            try:
                cells = [_trimmed(cell) for cell in next(reader)]
            except csv.Error:
                continue
            if any(cells):
                yield Row(at + 1, cells)
            at += reader.line_num
            break
        else:
            at += 1
            yield Row(at, (), "a quote is never closed, or a cell is far too long")


def _trimmed(cell: str) -> str:
    text = cell.strip()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _UNSEEN.sub("", re.sub("[\xa0\u202f]", " ", text))).strip()
    # ="007" is how an export keeps a spreadsheet from dropping the zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _sheets(raw: bytes, max_bytes: int) -> list[Iterator[Row]]:
    import openpyxl  # Slow to import, and most files are CSV.

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive, warnings.catch_warnings(action="ignore"):
            # zipfile never unpacks more than a part declares, so the declared sizes are a true bound.
            if sum(part.file_size for part in archive.infolist()) <= max_bytes:
                book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
                return [_sheet(sheet, max_bytes) for sheet in book.worksheets[:20] if sheet.sheet_state == "visible"]
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise.
        raise ValueError("this is not a readable .xlsx workbook; save it again, or as CSV") from error
    raise ValueError(f"the workbook unpacks to more than {max_bytes // MEGABYTE} MB; split it, or save it as CSV")


def _sheet(sheet: Any, max_bytes: int) -> Iterator[Row]:
    sheet.reset_dimensions()
    line, room, width = 0, max_bytes // 5, 0
    try:
        for line, found in enumerate(sheet.iter_rows(), 1):
            room -= len(found)
            if room < 0 or line > MAX_SHEET_ROWS:
                break
            cells = [_as_shown(cell) for cell in found]
            if any(cells):
                width = max(width, len(cells))
                yield Row(line, cells + [""] * (width - len(cells)))
        else:
            return
    except Exception as error:
        raise ValueError(f"the workbook is damaged after line {line}; save it again, or as CSV") from error
    raise ValueError(f"the sheet has too many cells by line {line}; split it, or save it as CSV")


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else _trimmed(str(value))
