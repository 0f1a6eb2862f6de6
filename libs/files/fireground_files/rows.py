"""The rows of a file before its header is known. A CSV file and a workbook are both read into these."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .cells import quoted

MEGABYTE = 1_000_000


class Place(NamedTuple):
    """Where a row is. A CSV file's only sheet has no name."""

    sheet: str
    line: int

    def __str__(self) -> str:
        return f"line {self.line} of sheet {quoted(self.sheet)}" if self.sheet else f"line {self.line}"


@dataclass(frozen=True, slots=True)
class Row:
    """A row that has at least one cell with text in it, or a fault."""

    line: int
    cells: Sequence[str]
    fault: str | None = None
    """Why the row could not be split into cells."""
    hidden: bool = False
    struck_columns: tuple[int, ...] = ()
    """The columns whose text is struck through."""

    def texts(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Iterator[Row]
    hidden: bool = False
