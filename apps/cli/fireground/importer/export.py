"""Read an export's rows, a row per unit or a row per incident, into incidents."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from fireground_files.tables import MEGABYTE, Table, TwoColumns, read_table

from . import headers
from .cells import CadRow, dates_in, read_row
from .clock import Stamp, instants, place, shortest, start_of
from .headers import STAGES
from .spelling import Written, day_comes_first

MAX_BYTES = 100 * MEGABYTE
LONGEST_INCIDENT = timedelta(days=60)


@dataclass(frozen=True, order=True)
class Remark:
    line: int
    text: str


@dataclass(frozen=True)
class Incident:
    id: str
    line: int
    opened: datetime
    type: str
    address: str
    stamps: list[Stamp]


@dataclass
class Export:
    headers: dict[str, str]
    incidents: list[Incident] = field(default_factory=list)
    bad: list[Remark] = field(default_factory=list)
    odd: list[Remark] = field(default_factory=list)

    @contextmanager
    def row(self, line: int) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            self.bad.append(Remark(line, str(error)))


def read_export(raw: bytes, zone: ZoneInfo, columns: Sequence[str] = (), day_first: bool | None = None) -> Export:
    """Raises ValueError if the file as a whole cannot be read; a bad row only joins `bad`."""
    table = _open(raw, columns)
    export = Export({name: table.header.cells[column] for name, column in table.columns.items()})
    rows: dict[int, dict[str, str]] = {}
    for row in table.rows:
        if row.fault:
            export.bad.append(Remark(row.line, row.fault))
            continue
        rows[row.line] = {name: row.cell(table.columns.get(name)) for name in headers.USUAL}
        if lost := [name for name in STAGES if table.columns.get(name, -1) >= len(row.cells)]:
            export.odd.append(Remark(row.line, f"the row ends before its {lost[0]} cell"))
    if not rows and not export.bad:
        raise ValueError(f"there are no rows under the header on line {table.header.line}")
    if "unit" not in table.columns and not any("=" in cells[stage] for cells in rows.values() for stage in STAGES):
        raise _no_column("unit", table)
    if day_first is None:
        day_first = day_comes_first((line, text) for line, cells in rows.items() for text in dates_in(cells))
    read = []
    for line, cells in rows.items():
        with export.row(line):
            read.append(read_row(line, cells, day_first))
    parts = _place_rows(read, zone, export)
    export.incidents = sorted((_join(found, export) for found in parts.values()), key=lambda it: (it.opened, it.id))
    bad_lines = {remark.line for remark in export.bad}
    export.odd = sorted(remark for remark in export.odd if remark.line not in bad_lines)
    export.bad.sort()
    return export


def _open(raw: bytes, columns: Sequence[str]) -> Table:
    fields = headers.fields(columns)
    try:
        table = read_table(raw, fields, MAX_BYTES)
    except TwoColumns as error:
        raise ValueError(f"{error}; choose with --column {error.field}=HEADER, or rename one") from None
    for name, ranking in fields.items():
        if name not in table.columns and ranking is not headers.USUAL[name]:
            raise ValueError(f"--column {name} names a header that is missing or taken; {table.describe_header()}")
    for name in ("incident", "dispatched"):
        if name not in table.columns and (name == "incident" or "on_scene" not in table.columns):
            raise _no_column(name, table)
    return table


def _no_column(name: str, table: Table) -> ValueError:
    return ValueError(f"no column for {name}; name it with --column {name}=HEADER ({table.describe_header()})")


def _place_rows(rows: list[CadRow], zone: ZoneInfo, export: Export) -> dict[str, list[Incident]]:
    peers: dict[tuple[str, Written | None], set[time]] = defaultdict(set)
    for row in rows:
        peers[row.incident, row.dated] |= {it.clock for it in row.entries if it.stage == "dispatched" and not it.day}
    parts: dict[str, list[Incident]] = defaultdict(list)
    for row in rows:
        with export.row(row.line):
            if row.entries:
                start = start_of(row.entries, row.dated, peers[row.incident, row.dated], zone)
                stamps = place(row.line, row.entries, start, row.count, zone)
                opened = min(stamp.at for stamp in stamps)
            elif row.dated and row.dated.day:
                stamps, opened = [], instants(row.dated.day, row.dated.clock or time(), zone)[0]
            else:
                raise ValueError("it has no date or time")
            part = Incident(row.incident, row.line, opened, row.type, row.address, stamps)
            export.odd += _check_order(part)
            parts[part.id].append(part)
    return parts


def _check_order(row: Incident) -> list[Remark]:
    first = {(stamp.unit, stamp.stage): stamp.at for stamp in reversed(row.stamps)}
    last = {(stamp.unit, stamp.stage): stamp.at for stamp in row.stamps}
    odd = []
    for unit in dict.fromkeys(stamp.unit for stamp in row.stamps):
        dispatched, arrived = first.get((unit, "dispatched")), first.get((unit, "on_scene"))
        cleared = last.get((unit, "cleared"))
        if dispatched and cleared and cleared < dispatched:
            raise ValueError(f"{unit} is cleared {dispatched - cleared} before it is dispatched")
        if dispatched and arrived and arrived < dispatched:
            odd.append(Remark(row.line, f"{unit} is on scene {dispatched - arrived} before it is dispatched"))
        if arrived and cleared and cleared < arrived:
            odd.append(Remark(row.line, f"{unit} is cleared {arrived - cleared} before it is on scene"))
    return odd


def _join(rows: list[Incident], export: Export) -> Incident:
    rows.sort(key=lambda row: row.opened)
    middle = rows[(len(rows) - 1) // 2]
    kept = []
    for row in rows:
        if (apart := abs(row.opened - middle.opened)) > LONGEST_INCIDENT:
            cause = f"incident {row.id} is also on line {middle.line}, {apart.days} days apart; is its number reused?"
            export.bad.append(Remark(row.line, cause))
        else:
            kept.append(row)
    stamps = shortest([stamp for row in kept for stamp in row.stamps])
    if doubtful := next((stamp for stamp in stamps if stamp.repeated), None):
        cause = f"the clocks go back during incident {middle.id}; it is read as the shortest that its times allow"
        export.odd.append(Remark(doubtful.line, cause))
    return Incident(
        id=middle.id,
        line=min(row.line for row in kept),
        opened=min((stamp.at for stamp in stamps), default=kept[0].opened),
        type=next((row.type for row in kept if row.type), ""),
        address=next((row.address for row in kept if row.address), ""),
        stamps=stamps,
    )
