"""What the roster routes take and answer."""

from typing import Annotated

from pydantic import BaseModel, Field

from fireground_contracts.fields import Id, Keyword
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.subjects.crews import CrewMember
from fireground_contracts.subjects.region import RosteredCrew
from fireground_files.reading import Reading, Table

MAX_CREW = 200
MAX_LISTED = 1000

Texts = Annotated[list[str], Field(max_length=100)]


class CrewToday(InputModel):
    unit: Id
    kind: Keyword | None = None
    members: Annotated[list[CrewMember], Field(max_length=MAX_CREW)]


class CrewsToday(InputModel):
    crews: Annotated[list[CrewToday], Field(max_length=5000)]


class RosterOptions(BaseModel, use_attribute_docstrings=True):
    dry_run: bool = False
    """Answer as usual, but store nothing."""
    sheet: Texts = []
    """The sheets to read. By default, every visible sheet that holds a roster is read."""
    column: Texts = []
    """`FIELD=HEADER` says where a field is. `FIELD=` says that the file has no such column."""
    hidden_rows: bool = False
    """Also read the rows that a workbook hides."""
    date: Texts = []
    """The date to take, if the file has several."""
    shift: Texts = []
    """The shifts that are on duty, if the file has several."""
    group: Texts = []
    """The groups or headings that are on duty, if a unit has a crew under each of several."""
    on_duty: Texts = []
    """The work codes that mean on duty. Members with any other code are left out. `(blank)` is an empty cell."""
    at: str | None = None
    """The time of day that the roster is for, such as `14:30`, if a crew changes during the day."""


class FileColumn(OutputModel):
    header: str
    field: str | None
    """The field that the column was read as, or null if it was ignored."""


class FileTable(OutputModel):
    sheet: str | None
    """Null in a CSV file."""
    header_line: int
    columns: list[FileColumn]
    rows_used: int


class IgnoredSheet(OutputModel):
    sheet: str
    reason: str


class IgnoredRow(OutputModel):
    sheet: str | None
    line: int
    reason: str
    text: str
    """The start of the row."""


class FileNote(OutputModel):
    sheet: str | None
    line: int
    text: str


class FileReading(OutputModel):
    """How a file was read: what was used, and what was ignored."""

    tables: list[FileTable]
    """The tables that were read. A sheet usually has one."""
    ignored_sheets: list[IgnoredSheet]
    ignored_rows: list[IgnoredRow]
    """The first 1,000. Empty rows are not listed."""
    ignored_row_count: int
    notes: list[FileNote]
    """The first 1,000 rows that were used in a way that a person should check."""


class Roster(OutputModel):
    crews: list[RosteredCrew]
    changed: bool | None = Field(None, exclude_if=lambda value: value is None)
    """Only after a PUT or PATCH: whether it changed the roster or, in a dry run, would change it."""
    file: FileReading | None = Field(None, exclude_if=lambda value: value is None)
    """Only after a PUT or PATCH of a file."""


def describe_reading(reading: Reading) -> FileReading:
    return FileReading(
        tables=[_describe_table(table) for table in reading.tables],
        ignored_sheets=[IgnoredSheet(sheet=name, reason=reason) for name, reason in reading.ignored_sheets.items()],
        ignored_rows=[
            IgnoredRow(sheet=place.sheet or None, line=place.line, reason=reason, text=text)
            for place, reason, text in sorted(reading.ignored_rows)[:MAX_LISTED]
        ],
        ignored_row_count=len(reading.ignored_rows),
        notes=[
            FileNote(sheet=place.sheet or None, line=place.line, text=text)
            for place, text in sorted(reading.notes)[:MAX_LISTED]
        ],
    )


def _describe_table(table: Table) -> FileTable:
    fields = {column: field for field, column in table.columns.items()}
    return FileTable(
        sheet=table.place.sheet or None,
        header_line=table.place.line,
        columns=[FileColumn(header=header, field=fields.get(at)) for at, header in enumerate(table.headers) if header],
        rows_used=table.rows_used,
    )
