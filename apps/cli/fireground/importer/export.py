"""Reads a CAD export, with a row for each unit or for each incident, into incidents."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import time, timedelta, tzinfo
from itertools import groupby

from fireground_files.cells import quoted
from fireground_files.dates import DateOrder, Written, settle_order
from fireground_files.layout import TableOptions
from fireground_files.reading import Reading

from .cells import NO_UNIT, CadRow, read_row
from .clock import instants, stamps_of, start_of
from .headers import LAYOUT
from .incidents import Incident, check_id_format, join_rows
from .lines import Line, read_lines
from .times import TimeReader, texts_with_dates

HALF_A_DAY = timedelta(hours=12)
SAME_CALL_WITHIN = timedelta(hours=1)


@dataclass(frozen=True)
class ExportOptions:
    table: TableOptions = field(default_factory=TableOptions)
    order: DateOrder | None = None
    departments: Sequence[str] = ()
    id_format: str = "{incident}"


@dataclass(frozen=True)
class Export:
    incidents: list[Incident]
    order: DateOrder
    reading: Reading


def read_export(raw: bytes, zone: tzinfo, options: ExportOptions) -> Export:
    """Raises ValueError if the file as a whole cannot be read. A bad row only becomes one of the reading's faults."""
    check_id_format(options.id_format)
    reading = Reading()
    lines = read_lines(raw, options.table, options.departments, reading)
    if not lines and not reading.faults:
        hidden = ", except hidden ones" if any(row.reason == "hidden" for row in reading.ignored_rows) else ""
        raise ValueError(f"there are no rows under the header on {reading.tables[0].place}{hidden}")
    order = options.order or settle_order((line.place, text) for line in lines for text in texts_with_dates(line))
    rows = list(_read_rows(lines, order, zone, reading))
    incidents = join_rows(_place_rows(rows, zone, reading), options.id_format, zone, reading)
    if LAYOUT.chosen_headers(options.table).get("unit") != "":
        _refuse_unnamed_units(incidents, reading)
    bad = {fault.place for fault in reading.faults}
    for line in lines:
        line.table.rows_used += line.place not in bad
    reading.notes = sorted(note for note in set(reading.notes) if note.place not in bad)
    reading.faults.sort()
    return Export(incidents, order, reading)


def _read_rows(lines: list[Line], order: DateOrder, zone: tzinfo, reading: Reading) -> Iterator[CadRow]:
    for table, grouped in groupby(lines, lambda line: line.table):
        of_table = list(grouped)
        times = TimeReader.of(table, of_table, order, zone, reading)
        for line in of_table:
            try:
                yield read_row(line, times)
            except ValueError as error:
                reading.fault(line.place, error)


def _place_rows(rows: list[CadRow], zone: tzinfo, reading: Reading) -> list[Incident]:
    dispatches: dict[tuple[str, str, Written | None], set[time]] = defaultdict(set)
    for row in rows:
        undated = {entry.clock for entry in row.entries if entry.stage == "dispatched" and not entry.day}
        dispatches[row.incident, row.line["department"], row.dated] |= undated
    parts: list[Incident] = []
    for row in rows:
        try:
            part = _place_row(row, dispatches[row.incident, row.line["department"], row.dated], zone)
            notes = [*row.notes, *_check_order(row, part)]
            if row.line.continues:
                _check_continues(part, parts[-1] if parts else None)
                notes.append(f"the incident is empty, and is read as {quoted(row.incident)} from the row above")
        except ValueError as error:
            reading.fault(row.line.place, error)
            continue
        parts.append(part)
        for note in notes:
            reading.note(row.line.place, note)
    return parts


def _place_row(row: CadRow, dispatches: set[time], zone: tzinfo) -> Incident:
    line = row.line
    if row.entries:
        stamps = stamps_of(line.place, row.entries, start_of(row.entries, row.dated, dispatches, zone), row.count, zone)
        times = [stamp.at for stamp in stamps]
    elif row.dated and row.dated.day:
        stamps, times = [], instants(row.dated.day, row.dated.clock or time(), zone)[:1]
    else:
        raise ValueError("it has no date or time")
    kind, address, department = (" ".join(line[name].split()) for name in ("type", "address", "department"))
    return Incident(row.incident, [line.place], min(times), max(times), kind, address, department.upper(), stamps)


def _check_continues(part: Incident, above: Incident | None) -> None:
    """A row with no incident belongs to the one above only if their times are close."""
    if above and above.id == part.id and above.stamps and above.pause_between(part) > SAME_CALL_WITHIN:
        raise ValueError("the incident is empty")


def _check_order(row: CadRow, part: Incident) -> Iterator[str]:
    """Yield what is odd about the order of a row's times, and raise ValueError for what is impossible."""
    first = {(stamp.unit, stamp.stage): stamp.at for stamp in reversed(part.stamps)}
    last = {(stamp.unit, stamp.stage): stamp.at for stamp in part.stamps}
    undated = {(entry.unit, entry.stage) for entry in row.entries if not entry.day}
    for unit in dict.fromkeys(stamp.unit for stamp in part.stamps):
        dispatched, arrived = first.get((unit, "dispatched")), first.get((unit, "on_scene"))
        cleared, who = last.get((unit, "cleared")), unit or "the incident"
        if dispatched and cleared and cleared < dispatched:
            raise ValueError(f"{who} is cleared {dispatched - cleared} before it is dispatched")
        if dispatched and arrived and arrived < dispatched:
            yield f"{who} is on scene {dispatched - arrived} before it is dispatched"
        if arrived and cleared and cleared < arrived:
            yield f"{who} is cleared {arrived - cleared} before it is on scene"
        if (
            arrived
            and (unit, "on_scene") in undated
            and (drive := arrived - last.get((unit, "dispatched"), arrived)) > HALF_A_DAY
        ):
            raise ValueError(f"{who} would be on scene {drive} after it is dispatched; does a time lack AM or PM?")
        if dispatched and cleared and (unit, "cleared") in undated and cleared - dispatched > HALF_A_DAY:
            yield f"{who} is read as cleared {cleared - dispatched} after it is dispatched, since the time has no date"


def _refuse_unnamed_units(incidents: list[Incident], reading: Reading) -> None:
    """Several rows with different times for one incident are its units' rows, so their column was not recognised."""
    for incident in incidents:
        unnamed = [stamp for stamp in incident.stamps if stamp.unit == NO_UNIT]
        if len({(stamp.stage, stamp.at) for stamp in unnamed}) > len({stamp.stage for stamp in unnamed}):
            table = next(table for table in reading.tables if table.place.sheet == unnamed[0].place.sheet)
            raise ValueError(
                f"no column for unit, though incident {incident.id} has several rows; name it with "
                f"--column unit=HEADER, or give --column unit= to load only the incidents ({table.describe()})"
            )
