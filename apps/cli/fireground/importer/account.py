"""Words the account of how an export was read: the sheets, columns and rows that were used and ignored."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from fireground_files.cells import quoted, quoted_list
from fireground_files.reading import Reading, Table

from .export import Export
from .headers import STAGES


def describe(export: Export) -> Iterator[str]:
    reading = export.reading
    has_units = any(stamp.unit for incident in export.incidents for stamp in incident.stamps)
    earlier = None
    for table in reading.tables:
        yield f"used {table.rows_used} {'row' if table.rows_used == 1 else 'rows'} under the header on {table.place}"
        if earlier is None or (table.headers, table.columns) != (earlier.headers, earlier.columns):
            yield from _columns(table, has_units)
        earlier = table
    if export.order != "month":
        yield f"reading dates with the {export.order} first"
    for name, reason in reading.ignored_sheets.items():
        yield f"ignored sheet {quoted(name)}: {reason}"
    yield from _ignored_rows(reading)
    yield from (f"note on {note}" for note in reading.notes)
    yield from map(str, reading.faults)


def _columns(table: Table, has_units: bool) -> Iterator[str]:
    yield "reading " + ", ".join(f"{field} from {quoted(table.header_of(field))}" for field in table.columns)
    if ignored := table.ignored_headers():
        yield f"ignored columns: {quoted_list(ignored, len(ignored))}"
    for field in STAGES if has_units else ("unit", *STAGES):
        if field not in table.columns:
            yield f"no column for {field}; if there is one, name it with --column {field}=HEADER"


def _ignored_rows(reading: Reading) -> Iterator[str]:
    lines: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row in reading.ignored_rows:
        lines[row.place.sheet, row.reason].append(row.place.line)
    for (sheet, reason), numbers in lines.items():
        where = f"{'line' if len(numbers) == 1 else 'lines'} {_ranges(numbers)}"
        where += f" of sheet {quoted(sheet)}" if sheet else ""
        yield f"ignored {where}: {reason}" + ("; to read them, give --hidden-rows" if reason == "hidden" else "")


def _ranges(numbers: list[int]) -> str:
    """Write 2, 3, 4, 7 as `2-4, 7`."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
