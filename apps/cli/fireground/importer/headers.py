"""The usual headers of a CAD export's fields."""

import re
from collections.abc import Collection

from fireground_files.headers import Ranking, header_key, one_of
from fireground_files.layout import Layout
from fireground_files.rows import MEGABYTE
from fireground_files.zones import ZONE_WORD

STAGES = ("dispatched", "on_scene", "cleared")

_WHOSE = "(?:unit|apparatus|vehicle|resource)"
_WHEN = "(?:date|dt|dat|times?|tm|timestamp|ts|stamp|and|of|at|on|local)"
_STAGE_NAMES = {
    "dispatched": "dispatch(?:ed)?|disp|dsp|dispd assigned notified toned(?:out)?|paged alarm|alm",
    "on_scene": "(?:arriv(?:ed?|al))?(?:on|at)(?:scene|location)|onscn arriv(?:ed?|al)|arr|arv|arvd scene",
    "cleared": "clear(?:ed)?(?:scene)?|clr|clrd available|avail (?:back)?inservice|inserv released? leftscene closed?"
    " callclear(?:ed)?",
}
"""For each stage, the patterns of its names, best first and separated by spaces."""
_STAGE_PATTERNS = {
    stage: [
        re.compile(
            f"(?:utc|gmt)?(?P<before>{_WHEN}*)(?P<whose>{_WHOSE}?)(?P<between>{_WHEN}*)(?:{name})"
            f"(?P<after>{_WHEN}*)(?:{ZONE_WORD})?"
        )
        for name in names.split()
    ]
    for stage, names in _STAGE_NAMES.items()
}


def _stage_name(stage: str, header: str) -> tuple[int, re.Match[str]] | None:
    """Find which of a stage's names is in a header such as `Unit_Arrive_Times` or `Time Cleared`."""
    key = header_key(header)
    if len(key) <= 50:
        for place, pattern in enumerate(_STAGE_PATTERNS[stage]):
            if found := pattern.fullmatch(key):
                return place, found
    return None


def _stage(stage: str, *, dates_only: bool = False) -> Ranking:
    """Rank the headers of a stage's time. A header that says only `date` is the last resort for a time."""

    def rank(header: str) -> int | None:
        if not (named := _stage_name(stage, header)):
            return None
        place, found = named
        is_date = found["before"] + found["between"] + found["after"] in ("date", "dt", "dat", "dateof")
        if dates_only and (not is_date or found[0].startswith(("alarm", "alm"))):
            return None
        is_universal = bool(re.search("utc|gmt", header, re.IGNORECASE))
        return 1000 * is_date + 100 * (not found["whose"]) + 2 * place + is_universal

    return rank


def is_date_of(stage: str, date_header: str, time_header: str) -> bool:
    """Whether two headers belong together. `Clear Date` dates `Clear Time`, but `Closed Date` may be days later."""
    dated, timed = _stage_name(stage, date_header), _stage_name(stage, time_header)
    return stage != "cleared" or not dated or not timed or dated[0] == timed[0]


def _missing(fields: Collection[str]) -> str | None:
    if "incident" not in fields:
        return "incident"
    has_time = "dispatched" in fields or "on_scene" in fields or ("date" in fields and "unit" not in fields)
    return None if has_time else "dispatched"


LAYOUT = Layout(
    fields={
        "incident": one_of(
            "incident N, inc N, inci N, master incident N, cad incident N, incident, event N, cad event N, cad N,"
            "run N, call N, cad call N, cfs N, case N, alarm N, event, run"
        ),
        "unit": one_of(
            "unit N, unit, unit name, unit code, apparatus N, apparatus, apparatus name, call sign, unit call sign,"
            "radio name, responding unit, resource N, resource, vehicle N, vehicle, company, app N, resource name, rig"
        ),
        "units": one_of(
            "units, responding units, units responding, units dispatched, dispatched units, units assigned"
        ),
        "type": one_of(
            "incident type, call type, event type, type, incident type description, incident type desc, nature,"
            "nature of call, call nature, nature code, problem, type code, incident type code, final call type,"
            "inc type"
        ),
        "address": one_of(
            "address, incident address, street address, full address, block address, addr, incident location, location"
        ),
        **{stage: _stage(stage) for stage in STAGES},
        **{f"{stage}_date": _stage(stage, dates_only=True) for stage in STAGES},
        "count": one_of(
            "count, crew count, crew size, personnel count, personnel, number of personnel, number of people, staffing,"
            "staff count, staff, headcount, firefighters, num people"
        ),
        "date": one_of(
            "incident date, call date, alarm date, event date, date, inc date, date of incident, response date,"
            "received date, incident date time, call date time, date time, alm date, run date, date received"
        ),
        "time": one_of("incident time, call time, event time, time, time of call, received time, time received"),
        "timezone": one_of("time zone, tz, utc offset"),
        "department": one_of("fdid, department N, dept N, agency N, fire department, department, dept, agency"),
    },
    missing=_missing,
    resembles=lambda fields: "dispatched" in fields or ("incident" in fields and "unit" in fields),
    max_bytes=100 * MEGABYTE,
    max_rows=2_000_000,
    option_format="--{} ",
)
