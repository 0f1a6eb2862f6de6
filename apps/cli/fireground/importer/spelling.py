"""Dates and times as exports spell them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone

from fireground_files.tables import shown

_MONTHS = "january february march april may june july august september october november december"
_CLOCK = re.compile(
    r"(?:^|(?<=[ t_,:]))(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.? ?m?\.?)? ?(?P<zone>z|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?|utc|gmt)?$"
)
_PACKED = re.compile(r"(?:(\d{8})[ t]?|(\S+[/.-]\S+ ))?(\d\d)(\d\d)(\d\d)?(z?)")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_EITHER_WAY = re.compile(r"(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True, slots=True)
class Written:
    """What a cell says, which may be only a day or only a time. The clock carries an offset if one was written."""

    day: date | None
    clock: time | None


def day_comes_first(cells: Iterable[tuple[int, str]]) -> bool:
    """Settle the order from dates that can be read only one way, or raise ValueError."""
    seen: dict[str, str] = {}
    for line, text in cells:
        if found := _EITHER_WAY.match(_plain(text)):
            readings = {first: day for first in (True, False) if (day := _possible(found[0], first))}
            if len(readings) == 1:
                seen.setdefault("day" if True in readings else "month", f"line {line}: {shown(text)}")
            elif len(set(readings.values())) == 2:
                seen.setdefault("either", f"line {line}: {shown(text)}")
    if "day" in seen and "month" in seen:
        raise ValueError(
            f"{seen['day']} has the day first, but {seen['month']} has the month first; "
            "say which is right with --day-first or --month-first"
        )
    if set(seen) == {"either"}:
        raise ValueError(
            f"{seen['either']} could have the day or the month first, and no other date settles it; "
            "give --day-first or --month-first"
        )
    return "day" in seen


def read_written(text: str, day_first: bool) -> Written:
    try:
        return _read(_plain(text), day_first)
    except (ValueError, OverflowError):
        order = f" with the {'day' if day_first else 'month'} first" if _EITHER_WAY.match(text) else ""
        raise ValueError(f"{shown(text)} is not a date or time{order}") from None


def _plain(text: str) -> str:
    return _WEEKDAY.sub("", " ".join(text[:100].lower().split()))


def _possible(text: str, day_first: bool) -> date | None:
    try:
        return _day(text, day_first)
    except ValueError:
        return None


def _read(text: str, day_first: bool) -> Written:
    if re.fullmatch(r"1\d{9}(\d{3})?", text):
        moment = datetime.fromtimestamp(int(text[:10]), UTC)
        return Written(moment.date(), moment.timetz())
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text):
        moment = _SPREADSHEET_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
        return Written(moment.date(), None if text.isdigit() else moment.time())
    if packed := _PACKED.fullmatch(text):
        text = f"{packed[1] or packed[2] or ''} {packed[3]}:{packed[4]}:{packed[5] or '00'}{packed[6]}"
    found = _CLOCK.search(text)
    if not found:
        return Written(_day(text, day_first), None)
    rest = re.sub(r"(?:(?<=\d)t|\bat)$", "", text[: found.start()].strip(" ,_:")).strip(" ,")
    return Written(_day(rest, day_first) if rest else None, _clock(found))


def _clock(found: re.Match[str]) -> time:
    hour = int(found["hour"])
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    elif found["half"] == "a":
        raise ValueError
    zone = None
    if found["zone"]:
        digits = re.sub(r"\D", "", found["zone"]).ljust(4, "0")
        offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
        zone = timezone(-offset if "-" in found["zone"] else offset)
    return time(hour, int(found["minute"] or 0), int(found["second"] or 0), tzinfo=zone)


def _day(text: str, day_first: bool) -> date:
    if re.fullmatch(r"\d{8}", text):
        return date(int(text[:4]), int(text[4:6]), int(text[6:]))
    parts = re.findall(r"\d+|[^\d ,./-]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text))
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif second.isalpha() or (day_first and first.isdigit()):
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    if len(year) == 2:
        year = ("20" if year < "70" else "19") + year
    if month.isalpha():
        (month,) = (str(n) for n, name in enumerate(_MONTHS.split(), 1) if len(month) > 2 and name.startswith(month))
    return date(int(year), int(month), int(day))
