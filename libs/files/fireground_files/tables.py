"""Finds the tables in a CSV file or a workbook, and yields their rows by field."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest

from .cells import MEANS_EMPTY, quoted, quoted_list
from .delimited import split_each_way
from .headers import Ranking, chosen_headers, exactly
from .reading import ChoiceNeeded, Reading, Table
from .rows import MEGABYTE, Place, Row, Sheet
from .workbook import read_workbook

HEADER_WITHIN_ROWS = 50
MAX_COLUMNS = 500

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
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Layout:
    """What a kind of file holds."""

    fields: Mapping[str, Ranking]
    """In the order in which they choose their columns."""
    missing: Callable[[Collection[str]], str | None]
    """Given the fields that a header has, names one that it still needs."""
    resembles: Callable[[Collection[str]], bool]
    """Whether a header that lacks a field is still probably over rows of this kind, which must not be passed over."""
    max_bytes: int
    max_rows: int
    """On one sheet."""
    option_format: str
    """How the user writes an option, for messages: `--{} ` on a command line, or `{}=` in a URL."""

    def option(self, name: str) -> str:
        return self.option_format.format(name)


@dataclass(frozen=True)
class TableOptions:
    columns: Sequence[str] = ()
    """Each is `FIELD=HEADER`."""
    sheets: Sequence[str] = ()
    hidden_rows: bool = False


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
    finder = _HeaderFinder(layout, options)
    unusable: dict[str, _Start] = {}
    for name, ways in _sheets_to_read(raw, layout, options, reading):
        start = max(filter(None, map(finder.find, ways)), key=lambda start: start.score, default=None)
        if start is None:
            reading.ignored_sheets[name] = "it is empty"
        elif lack := finder.lack(Place(name, start.header.line), start.header.cells):
            reading.ignored_sheets[name] = lack
            unusable[name] = start
            if options.sheets:
                raise ValueError(lack)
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
        if finder.resembles(start.header) or _continues(start, reading.tables[0]):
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


@dataclass(frozen=True)
class _Start:
    """A sheet, divided at its first header."""

    score: tuple[bool, int, int]
    title: list[Row]
    header: Row
    header_rows: list[Row]
    body: Iterator[Row]


def _at_most(limit: int, rows: Iterator[Row]) -> Iterator[Row]:
    yield from islice(rows, limit)
    if next(rows, None):
        raise ValueError(f"a table has more than {limit:,} rows; split it")


def _continues(start: _Start, table: Table) -> bool:
    """Whether a sheet with no header starts with what could be a row of this table."""
    numbers = [cell for cell in start.header.cells if _DIGIT.search(cell)]
    return not start.title and len(start.header.cells) == len(table.headers) and len(numbers) > 1


class _HeaderFinder:
    def __init__(self, layout: Layout, options: TableOptions) -> None:
        self._layout = layout
        self._chosen = chosen_headers(options.columns, layout.fields, layout.option("column"))
        usual = {field: ranking for field, ranking in layout.fields.items() if field not in self._chosen}
        self._fields = {field: exactly(header) for field, header in self._chosen.items() if header} | usual

    def find(self, rows: Iterator[Row]) -> _Start | None:
        """Find the header: the first row that is plainly one, or else the early row that names most fields."""
        early = list(islice(rows, HEADER_WITHIN_ROWS))
        best = None
        for at, row in enumerate(early):
            if row.fault:
                continue
            choices = [(row, 1)]
            if at + 1 < len(early) and self._may_be_header(early[at + 1]):
                choices.append((_stacked(row, early[at + 1]), 2))
            header, height = max(choices, key=lambda choice: self._score(choice[0].cells))
            score = self._score(header.cells)
            if best is None or score > best.score:
                best = _Start(score, early[:at], header, early[at : at + height], chain(early[at + height :], rows))
            if score[0] and score[1] * 2 > len(header.texts()):
                break
        return best

    def is_header(self, row: Row) -> bool:
        return self._may_be_header(row) and self._score(row.cells)[0]

    def resembles(self, header: Row) -> bool:
        return self._layout.resembles(self._candidates(header.cells))

    def lack(self, place: Place, headers: Sequence[str]) -> str | None:
        """Say why a header cannot be used, if it cannot."""
        found, option = self._candidates(headers), self._layout.option("column")
        described = Table(place, headers, {}).describe()
        for field, header in self._chosen.items():
            if header and field not in found:
                return f"{option}{field} names a header that is missing or taken; {described}"
        if missing := self._layout.missing(found):
            return f"no column for {missing}; name it with {option}{missing}=HEADER ({described})"
        return None

    def table(self, place: Place, headers: Sequence[str], title: Sequence[str]) -> Table:
        found = self._candidates(headers)
        for field, columns in found.items():
            if len(columns) > 1:
                both = " or ".join(f"column {column + 1} ({quoted(headers[column])})" for column in columns[:2])
                option = f"{self._layout.option('column')}{field}=HEADER"
                raise ValueError(f"{place}: {field} could be {both}; choose with {option}, or rename one")
        return Table(place, headers, {field: columns[0] for field, columns in found.items()}, title)

    def _may_be_header(self, row: Row) -> bool:
        """A quick test that spares nearly every row of data from being ranked."""
        return len(row.texts()) > 1 and not _DIGIT.search("".join(row.cells))

    def _score(self, headers: Sequence[str]) -> tuple[bool, int, int]:
        """Whether these headers are enough, how many fields they name, and failing any, how many there are."""
        found = self._candidates(headers)
        return not self._layout.missing(found), len(found), 0 if found else sum(map(bool, headers))

    def _candidates(self, headers: Sequence[str]) -> dict[str, list[int]]:
        """Return the best columns for each field. A field has several if their headers name it equally well."""
        free = {column: header for column, header in enumerate(headers[:MAX_COLUMNS]) if 0 < len(header) <= 200}
        found = {}
        for field, ranking in self._fields.items():
            ranks = {column: rank for column, header in free.items() if (rank := ranking(header)) is not None}
            if ranks:
                best = min(ranks.values())
                found[field] = [column for column, rank in ranks.items() if rank == best]
                del free[found[field][0]]
        return found


def _stacked(upper: Row, lower: Row) -> Row:
    """Join a header of two rows, in which `Dispatch` stands over both `Date` and `Time`."""
    cells, group = [], ""
    for above, below in zip_longest(upper.cells, lower.cells, fillvalue=""):
        group = above or group
        cells.append(above if below in ("", above) else f"{group} {below}".strip())
    return replace(upper, cells=cells)


def _records(
    sheet: str, start: _Start, finder: _HeaderFinder, options: TableOptions, reading: Reading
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
        elif finder.is_header(row) and not finder.lack(place, row.cells):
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
