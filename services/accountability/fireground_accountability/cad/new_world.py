"""Maps a call export of Tyler New World onto a snapshot.

Only the elements that are named here are kept. Callers, persons, vehicles and narratives never leave this module, and
nor does `NatureOfCall`, which is the call taker's free text.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta, tzinfo
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from fireground_contracts.problems import Invalid

from ..domain.cad.times import read_time
from .xml import parse_xml

_UNIT_TIMES = {
    "dispatched_at": ("DispatchDateTime", "AssignedDateTime"),
    "en_route_at": ("EnrouteDateTime",),
    "on_scene_at": ("ArriveDateTime",),
    "cleared_at": ("ClearDateTime",),
}


class FireCall(NamedTuple):
    id: str
    snapshot: dict[str, Any]


def read_call(raw: bytes, written_at: datetime | None, zone: tzinfo, now: datetime) -> FireCall | None:
    """Read an export, or return None if no fire agency is on the call."""
    call = parse_xml(raw)
    if call.tag not in ("CallExport", "Call"):
        raise Invalid(f"body: its root is {call.tag[:60]}, and should be CallExport or Call", field="body")
    contexts = call.findall("AgencyContexts/AgencyContext")
    fire = [context for context in contexts if _is_fire(context)]
    if not fire:
        return None
    if not (call_id := _text(call, "CallId")):
        raise Invalid("CallId: is missing", field="CallId")

    times = [written_at, *_all_times(call)]
    as_of = max((time for time in times if time), key=lambda time: read_time(time, zone, now), default=None)
    closed_at = _time(call, "CloseDateTime")
    if _is_over(call):
        closed_at = closed_at or _time(fire[0], "ClosedDateTime") or as_of or now
    elif all(map(_is_over, fire)) and not all(map(_is_over, contexts)):
        closed_at = _time(fire[0], "ClosedDateTime") or as_of or now  # Only the police or an ambulance are left.
    else:
        if closed_at and closed_at == as_of:
            as_of = closed_at + timedelta(milliseconds=1)  # It was reopened after that closing.
        closed_at = None

    alarm = _text(call, "AlarmLevel") or ""
    snapshot = {
        "as_of": as_of,
        "opened_at": _time(fire[0], "CreatedDateTime") or _time(call, "CreateDateTime"),
        "type": _text(fire[0], "CallType"),
        "address": _text(call, "Location/FullAddress"),
        "channel": _text(fire[0], "RadioChannel"),
        "alarm": alarm if alarm.strip("0") else None,
        "closed_at": closed_at,
        "units": [_unit(unit) for unit in _units(call)],
    }
    return FireCall(call_id, snapshot | _position(call))


def _units(call: Element) -> list[Element]:
    """List the call's units, without those of a jurisdiction that is on the call only as police."""
    incidents = call.findall("Incidents/Incident")
    police = {_text(one, "Jurisdiction") for one in incidents if _is_police(one)}
    police -= {None, *(_text(one, "Jurisdiction") for one in incidents if not _is_police(one))}
    return [unit for unit in call.findall("AssignedUnits/Unit") if _text(unit, "Jurisdiction") not in police]


def _unit(unit: Element) -> dict[str, Any]:
    times = {step: _time(unit, *tags) for step, tags in _UNIT_TIMES.items()}
    members = [_member(person) for person in unit.findall("Personnel/UnitPersonnel")]
    return {"unit": _text(unit, "UnitNumber"), "kind": _text(unit, "Type"), "members": members or None, **times}


def _member(person: Element) -> dict[str, Any]:
    return {
        "id": _text(person, "IDNumber") or _text(person, "ShieldNumber"),
        "name": " ".join(filter(None, (_text(person, "FirstName"), _text(person, "LastName")))),
        "role": "officer" if _is_true(person, "IsPrimaryOfficer") else None,
    }


def _position(call: Element) -> dict[str, float]:
    """Return the coordinates, unless they only stand for an address that was not found on the map."""
    try:
        latitude, longitude = (float(_text(call, f"Location/{tag}") or "") for tag in ("LatitudeY", "LongitudeX"))
    except ValueError:
        return {}
    is_real = abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude, longitude) != (0, 0)
    return {"latitude": latitude, "longitude": longitude} if is_real else {}


def _all_times(call: Element) -> Iterator[datetime | None]:
    """Yield every time in the export. It does not say when it was written, and the latest is the nearest to that."""
    for element in call.iter():
        if element.tag.endswith("DateTime"):
            with suppress(Invalid):
                yield _time(element, ".")


def _time(parent: Element, *paths: str) -> datetime | None:
    """Read the first of these elements that holds a time. A date before 1971 stands for none."""
    for path in paths:
        if text := _text(parent, path):
            try:
                time = datetime.fromisoformat(text)
            except ValueError:
                raise Invalid(f"{path}: should be a date and time such as 2026-03-14 02:21:07Z", field=path) from None
            if 1970 < time.year < 9999:
                return time
    return None


def _text(parent: Element, path: str) -> str | None:
    return " ".join(parent.findtext(path, "").split()) or None


def _is_true(parent: Element, path: str) -> bool:
    return (_text(parent, path) or "").lower() in ("true", "1")


def _is_over(part: Element) -> bool:
    return _is_true(part, "ClosedFlag") or _is_true(part, "CanceledFlag")


def _is_fire(part: Element) -> bool:
    return "fire" in (_text(part, "AgencyType") or "").lower()


def _is_police(part: Element) -> bool:
    return (_text(part, "AgencyType") or "").lower() == "police"
