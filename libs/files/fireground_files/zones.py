"""Time zones as files name them: in a cell, a header or a title."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

_REGIONS = {
    "America/New_York": "et est edt eastern",
    "America/Chicago": "ct cst cdt central",
    "America/Denver": "mt mst mdt mountain",
    "America/Los_Angeles": "pt pst pdt pacific",
    "America/Anchorage": "akst akdt alaska",
    "Pacific/Honolulu": "hst hawaii",
    "America/Halifax": "ast adt atlantic",
    "America/St_Johns": "nst ndt",
    "Europe/London": "bst",
    "Europe/Berlin": "cet cest",
    "Australia/Sydney": "aest aedt",
    "Pacific/Auckland": "nzst nzdt",
}
_REGION_OF = {name: region for region, names in _REGIONS.items() for name in names.split()}
_OFFSET = r"(?:(?:utc|gmt) ?[+-]\d\d?|[+-]\d\d)(?::?\d\d)?"

ZONE_WORD = "|".join(["utc", "gmt", "zulu", "z", *_REGION_OF])
"""A pattern for the one-word names of zones, in lower case."""
ZONE = rf"{_OFFSET}|(?:us/)?(?:{ZONE_WORD})(?:(?: standard| daylight)? time)?|[a-z]+/[a-z_]+(?:/[a-z_]+)?"
"""A pattern for any way to write a zone, in lower case."""


def zone_named(name: str) -> ZoneInfo | None:
    """Find a zone by its full name, such as America/Chicago, in any letter case."""
    known = _full_names().get(name.strip().lower())
    return ZoneInfo(known) if known else None


@lru_cache(maxsize=256)
def zone_of_time(name: str, local: tzinfo) -> tzinfo:
    """Read the zone that is written beside one time. `EST` is exactly five hours behind UTC, even in July."""
    zone = zone_of_column(name, local)
    offset = _abbreviations(zone).get(name.lower())
    return zone if offset is None else timezone(offset)


@lru_cache(maxsize=256)
def zone_of_column(name: str, local: tzinfo) -> tzinfo:
    """Read the zone that is written over many times. There `EST` means Eastern time, with its summer time.

    An abbreviation that the `local` zone uses is that zone's, so that MST is right in Arizona. Raises ValueError.
    """
    name = re.sub("(?: standard| daylight)? time$", "", name.lower())
    if name in ("utc", "gmt", "zulu", "z"):
        return UTC
    if found := re.fullmatch(r"(?:utc|gmt)? ?([+-])(\d\d?)(?::?(\d\d))?", name):
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(-offset if found[1] == "-" else offset)
    if name == "local" or name in _abbreviations(local):
        return local
    if zone := zone_named(_REGION_OF.get(name, name)):
        return zone
    raise ValueError(f"{name[:60]!r} is not a time zone")


def zone_in_header(header: str, local: tzinfo) -> tzinfo | None:
    """Find the zone in a header such as `Dispatch Time (GMT)`, `ArrivedUTC` or `Cleared, local`."""
    if found := re.search(r"\(([A-Z]{1,2}[SD]T)\)", header):
        try:
            return zone_of_column(found[1], local)
        except ValueError:
            raise ValueError(f"the zone in {header!r} is not known; name it with --timezone") from None
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower()
    return _first_zone(rf"(?<![a-z])({ZONE}|local)(?![a-z])", f"{header.lower()} {spaced}", local)


def zone_in_title(title: str, local: tzinfo) -> tzinfo | None:
    """Find the zone in a title such as `All times are in UTC`. A title such as `Central Fire District` has none."""
    lead = r"\btime(?:s|stamps| ?zone)(?: are| shown| given| displayed| reported| is| in)*[: (]+"
    return _first_zone(rf"{lead}({ZONE})(?![a-z])", title.lower(), local)


def _first_zone(pattern: str, text: str, local: tzinfo) -> tzinfo | None:
    for name in re.findall(pattern, text):
        try:
            return zone_of_column(name, local)
        except ValueError:
            continue  # `Date/Time` has the shape of a zone's name.
    return None


@cache
def _full_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _abbreviations(zone: tzinfo) -> dict[str, timedelta | None]:
    seasons = (datetime(2025, month, 15, tzinfo=zone) for month in (1, 7))
    return {str(moment.tzname()).lower(): moment.utcoffset() for moment in seasons}
