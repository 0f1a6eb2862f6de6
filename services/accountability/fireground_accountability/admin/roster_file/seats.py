"""Reads a roster's rows as seats, each with what the headings above it say."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from fireground_files.cells import MEANS_EMPTY, looks_like_unit, quoted
from fireground_files.headers import one_of
from fireground_files.layout import Layout
from fireground_files.reading import Reading
from fireground_files.rows import MEGABYTE
from fireground_files.tables import Record, is_page_margin


def _missing(fields: Collection[str]) -> str | None:
    if "member" not in fields:
        return "member"
    return None if "unit" in fields else "unit"


LAYOUT = Layout(
    fields={
        "unit": one_of(
            "unit N, unit, apparatus N, apparatus, call sign, unit name, company, rig, vehicle, apparatus name,"
            "unit code, assigned unit, unit assigned, unit assignment, assigned apparatus, truck, assignment"
        ),
        "member": one_of(
            "member N, employee N, personnel N, firefighter N, staff N, emp N, badge N, badge, id, payroll N, ff N,"
            "person N, member, employee"
        ),
        "name": one_of(
            "name, full name, member name, employee name, firefighter name, emp name, staff name, firefighter, member,"
            "employee, person, personnel"
        ),
        "first_name": one_of("first name, given name, first"),
        "last_name": one_of("last name, surname, family name, last"),
        "role": one_of("role, position, riding position, seat, rank, title"),
        "radio": one_of("radio N, radio, portable N, portable, portable radio N, portable radio"),
        "kind": one_of("kind, unit kind, unit type, apparatus type, type"),
        "station": one_of("station, station N, sta"),
        "date": one_of("date, shift date, roster date, duty date, work date, day"),
        "shift": one_of("shift, shift name, shift N, shift code, duty shift, platoon, plt, tour, watch"),
        "group": one_of("group, work group, crew, team, rotation, schedule, department, dept, agency, fdid"),
        "work_code": one_of("work code, duty code, pay code, time code, work type, time type, exception, reason, code"),
        "status": one_of(
            "duty status, work status, on duty, working, present, attendance, availability, status, active, duty"
        ),
        "leave": one_of("leave, leave type, leave code, on leave, absence, absent, time off, off duty, off"),
        "from": one_of("from, start, start time, time from, from time, shift start, begin, time in, on at"),
        "through": one_of("through, thru, to, until, end, end time, time to, to time, shift end, time out, off at"),
        "hours": one_of("hours, shift hours, time, times"),
    },
    missing=_missing,
    resembles=lambda fields: "unit" in fields and ("name" in fields or "last_name" in fields),
    max_bytes=5 * MEGABYTE,
    max_rows=50_000,
    option_format="{}=",
)
CODE_FIELDS = ("work_code", "status", "leave")

LEAVE = re.compile(
    r"\b(?:sick|vacation|vac|leave|kelly day|off[ -]duty|day off|time off|trade off|injur(?:ed|y)|light duty|fmla|pto"
    r"|absent|bereavement|suspended|inactive|retired|terminated|not working)\b"
    r"|^(?:off|holiday|annual|kelly|comp(?: time)?|military|jury duty)$",
    re.IGNORECASE,
)
_SHIFT = re.compile(
    r"\b(?:[a-z]|\d(?:st|nd|rd|th)?|day|night|red|blue|green|gold|black)[ -](?:shift|platoon)\b"
    r"|\b(?:shift|platoon)[ :-]+(?:[a-z]|\d|red|blue|green|gold|black)\b",
    re.IGNORECASE,
)
_SECTION = re.compile(r"(?:fire )?(?:station|sta|stn|district|division|shift|platoon|sheet)(?![a-z])", re.IGNORECASE)
_DITTO = frozenset({'"', "''", "\u201d", "\u3003", "ditto", "same"})
_VACANT = re.compile(
    r"\W*(?:(?:vacant|vacancy|unfilled|unstaffed)\b.*|open(?:\W+(?:open|seat|position|shift|slot|ot|overtime))?|empty|none|unassigned"
    r"|tb[ad]|\?+)\W*",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Seat:
    """A row of a roster. Its texts are as the file has them, and are checked only if the seat is used."""

    record: Record
    unit: str
    member: str
    name: str
    shift: str
    date: str
    group: str
    code: str
    """The work code, or whatever else on the row says that the member may be off duty."""
    unit_is_from_above: bool = False

    @property
    def is_vacant(self) -> bool:
        return not (self.member or self.name) or is_placeholder(self.member) or is_placeholder(self.name)


def is_placeholder(text: str) -> bool:
    return _VACANT.fullmatch(text[:100]) is not None


def read_seats(records: Iterable[Record], reading: Reading) -> list[Seat]:
    seats: list[Seat] = []
    for _, on_sheet in groupby(records, lambda record: record.place.sheet):
        seats += _seats_of_sheet(list(on_sheet), reading)
    return seats


@dataclass
class _Headings:
    """What the headings so far say of the rows below them."""

    shift: str = ""
    group: str = ""
    code: str = ""

    def read(self, text: str) -> None:
        if found := _SHIFT.search(text):
            self.shift = found[0]
        self.code = text if LEAVE.search(text) else ""
        self.group = text


def _seats_of_sheet(records: list[Record], reading: Reading) -> Iterator[Seat]:
    table = records[0].table
    title = [text for text in table.title if not is_page_margin(text)]
    is_lettered = len(table.place.sheet) == 1 and table.place.sheet.isalpha()
    headings = _Headings(shift=table.place.sheet if is_lettered else "")
    for text in (table.place.sheet, *title):
        headings.read(text)
    headings.group = title[-1] if title else ""
    written_once = [field for field in ("unit", "shift", "date") if _is_written_once(field, records)]
    above: dict[str, str] = {}
    last_line, last_unit = 0, ""
    for record in records:
        if record.row.line > last_line + 1:
            above.pop("unit", None)  # An empty row ends a crew.
        last_line = record.row.line
        if heading := _heading(record):
            reading.ignore(record.place, "a heading", record.row.cells)
            if _names_a_unit(heading):
                above["unit"], headings.code = heading, ""
            elif heading not in title[:-1]:
                above.pop("unit", None)
                headings.read(heading)
            continue
        is_ditto = record["unit"].lower() in _DITTO
        above |= {field: record[field] for field in written_once if record[field] and not is_ditto}
        seat = _seat(record, headings, above)
        if is_ditto:
            seat = replace(seat, unit=last_unit, unit_is_from_above=True)
        # A number alone in the member column is more likely a sum than a member of the crew above.
        has_names = any(field in record.table.columns for field in ("name", "last_name"))
        if not seat.unit and "unit" in written_once and "unit" in above and (seat.name or not has_names):
            seat = replace(seat, unit=above["unit"], unit_is_from_above=True)
        last_unit = seat.unit
        if record.is_struck("member", "name", "last_name"):
            reading.ignore(record.place, "struck through", record.row.cells)
        elif record.is_struck("unit", "radio"):
            reading.fault(record.place, f"the unit or radio of {quoted(seat.member)} is struck through; delete it")
        else:
            yield seat


def _is_written_once(field: str, records: list[Record]) -> bool:
    """Whether a column names each value only on its first row, as merged cells do once they are saved as CSV."""
    return not any(first[field] and first[field] == second[field] for first, second in pairwise(records))


def _heading(record: Record) -> str | None:
    """Return the text of a row that names the rows below it, such as `Station 2`, `B Shift` or `Engine 1`."""
    texts = record.row.texts()
    if all(_SECTION.match(text) or _SHIFT.search(text) for text in texts):
        return " ".join(texts)
    if len(texts) > 1:
        return None
    if any(record[field] for field in ("member", "name", "first_name", "last_name")):
        is_about_others = LEAVE.search(texts[0]) or (" " in texts[0] and looks_like_unit(texts[0]))
        return texts[0] if is_about_others else None
    is_empty_seat = (record["role"] or record["radio"]) and not record.row.cells[0]
    return None if is_empty_seat else texts[0]


def _names_a_unit(heading: str) -> bool:
    is_unit = looks_like_unit(heading) or heading.isdigit()
    return is_unit and not (_SECTION.match(heading) or _SHIFT.search(heading))


def _seat(record: Record, headings: _Headings, above: dict[str, str]) -> Seat:
    def text(field: str) -> str:
        return " ".join(record[field].split())

    name = text("name") or f"{text('first_name')} {text('last_name')}".strip()
    used = record.table.columns.values()
    others = [
        cell for column, cell in enumerate(record.row.cells) if column not in used and cell.lower() not in MEANS_EMPTY
    ]
    # Leave is also written in a note, in place of a unit, or after a name. As a role, OFF is the officer.
    remarks = [*others, text("unit"), text("shift"), text("kind"), *re.findall(r"(?:\(| - )([^()]*)", name[:200])]
    remarks += [text("role")] if text("role").lower() != "off" else []
    codes = [*map(text, CODE_FIELDS), headings.code, *(remark for remark in remarks if LEAVE.search(remark))]
    return Seat(
        record=record,
        unit=text("unit"),
        member=text("member"),
        name=name,
        shift=text("shift") or above.get("shift") or next(filter(_SHIFT.fullmatch, others), headings.shift),
        date=text("date") or above.get("date", ""),
        group=text("group") or headings.group,
        code=" / ".join(dict.fromkeys(filter(None, codes))),
    )
