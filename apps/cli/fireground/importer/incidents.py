"""Joins rows into incidents, and tells apart the incidents that share a run number."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, tzinfo

from fireground_files.cells import quoted, read_id
from fireground_files.reading import Reading
from fireground_files.rows import Place

from .clock import Stamp, shortest_reading

SHORT_PAUSE = timedelta(hours=12)
LONG_PAUSE = timedelta(days=3)
LONGEST_PAUSE = timedelta(days=60)
ID_PARTS = ("incident", "year", "date", "department")
HOW_TO_KEEP_BOTH = "if the number is reused, tell the two apart with --id, such as --id '{year}-{incident}'"


@dataclass(slots=True)
class Incident:
    """An incident, or the part of one that a single row gives."""

    id: str
    places: list[Place]
    opened: datetime
    closed: datetime
    type: str = ""
    address: str = ""
    department: str = ""
    stamps: list[Stamp] = field(default_factory=list)

    def pause_between(self, other: "Incident") -> timedelta:
        """Return the time from the end of the earlier one to the start of the later, or zero if they overlap."""
        return max(other.opened - self.closed, self.opened - other.closed, timedelta())

    def has_address_of(self, other: "Incident") -> bool | None:
        """Whether the two are at one address, or None if either has none."""
        mine, theirs = (re.sub(r"\W", "", one.address.casefold()) for one in (self, other))
        return mine == theirs if mine and theirs else None

    def dispatched_units(self) -> set[str]:
        return {stamp.unit for stamp in self.stamps if stamp.stage == "dispatched"}


def why_different(one: Incident, other: Incident) -> str | None:
    """Say why two things with the same run number are not the same incident, if they are not."""
    pause, same_address = one.pause_between(other), one.has_address_of(other)
    apart = f"{pause.days} days apart" if pause.days > 1 else f"{pause // timedelta(hours=1)} hours apart"
    if same_address:
        return apart if pause > LONGEST_PAUSE else None
    if one.department and other.department and one.department != other.department:
        return f"for the departments {quoted(one.department)} and {quoted(other.department)}"
    if pause <= SHORT_PAUSE:
        return None
    if same_address is False:
        return f"{apart} and at different addresses"
    return apart if pause > LONG_PAUSE or one.dispatched_units() & other.dispatched_units() else None


def check_id_format(id_format: str) -> None:
    unknown = set(re.findall(r"{[^{}]*}|[{}]", id_format)) - {f"{{{part}}}" for part in ID_PARTS}
    if unknown or "{incident}" not in id_format:
        raise ValueError(
            f"--id {quoted(id_format)} must hold {{incident}}, and may hold {{year}}, {{date}}, {{department}}"
        )


def join_rows(rows: Iterable[Incident], id_format: str, zone: tzinfo, reading: Reading) -> list[Incident]:
    """Join rows into incidents, each with an ID of its own. Where two would share an ID, the smaller is left out."""
    by_number: dict[str, list[Incident]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.opened):
        same = next((one for one in reversed(by_number[row.id][-50:]) if not why_different(one, row)), None)
        if same:
            _add_row(same, row, reading)
        else:
            by_number[row.id].append(row)
    found = [incident for incidents in by_number.values() for incident in incidents]
    by_id: dict[str, Incident] = {}
    for incident in sorted(found, key=lambda one: (-len(one.places), one.opened)):
        try:
            name = _id_of(incident, id_format, zone)
            if kept := by_id.get(name):
                why = why_different(kept, incident) or "under another spelling"
                raise ValueError(f"incident {name} is also on {min(kept.places)}, {why}; {HOW_TO_KEEP_BOTH}")
            by_id[name] = incident
        except ValueError as error:
            for place in incident.places:
                reading.fault(place, error)
    if slashed := next((one for one in by_id.values() if "/" in one.id), None):
        reading.note(min(slashed.places), f"an ID cannot hold '/', so it becomes '-' in IDs such as {slashed.id}")
    return sorted((_finished(one, name, reading) for name, one in by_id.items()), key=lambda one: (one.opened, one.id))


def _add_row(incident: Incident, row: Incident, reading: Reading) -> None:
    if (pause := incident.pause_between(row)) > SHORT_PAUSE:
        reading.note(row.places[0], f"the row is read as part of incident {row.id}, after a pause of {pause}")
    incident.places += row.places
    incident.stamps += row.stamps
    incident.closed = max(incident.closed, row.closed)
    incident.type, incident.address = incident.type or row.type, incident.address or row.address
    incident.department = incident.department or row.department


def _id_of(incident: Incident, id_format: str, zone: tzinfo) -> str:
    if "{department}" in id_format and not incident.department:
        raise ValueError("--id needs the row's department; if a column holds it, give --column department=HEADER")
    day = incident.opened.astimezone(zone).date()
    name = id_format.format(incident=incident.id, year=day.year, date=f"{day:%Y%m%d}", department=incident.department)
    return read_id("incident", " ".join(name.split())).upper().replace("/", "-")


def _finished(incident: Incident, name: str, reading: Reading) -> Incident:
    stamps = shortest_reading(incident.stamps)
    if doubtful := next((stamp for stamp in stamps if stamp.in_repeated_hour), None):
        note = f"the clocks go back during incident {name}; it is read as the shortest that its times allow"
        reading.note(doubtful.place, note)
    times = [stamp.at for stamp in stamps] or [incident.opened]
    return replace(incident, id=name, opened=min(times), closed=max(times), stamps=stamps)
