"""Finds the tables in a CSV file or a workbook, and yields their rows by field."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from .cells import MEANS_EMPTY, quoted, quoted_list
from .delimited import split_each_way
from .header_finder import DividedSheet, HeaderFinder
from .layout import Layout, TableOptions
from .reading import ChoiceNeeded, Reading, Table
from .rows import MEGABYTE, Place, Row, Sheet
from .workbook import read_workbook

_TOTAL = re.compile(r"(?:.* )?(?:(?:sub-?)?totals?|count):?(?: ?\d+)?", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?:(?:grand |sub-?)?totals?|(?:head ?)?count|sum|average|avg|on duty|staffing)(?![\w-])", re.IGNORECASE
)
_PAGE_MARGIN = re.compile(
    r"page:? \d|(?:report )?(?:printed|generated|exported|created)\b|run (?:on|date|by)\b|end of report|sep=.?$"
    r"|\(?\d+ (?:rows?|records?)\b|[-=_*+ ]+$",
    re.IGNORECASE,
)
_LETTER = re.compile(r"[^\W\d_]")


@dataclass(frozen=True, slots=True)
class Record:
    """A row under its header."""

    table: Table
    row: Row

    @property
    def place(self) -> Place:
        return Place(self.table.place.sheet, self.row.line)

    def __getitem__(self, field: str) -> str:
        """Return a field's text, which is empty if the table has no such column or the cell says NULL or the like."""
        column = self.table.columns.get(field)
        text = self.row.cells[column] if column is not None and column < len(self.row.cells) else ""
        return "" if text.lower() in MEANS_EMPTY else text

    def is_struck(self, *fields: str) -> bool:
        return any(self.table.columns.get(field) in self.row.struck_columns for field in fields)


def read_records(raw: bytes, layout: Layout, options: TableOptions, reading: Reading) -> Iterator[Record]:
    """Yield the rows of every table in a file, and enter in `reading` whatever is passed over.

    Raises ValueError if the file as a whole cannot be read.
    """
    if len(raw) > layout.max_bytes:
        raise ValueError(f"the file is larger than {layout.max_bytes // MEGABYTE} MB; split it")
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls or a workbook with a password; save it as plain .xlsx or CSV")
    finder = HeaderFinder(layout, options)
    unusable: dict[str, DividedSheet] = {}
    for name, ways in _sheets_to_read(raw, layout, options, reading):
        start = max(filter(None, map(finder.find, ways)), key=lambda start: start.score, default=None)
        if start is None:
            reading.ignored_sheets[name] = "it is empty"
        elif reason := finder.why_unusable(Place(name, start.header.line), start.header.cells):
            reading.ignored_sheets[name] = reason
            unusable[name] = start
            if options.sheets:
                raise ValueError(reason)
        else:
            yield from _records(
                name, replace(start, body=_at_most(layout.max_rows, start.body)), finder, options, reading
            )
    if not reading.tables and unusable:
        raise ValueError(reading.ignored_sheets[max(unusable, key=lambda name: unusable[name].score)])
    if not reading.tables:
        reasons = "".join(f"; sheet {quoted(name)}: {why}" for name, why in reading.ignored_sheets.items() if name)
        raise ValueError(f"the file has no table in it{reasons}")
    for name, start in unusable.items():
        if finder.resembles(start.header) or start.continues(reading.tables[0]):
            raise ChoiceNeeded(
                f"sheet {quoted(name)} seems to belong with the others, but has {reading.ignored_sheets[name]}; "
                f"to leave it out, name each sheet to read with {layout.option('sheet')}NAME",
                "sheet",
                list(dict.fromkeys(table.place.sheet for table in reading.tables)),
            )


def _sheets_to_read(
    raw: bytes, layout: Layout, options: TableOptions, reading: Reading
) -> Iterator[tuple[str, list[Iterator[Row]]]]:
    """Yield each sheet's name and the ways in which its rows can be read."""
    if not raw.startswith(b"PK\x03\x04"):
        if options.sheets:
            raise ValueError(f"{layout.option('sheet')}{quoted(options.sheets[0])} is given, but CSV has no sheets")
        yield "", split_each_way(raw)
        return
    sheets = read_workbook(raw, layout.max_bytes)
    for wanted in options.sheets:
        if not any(_is_named(sheet, wanted) for sheet in sheets):
            raise ValueError(f"there is no sheet {quoted(wanted)}, only {quoted_list(one.name for one in sheets)}")
    for sheet in sheets:
        if options.sheets and not any(_is_named(sheet, wanted) for wanted in options.sheets):
            reading.ignored_sheets[sheet.name] = "another sheet was chosen"
        elif sheet.hidden and not options.sheets:
            reading.ignored_sheets[sheet.name] = f"it is hidden; to read it, give {layout.option('sheet')}NAME"
        else:
            yield sheet.name, [sheet.rows]


def _is_named(sheet: Sheet, wanted: str) -> bool:
    return sheet.name.casefold().split() == wanted.casefold().split()


def _at_most(limit: int, rows: Iterator[Row]) -> Iterator[Row]:
    yield from islice(rows, limit)
    if next(rows, None):
        raise ValueError(f"a table has more than {limit:,} rows; split it")


def _records(
    sheet: str, start: DividedSheet, finder: HeaderFinder, options: TableOptions, reading: Reading
) -> Iterator[Record]:
    title = [" ".join(row.texts()) for row in start.title]
    for row in start.title:
        reading.ignore(Place(sheet, row.line), "above the header", row.cells)
    table = finder.table(Place(sheet, start.header.line), start.header.cells, title)
    reading.tables.append(table)
    header_rows = start.header_rows
    for row in start.body:
        place = Place(sheet, row.line)
        if row.hidden and not options.hidden_rows:
            reading.ignore(place, "hidden", row.cells)
        elif row.fault:
            reading.fault(place, row.fault)
        elif any(row.cells == header.cells for header in header_rows):
            reading.ignore(place, "the header again", row.cells)
        elif finder.is_header(row) and not finder.why_unusable(place, row.cells):
            table, header_rows = finder.table(place, row.cells, title), [row]
            reading.tables.append(table)
        elif reason := _why_not_data(row.texts()):
            reading.ignore(place, reason, row.cells)
        elif any(row.cells[len(table.headers) :]) and not sheet:
            sizes = f"{len(row.cells)} cells under a header of {len(table.headers)}"
            reading.fault(place, f"it has {sizes}; quote a cell that holds the delimiter")
        else:
            yield Record(table, row)


def _why_not_data(texts: list[str]) -> str | None:
    if all(_PAGE_MARGIN.match(text) for text in texts) or (len(texts) <= 3 and is_page_margin(texts[0])):
        return "a page's header or footer"
    worded = list(islice(filter(_LETTER.search, texts), 3))
    if len(worded) == 1 and _SUMMARY.match(texts[0]):
        return "a total"
    if len(worded) <= 2 and any(_TOTAL.fullmatch(text[:200]) for text in texts[:3]):
        return "a total"
    return None


def is_page_margin(text: str) -> bool:
    """Whether a text is what a report prints around its pages, such as `Page 2 of 3` or `Printed by`."""
    return bool(_PAGE_MARGIN.match(text) and _LETTER.search(text))
