"""Finds a sheet's header among its first rows, and the column of each field under it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest

from .cells import quoted
from .headers import exactly
from .layout import Layout, TableOptions
from .reading import Table
from .rows import Place, Row

HEADER_WITHIN_ROWS = 50
MAX_COLUMNS = 500
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class DividedSheet:
    """A sheet, divided at its first header."""

    score: tuple[bool, int, int]
    """How good the header is. A higher score is better."""
    title: list[Row]
    header: Row
    header_rows: list[Row]
    body: Iterator[Row]

    def continues(self, table: Table) -> bool:
        """Whether the sheet has no header after all, and starts with what could be a row of this table."""
        numbers = [cell for cell in self.header.cells if _DIGIT.search(cell)]
        return not self.title and len(self.header.cells) == len(table.headers) and len(numbers) > 1


class HeaderFinder:
    def __init__(self, layout: Layout, options: TableOptions) -> None:
        self._layout = layout
        self._chosen = layout.chosen_headers(options)
        usual = {field: ranking for field, ranking in layout.fields.items() if field not in self._chosen}
        self._fields = {field: exactly(header) for field, header in self._chosen.items() if header} | usual

    def find(self, rows: Iterator[Row]) -> DividedSheet | None:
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
                best = DividedSheet(
                    score, early[:at], header, early[at : at + height], chain(early[at + height :], rows)
                )
            if score[0] and score[1] * 2 > len(header.texts()):
                break
        return best

    def is_header(self, row: Row) -> bool:
        return self._may_be_header(row) and self._score(row.cells)[0]

    def resembles(self, header: Row) -> bool:
        return self._layout.resembles(self._candidates(header.cells))

    def why_unusable(self, place: Place, headers: Sequence[str]) -> str | None:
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
