"""Works out who is on duty when a roster holds several dates, shifts or work codes. It asks rather than guess."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import time

from fireground_files.cells import quoted, quoted_list
from fireground_files.dates import END_OF_DAY, Written, read_written
from fireground_files.reading import ChoiceNeeded, Reading

from .seats import CODE_FIELDS, LEAVE, Seat

BLANK = "(blank)"
"""How an option names an empty cell."""
MAX_CANDIDATES = 100

_WORKING = re.compile(
    r"reg(?:ular)?(?: (?:duty|time|shift|pay))?|over ?time|ot|on[ -]?duty|on|working|present|active|scheduled|assigned"
    r"|(?:trade|swap) (?:on|working)|call ?back|hold ?over|acting|full[ -]time|part[ -]time|career|volunteer"
    r"|probation(?:ary)?|\(blank\)",
    re.IGNORECASE,
)
_DAY_OR_SHIFT = re.compile(
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b.*|\d+[/-]\d+(?:[/-]\d+)?|\w[ -]shift|shift \w",
    re.IGNORECASE,
)
Hours = tuple[time, time]
Value = Callable[[Seat], str]


@dataclass(frozen=True)
class DutyOptions:
    dates: Sequence[str] = ()
    shifts: Sequence[str] = ()
    groups: Sequence[str] = ()
    codes: Sequence[str] = ()
    """The work codes that mean on duty."""
    at: str | None = None


def seats_on_duty(seats: list[Seat], options: DutyOptions, reading: Reading) -> list[Seat]:
    """Keep the seats that the options choose, and raise ChoiceNeeded for the first choice that is still open."""
    _refuse_calendar(reading)
    date = _Choice("date", "date", _date_of, ("date", "from"), _spellings_of_date)
    shift = _Choice("shift", "shift", lambda seat: seat.shift, ("shift",), _spellings_of_shift)
    group = _Choice("group", "group", lambda seat: seat.group, ("group",))
    code = _Choice("on_duty", "work code", lambda seat: seat.code, CODE_FIELDS)
    sheet = _Choice("sheet", "sheet", lambda seat: seat.record.place.sheet, ())

    choices = [(date, options.dates), (shift, options.shifts), (group, options.groups), (code, options.codes)]
    for choice, chosen in choices:
        if chosen:
            seats = choice.keep(seats, chosen, reading)
    if options.at:
        seats = _working_at(seats, options.at, reading)

    for choice, chosen in choices[:2]:
        if not chosen and len(set(choice.values(seats)) - {BLANK}) > 1:
            raise choice.question(seats, f"the roster has more than one {choice.noun}", "choose the one on duty")
    if not options.codes and _may_include_leave(code.values(seats)):
        raise code.question(seats, "some members may be off duty", "name each code that means on duty")
    if unit := _unit_with_two_crews(seats, sheet.value):
        raise sheet.question(seats, f"{quoted(unit)} has different crews on different sheets", "choose what to read")
    if not options.groups and (unit := _unit_with_two_crews(seats, group.value)):
        raise group.question(seats, f"{quoted(unit)} has more than one crew", "name each group that is on duty")
    if not options.at and (unit := _unit_with_two_crews(seats, lambda seat: _describe(_hours(seat)))):
        raise _question_of_hours([seat for seat in seats if seat.unit.upper() == unit], unit)
    return seats


def _refuse_calendar(reading: Reading) -> None:
    """In a table with a column for each day or shift, one of those columns says who is on duty."""
    for table in reading.tables:
        days = [header for header in table.ignored_headers() if _DAY_OR_SHIFT.fullmatch(header)]
        if len(days) > 1 and not _DAY_OR_SHIFT.fullmatch(table.header_of("work_code")):
            raise ChoiceNeeded(
                f"{table.place} has a column for each day or shift: {quoted_list(days, 10)}; "
                "choose the one that says who is on duty with column=work_code=HEADER",
                "column",
                [f"work_code={header}" for header in days[:MAX_CANDIDATES]],
            )


def _spellings(text: str) -> set[str]:
    return {" ".join(text.casefold().split())}


def _spellings_of_shift(text: str) -> set[str]:
    """`B`, `B Shift` and `Shift B` are the same."""
    return {re.sub(r"shift|platoon|\W", "", text.casefold())}


def _spellings_of_date(text: str) -> set[str]:
    """A date can be chosen as the file writes it, or as YYYY-MM-DD with the file's month first."""
    written = _written(text)
    return _spellings(text) | ({written.day.isoformat()} if written.day else set())


@dataclass(frozen=True)
class _Choice:
    option: str
    noun: str
    value: Value
    fields: Sequence[str]
    spellings: Callable[[str], set[str]] = _spellings

    def values(self, seats: list[Seat]) -> list[str]:
        """List the different values in the file's order, each as it is first spelled."""
        texts = dict.fromkeys(self.value(seat) or BLANK for seat in seats)
        first: dict[str, str] = {}
        for text in texts:
            first.setdefault(min(self.spellings(text)), text)
        return list(first.values())

    def keep(self, seats: list[Seat], chosen: Sequence[str], reading: Reading) -> list[Seat]:
        wanted = {spelling for text in chosen for spelling in self.spellings(text or BLANK)}
        kept, present = [], set()
        for seat in seats:
            value = self.value(seat) or BLANK
            present |= (spellings := self.spellings(value))
            if spellings & wanted:
                kept.append(seat)
            else:
                reading.ignore(seat.record.place, f"its {self.noun} is {quoted(value)}", seat.record.row.cells)
        if seats and not kept:
            raise self.question(seats, f"no member has the {self.noun} {quoted_list(chosen)}", "choose among these")
        for text in chosen:
            if seats and not self.spellings(text or BLANK) & present:
                reading.note(seats[0].record.table.place, f"no member has the {self.noun} {quoted(text)}")
        return kept

    def question(self, seats: list[Seat], problem: str, advice: str) -> ChoiceNeeded:
        values = self.values(seats)[:MAX_CANDIDATES]
        headers = _headers(seats, self.fields) or _headers_over(seats, values)
        where = f"under {quoted_list(headers)} it has" if headers else "it has"
        message = f"{problem}: {where} {quoted_list(values, 20)}; {advice} with {self.option}=, which can be repeated"
        return ChoiceNeeded(message, self.option, values)


def _headers(seats: list[Seat], fields: Sequence[str]) -> list[str]:
    used = (seat.record.table.header_of(field) for seat in seats for field in fields if seat.record[field])
    return list(dict.fromkeys(used))


def _headers_over(seats: list[Seat], values: Sequence[str]) -> list[str]:
    pairs = (pair for seat in seats for pair in zip(seat.record.table.headers, seat.record.row.cells, strict=False))
    return list(dict.fromkeys(header for header, cell in pairs if header and cell in values))


def _may_include_leave(codes: list[str]) -> bool:
    """A code that is not known to mean work is doubtful, unless everyone has it and it does not name leave."""
    if len(codes) == 1:
        return LEAVE.search(codes[0]) is not None
    return not all(_WORKING.fullmatch(part) for code in codes for part in code.split(" / "))


def _unit_with_two_crews(seats: list[Seat], value: Value) -> str | None:
    """Find a unit that has different members under different values, such as on two sheets."""
    crews: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for seat in seats:
        crews[seat.unit.upper()][value(seat).casefold()].add(seat.member.upper())
    return next(
        (unit for unit, by_value in crews.items() if unit and len(set(map(frozenset, by_value.values()))) > 1), None
    )


def _written(text: str) -> Written:
    for order in ("month", "day"):
        with suppress(ValueError):
            return read_written(text.zfill(4) if text.isdigit() else text, order)
    return Written(None, None)


def _date_of(seat: Seat) -> str:
    """Return a seat's date, which some rosters give only with the time that it starts."""
    start = _written(seat.record["from"]) if seat.record["from"] else Written(None, None)
    return seat.date or (start.day.isoformat() if start.day and start.clock else "")


def _hours(seat: Seat) -> Hours | None:
    """Return when a seat starts and ends, or None if it is filled all day."""
    texts = [seat.record["from"], seat.record["through"]]
    if not any(texts):
        texts = re.split(" ?(?:-|\u2013|to) ?", seat.record["hours"][:50])
    if len(texts) != 2 or not all(texts):
        return None
    start, end = (_time_of_day(text) for text in texts)
    return None if start is None or end is None or start == end else (start, end)


def _time_of_day(text: str) -> time | None:
    clock = _written(f"{text}:00" if text.isdigit() and len(text) < 3 else text).clock
    return clock and (time() if clock == END_OF_DAY else clock.replace(tzinfo=None))


def _describe(hours: Hours | None) -> str:
    return f"{hours[0]:%H:%M} to {hours[1]:%H:%M}" if hours else "all day"


def _working_at(seats: list[Seat], text: str, reading: Reading) -> list[Seat]:
    at = _time_of_day(text)
    if at is None:
        raise ValueError(f"at={quoted(text)} should be a time of day, such as 14:30")
    kept = []
    for seat in seats:
        hours = _hours(seat)
        if hours is None or (hours[0] <= at < hours[1] if hours[0] < hours[1] else not hours[1] <= at < hours[0]):
            kept.append(seat)
        else:
            reading.ignore(seat.record.place, f"its hours are {_describe(hours)}", seat.record.row.cells)
    return kept


def _question_of_hours(crew: list[Seat], unit: str) -> ChoiceNeeded:
    spans = list(dict.fromkeys(map(_hours, crew)))[:MAX_CANDIDATES]
    changes = sorted({f"{clock:%H:%M}" for hours in spans if hours for clock in hours})
    described = ", ".join(map(_describe, spans))
    headers = quoted_list(_headers(crew, ("from", "through", "hours")))
    return ChoiceNeeded(
        f"the crew of {quoted(unit)} changes during the day: under {headers} it has {described}; "
        "give the time of day that the roster is for with at=HH:MM",
        "at",
        changes,
    )
