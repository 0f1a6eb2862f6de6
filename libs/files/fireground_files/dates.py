"""Dates and times as files spell them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Literal

from .cells import quoted
from .rows import Place
from .zones import ZONE, zone_of_time

DateOrder = Literal["day", "month", "year"]
"""Which part of a date such as 01/02/03 comes first."""

END_OF_DAY = time.max
"""Stands for 24:00, which `time` cannot hold."""

_MONTHS = "january february march april may june july august september october november december"
_CLOCK = re.compile(
    r"(?:^|(?<=[ t_,:]))(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+|:\d{3})?)?|(?= ?[ap]))"
    rf" ?(?:(?P<half>[ap])\.? ?m?\.?(?![a-z]))? ?(?:\(?(?P<zone>{ZONE})\)?)?$"
)
_DOTTED_CLOCK = re.compile(r"^(\S+[/.-]\S+[/.-]\d+[ -])(\d\d?)\.(\d\d)(?:\.(\d\d))?(?![\d:])")
_PACKED_CLOCK = re.compile(
    rf"(?:(\d{{8}})[ t]?|(\S+[/.-]\S+ ))?(\d\d)(\d\d)(\d\d)?(?: ?(?:hrs?|hours|h)|( ?(?:{ZONE})))?"
)
_PACKED_YEAR_LAST = re.compile(r"(\d\d?)(\d\d)((?:19|20)\d\d)(?: ?(\d{4}|\d{6}))?")
_YEAR_AFTER_CLOCK = re.compile(r"^([a-z]+ \d\d?) (\d\d?:.*) (\d{4})$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_NUMERIC_DATE = re.compile(r"(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True, slots=True)
class Written:
    """What a cell says, which may be only a day or only a time. The clock has a zone if one was written."""

    day: date | None
    clock: time | None


def read_written(text: str, order: DateOrder, local: tzinfo = UTC) -> Written:
    """Read a date, a time or both. `local` only decides what an abbreviation such as CST means."""
    try:
        return _read(_normalised(text), order, local)
    except (ValueError, OverflowError):
        with_order = f" with the {order} first" if _NUMERIC_DATE.match(text) else ""
        raise ValueError(f"{quoted(text)} is not a date or time{with_order}") from None


def settle_order(cells: Iterable[tuple[Place, str]]) -> DateOrder:
    """Work out a file's date order from the dates that can be read only one way, or raise ValueError."""
    dates: dict[str, str] = {}
    for place, text in cells:
        if (found := _NUMERIC_DATE.match(_normalised(text))) and found[0] not in dates:
            dates[found[0]] = f"{place}: {quoted(text)}"
    if example := _may_be_year_first(dates):
        raise ValueError(f"{example} could have the year first; give --year-first, --day-first or --month-first")
    examples: dict[str, str] = {}
    for text, example in dates.items():
        by_day, by_month = _possible(text, "day"), _possible(text, "month")
        if by_day != by_month:
            examples.setdefault("either" if by_day and by_month else "day" if by_day else "month", example)
    if "day" in examples and "month" in examples:
        raise ValueError(
            f"{examples['day']} has the day first, but {examples['month']} has the month first; "
            "say which is right with --day-first or --month-first"
        )
    if set(examples) == {"either"}:
        raise ValueError(
            f"{examples['either']} could have the day or the month first, and no other date settles it; "
            "give --day-first or --month-first"
        )
    return "day" if "day" in examples else "month"


def _may_be_year_first(dates: dict[str, str]) -> str | None:
    """Return an example if the dates could be YY-MM-DD.

    Nearly any DD/MM/YY could be. So with slashes or dots, the year is suspected only if that makes a date more recent.
    """
    today = datetime.now(UTC).date() + timedelta(days=1)
    example = None
    for text in dates:
        by_year = _possible(text, "year") if re.fullmatch(r"\d\d\D\d\d\D\d\d", text) else None
        others = [day for day in (_possible(text, "day"), _possible(text, "month")) if day and day <= today]
        if by_year is None or by_year > today:
            if any(day.year > 1970 for day in others):
                return None
        elif "-" in text or all(by_year > day for day in others):
            example = example or dates[text]
    return example


def _possible(text: str, order: DateOrder) -> date | None:
    try:
        return _day(text, order)
    except ValueError:
        return None


def _normalised(text: str) -> str:
    """Rewrite the rarer spellings as common ones, in lower case."""
    text = _WEEKDAY.sub("", " ".join(text[:100].lower().split()))
    text = re.sub(r"^(?:0?1/0?0|0?0[/.]0?1)[/.]1900", "1899-12-31", text)  # Excel shows its day zero as January 0.
    if re.fullmatch(r"1\d{12}", text):
        return text[:10]  # Unix time in milliseconds.
    if found := _PACKED_YEAR_LAST.fullmatch(text):  # NFIRS writes MMDDYYYYHHMM.
        return f"{found[1]}/{found[2]}/{found[3]} {found[4] or ''}".strip()
    if found := _DOTTED_CLOCK.match(text):  # Oracle and DB2 write 02.10.04.
        return f"{found[1][:-1]} {found[2]}:{found[3]}:{found[4] or '00'}{text[found.end() :]}"
    return _YEAR_AFTER_CLOCK.sub(r"\1 \3 \2", text)


def _read(text: str, order: DateOrder, local: tzinfo) -> Written:
    if re.fullmatch(r"1\d{9}", text):
        moment = datetime.fromtimestamp(int(text), UTC)
        return Written(moment.date(), moment.timetz())
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?|0[.,]\d{3,}", text):
        moment = _SPREADSHEET_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
        return Written(None if text[0] == "0" else moment.date(), None if text.isdigit() else moment.time())
    if packed := _PACKED_CLOCK.fullmatch(text):
        text = f"{packed[1] or packed[2] or ''} {packed[3]}:{packed[4]}:{packed[5] or '00'}{packed[6] or ''}"
    found = _CLOCK.search(text)
    if not found:
        return Written(_day(text, order), None)
    rest = re.sub(r"(?:(?<=\d)t|\bat|@| -)$", "", text[: found.start()].strip(" ,_:")).strip(" ,")
    return Written(_day(rest, order) if rest else None, _clock(found, local))


def _clock(found: re.Match[str], local: tzinfo) -> time:
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    elif found["half"] == "a":
        raise ValueError
    clock = END_OF_DAY if (hour, minute, second) == (24, 0, 0) else time(hour, minute, second)
    return clock.replace(tzinfo=zone_of_time(found["zone"], local)) if found["zone"] else clock


def _day(text: str, order: DateOrder) -> date:
    if re.fullmatch(r"\d{8}", text):
        return date(int(text[:4]), int(text[4:6]), int(text[6:]))
    first, second, third = re.findall(r"\d+|[^\d ,./-]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text))
    if first.isdigit() and (len(first) == 4 or (order == "year" and len(third) < 4)):
        year, month, day = first, second, third
    elif second.isalpha() or (order == "day" and first.isdigit()):
        day, month, year = first, second, third
    elif order == "year" and first.isdigit():
        raise ValueError
    else:
        month, day, year = first, second, third
    if len(year) == 2:
        year = ("20" if year < "70" else "19") + year
    if month.isalpha():
        (month,) = (str(n) for n, name in enumerate(_MONTHS.split(), 1) if len(month) > 2 and name.startswith(month))
    return date(int(year), int(month), int(day))
