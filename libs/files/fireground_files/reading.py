"""The account of how a file was read, so that nothing in it is left out or guessed in silence."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .cells import quoted_list
from .rows import Place


class Remark(NamedTuple):
    place: Place
    text: str

    def __str__(self) -> str:
        return f"{self.place}: {self.text}"


class IgnoredRow(NamedTuple):
    place: Place
    reason: str
    text: str
    """The start of the row, by which a person can recognise it."""


@dataclass(eq=False)
class Table:
    """A header and what it means. A sheet has a further table wherever a different header starts one."""

    place: Place
    headers: Sequence[str]
    columns: dict[str, int]
    """The column of each field that the table has."""
    title: Sequence[str] = ()
    """The rows above the sheet's first header, each as one text."""
    rows_used: int = 0

    def header_of(self, name: str) -> str:
        return self.headers[self.columns[name]] if name in self.columns else ""

    def ignored_headers(self) -> list[str]:
        return [header for column, header in enumerate(self.headers) if header and column not in self.columns.values()]

    def describe(self) -> str:
        return f"{self.place} has {quoted_list(header for header in self.headers if header)}"


@dataclass
class Reading:
    tables: list[Table] = field(default_factory=list)
    ignored_sheets: dict[str, str] = field(default_factory=dict)
    """The reason for each sheet that was not read, by its name."""
    ignored_rows: list[IgnoredRow] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    """What was read in a way that the user should check."""
    faults: list[Remark] = field(default_factory=list)
    """The rows that could not be read."""

    def ignore(self, place: Place, reason: str, cells: Sequence[str]) -> None:
        self.ignored_rows.append(IgnoredRow(place, reason, ", ".join(cell for cell in cells if cell)[:100]))

    def note(self, place: Place, text: str) -> None:
        self.notes.append(Remark(place, text))

    def fault(self, place: Place, cause: object) -> None:
        self.faults.append(Remark(place, str(cause)))


class ChoiceNeeded(ValueError):
    """The file can be read in several ways, and an option says which is meant."""

    def __init__(self, message: str, option: str, candidates: Sequence[str]) -> None:
        super().__init__(message)
        self.option, self.candidates = option, list(candidates)
