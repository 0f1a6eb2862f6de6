"""Reads the times in a row, with the date and the zone that its other cells and its headers give them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from fireground_files.cells import quoted
from fireground_files.dates import DateOrder, Written, read_written
from fireground_files.reading import Reading, Table
from fireground_files.zones import zone_in_header, zone_in_title, zone_of_time

from .headers import STAGES
from .lines import Line

DATE_FIELDS = ("date", *(f"{stage}_date" for stage in STAGES))

_NEXT_UNIT = re.compile(r"[,;|\n](?=[^=,;|\n]{0,100}=)")
_NO_TIME = re.compile(
    r"null|n/?a|nan|nat|none|unknown|cancell?ed|cxl|[-_/:.? ]*|(?:0000-00-00|00/00/00(?:00)?)(?:[ t][0:.]*)?|0{8,}"
    r"|99:?99(?::?99)?",
    re.IGNORECASE,
)
_ZERO_DAYS = (date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1), date(1, 1, 1), date(1753, 1, 1))
"""The days from which databases and spreadsheets count. They show on a time that has no date."""
_UNIX_ZERO_DAYS = (date(1969, 12, 31), date(1970, 1, 1))


def times_in(cell: str) -> Iterator[tuple[str | None, str]]:
    """Yield a cell's one time, or each unit and its time from a list such as `E1=06:51:33, M5=07:05:17`."""
    for item in _NEXT_UNIT.split(cell) if "=" in cell else [cell]:
        unit, equals, text = item.strip(" ,;|\n").rpartition("=")
        if not _NO_TIME.fullmatch(text.strip()):
            yield unit.strip() if equals else None, re.sub(r"^(\d{1,4})\.0$", r"\1", text.strip())


def texts_with_dates(line: Line) -> list[str]:
    return [*(line[field] for field in DATE_FIELDS), *_stage_texts(line)]


def _stage_texts(line: Line) -> list[str]:
    return [text for stage in STAGES for _, text in times_in(line[stage])]


@dataclass(frozen=True)
class TimeReader:
    """Reads the times of one table."""

    order: DateOrder
    local: tzinfo
    zones: dict[str, tzinfo]
    """The zone that the headers or the title give each field."""
    packs_seconds: bool
    """Whether bare numbers are HHMMSS. Otherwise they are HHMM."""

    @classmethod
    def of(cls, table: Table, lines: list[Line], order: DateOrder, local: tzinfo, reading: Reading) -> "TimeReader":
        numbers = (text for line in lines for text in _stage_texts(line) if text.isdigit())
        packs_seconds = any(re.fullmatch(r"\d{6}|[12789]\d{4}", text) for text in numbers)
        return cls(order, local, _zones_of(table, local, reading), packs_seconds)

    def stage_time(self, line: Line, stage: str, text: str) -> Written | None:
        """Read one of a stage's times, or return None if it is a placeholder."""
        if text.isdigit() and len(text) < 4 and int(text) and not all(map(str.isdigit, _stage_texts(line))):
            raise ValueError(f"{stage} {quoted(text)} could be a time of day or a number of minutes")
        written = self._read(line, stage, text)
        if written and written.clock is None:
            raise ValueError(f"{stage} {quoted(text)} has no time of day")
        # The date of a dispatch stays the row's date: some exports do not move it on when midnight passes.
        if written and not written.day and stage != "dispatched" and (dated := self._read_field(line, f"{stage}_date")):
            return Written(dated.day, written.clock)
        return written

    def row_date(self, line: Line) -> Written | None:
        """Read the date that a row's undated times follow, with the time of the call if the row has it."""
        if dispatch := self._read_field(line, "dispatched_date"):
            return dispatch
        dated = self._read_field(line, "date")
        if dated and (dated.clock is None or dated.clock.replace(tzinfo=None) == time()):
            with suppress(ValueError):  # A column headed `Time` can hold anything, and the row does not need it.
                if (called := self._read_field(line, "time")) and called.clock:
                    return Written(called.day or dated.day, called.clock)
        return dated

    def _read_field(self, line: Line, field: str) -> Written | None:
        return None if _NO_TIME.fullmatch(line[field]) else self._read(line, field, line[field])

    def _read(self, line: Line, field: str, text: str) -> Written | None:
        try:
            written = read_written(text if field in DATE_FIELDS else self._with_zeros(text), self.order, self.local)
            zone = zone_of_time(line["timezone"], self.local) if line["timezone"] else self.zones.get(field)
        except ValueError as error:
            raise ValueError(f"{field} {error}") from None
        day, clock = written.day, written.clock
        if day in (*_UNIX_ZERO_DAYS, date.max) or (day in _ZERO_DAYS and clock in (None, time())):
            return None
        day = None if day in _ZERO_DAYS else day
        if day and day.year <= 1970:
            raise ValueError(f"{field} {quoted(text)} is too long ago to be a real time")
        if day and day > datetime.now(UTC).date() + timedelta(days=1):
            raise ValueError(f"{field} {quoted(text)} is in the future")
        return Written(day, clock.replace(tzinfo=zone) if clock and not clock.tzinfo else clock)

    def _with_zeros(self, text: str) -> str:
        """Restore the zeros that a spreadsheet drops from the front of a time: 810 is 0810."""
        if not text.isdigit() or (text.startswith("0") and len(text) == 4):
            return text
        return text.zfill(6 if self.packs_seconds else 4)


def _zones_of(table: Table, local: tzinfo, reading: Reading) -> dict[str, tzinfo]:
    """Find the zones that a table names. If its title or its headers name just one, that holds for all its times."""
    fields = [field for field in (*STAGES, "date", "time", "dispatched_date") if field in table.columns]
    named = {field: zone for field in fields if (zone := zone_in_header(table.header_of(field), local))}
    only = next(iter(named.values())) if len(set(named.values())) == 1 else None
    usual = zone_in_title(" ".join(table.title), local) or only
    zones = dict.fromkeys(fields, usual) | named if usual else named
    for zone in dict.fromkeys(zones.values()):
        if zone != local:
            headers = ", ".join(quoted(table.header_of(field)) for field in zones if zones[field] == zone)
            reading.note(table.place, f"as the file says, the times under {headers} are read in {zone}")
    return zones
