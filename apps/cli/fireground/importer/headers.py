"""The usual headers of a CAD export's fields."""

import re
from collections.abc import Sequence

from fireground_files.tables import Ranking, one_of, shown, words

STAGES = ("dispatched", "on_scene", "cleared")

_WHOSE = "(?:unit|apparatus|vehicle|resource)"
_WHEN = "(?:date|dt|dat|times?|tm|timestamp|ts|stamp|and|of|at|on|local)"


def _stage(names: str) -> Ranking:
    """A stage's name among words that only say whose time it is, such as `Unit_Arrive_Times` or `Time Cleared`."""
    patterns = [re.compile(f"({_WHEN}*)({_WHOSE}?)({_WHEN}*)(?:{name})({_WHEN}*)") for name in names.split()]

    def rank(header: str) -> int | None:
        key = "".join(words(header))
        for place, pattern in enumerate(patterns):
            if found := pattern.fullmatch(key):
                date_only = found[1] + found[3] + found[4] == "date"
                return 100 * date_only + 10 * (not found[2]) + place
        return None

    return rank


USUAL: dict[str, Ranking] = {
    "incident": one_of(
        "incident N, inc N, inci N, master incident N, cad incident N, incident, event N, cad event N, cad N, run N,"
        "call N, cad call N, cfs N, case N, alarm N, event, run"
    ),
    "unit": one_of(
        "unit N, unit, unit name, unit code, apparatus N, apparatus, apparatus name, call sign, unit call sign,"
        "radio name, responding unit, resource N, resource, vehicle N, vehicle, company"
    ),
    "type": one_of(
        "incident type, call type, event type, type, incident type description, incident type desc, nature,"
        "nature of call, call nature, nature code, problem, type code, incident type code, final call type"
    ),
    "address": one_of(
        "address, incident address, street address, full address, block address, addr, incident location, location"
    ),
    "dispatched": _stage("dispatch(?:ed)?|disp assigned notified toned(?:out)?|paged alarm"),
    "on_scene": _stage("(?:arriv(?:ed?|al))?(?:on|at)scene arriv(?:ed?|al)|arr scene"),
    "cleared": _stage("clear(?:ed)?(?:scene)?|clr available|avail (?:back)?inservice released? leftscene closed?"),
    "count": one_of(
        "count, crew count, crew size, personnel count, personnel, number of personnel, number of people, staffing,"
        "staff count, staff, headcount, firefighters"
    ),
    "date": one_of(
        "dispatch date, incident date, call date, alarm date, event date, date, inc date, date of incident,"
        "response date, received date, incident date time, call date time, date time"
    ),
}


def fields(chosen: Sequence[str]) -> dict[str, Ranking]:
    """The usual headers, with each `--column FIELD=HEADER` in its field's place and given first choice."""
    named: dict[str, Ranking] = {}
    for choice in chosen:
        field, equals, header = choice.partition("=")
        field = "_".join(words(field))
        if not equals or field not in USUAL or not header.strip():
            raise ValueError(f"--column {shown(choice)} must be FIELD=HEADER, the field one of {', '.join(USUAL)}")
        named[field] = _exactly(header)
    return named | {field: ranking for field, ranking in USUAL.items() if field not in named}


def _exactly(wanted: str) -> Ranking:
    def rank(header: str) -> int | None:
        if header.casefold() == wanted.strip().casefold():
            return 0
        return 1 if words(header) and "".join(words(header)) == "".join(words(wanted)) else None

    return rank
