"""Turns a roster file into crews. It is taken whole or not at all, since half a crew is a wrong count."""

import re
from dataclasses import dataclass, field

from fireground_chassis.http.validation import validate
from fireground_contracts.problems import Invalid
from fireground_contracts.subjects.crews import CrewMember
from fireground_files.cells import quoted, read_id, units_in
from fireground_files.layout import TableOptions
from fireground_files.reading import Reading
from fireground_files.rows import Place
from fireground_files.tables import read_records

from ..roster_models import MAX_CREW, CrewToday
from .on_duty import DutyOptions, seats_on_duty
from .seats import LAYOUT, LEAVE, Seat, is_placeholder, read_seats

MAX_FAULTS_NAMED = 200

_LIST = re.compile(r"\d ?[,;/&] ?\d")
_APPARATUS = frozenset({"engine", "ladder", "truck", "tower", "quint", "rescue", "squad", "medic", "tanker", "brush"})


def read_roster(raw: bytes, table: TableOptions, duty: DutyOptions) -> tuple[list[CrewToday], Reading]:
    """Return a file's crews and how it was read. Raises ChoiceNeeded, or a ValueError that names the bad lines."""
    reading = Reading()
    seats = read_seats(read_records(raw, LAYOUT, table, reading), reading)
    for seat in seats:
        if seat.is_vacant:
            reading.ignore(seat.record.place, "a vacant seat", seat.record.row.cells)
    crews = _Crews(reading)
    for seat in seats_on_duty([seat for seat in seats if not seat.is_vacant], duty, reading):
        try:
            crews.add(seat)
        except ValueError as error:
            reading.fault(seat.record.place, error)
        except Invalid as refusal:
            reading.fault(seat.record.place, refusal.detail)
    if faults := sorted(reading.faults):
        more = [f"and {len(faults) - MAX_FAULTS_NAMED} more lines"] if len(faults) > MAX_FAULTS_NAMED else []
        raise ValueError("\n".join([*map(str, faults[:MAX_FAULTS_NAMED]), *more]))
    if not crews.by_unit:
        reasons = "; ".join(list(dict.fromkeys(row.reason for row in reading.ignored_rows))[:5])
        but = f", except those that were ignored ({reasons})" if reasons else ""
        raise ValueError(f"the roster has no rows under its header on {reading.tables[0].place}{but}")
    for seat in seats:
        crews.add_unstaffed(seat)
    return list(crews.by_unit.values()), reading


@dataclass
class _Crews:
    reading: Reading
    by_unit: dict[str, CrewToday] = field(default_factory=dict)
    first_seen: dict[str, tuple[Place, str, CrewMember]] = field(default_factory=dict)
    """Each member's first row and unit, by their ID."""
    stations: dict[str, str] = field(default_factory=dict)
    radios: dict[str, tuple[Place, str]] = field(default_factory=dict)

    def add(self, seat: Seat) -> None:
        place, units = seat.record.place, [read_id("unit", unit) for unit in units_in(seat.unit)]
        member = _member(seat)
        for unit in units:
            self._seat(member, self._crew(unit, seat), place)
        if member.radio:
            held_at, holder = self.radios.setdefault(member.radio, (place, member.id))
            if holder != member.id:
                raise ValueError(f"radio {quoted(member.radio)} is already with {quoted(holder)}, on {held_at}")
        if seat.unit_is_from_above:
            self.reading.note(place, f"the unit is read as {quoted(seat.unit)} from the row above")
        seat.record.table.rows_used += 1

    def add_unstaffed(self, seat: Seat) -> None:
        """List a unit even if nobody on it is on duty, so that a PATCH empties it."""
        kind = seat.record["kind"] or None
        for unit in units_in(seat.unit):
            try:
                crew = validate(CrewToday, {"unit": read_id("unit", unit), "kind": kind, "members": []})
            except (ValueError, Invalid):
                continue  # The row was ignored, and is named as such.
            if not LEAVE.search(unit):
                self.by_unit.setdefault(crew.unit, crew)

    def _crew(self, unit: str, seat: Seat) -> CrewToday:
        listed = validate(CrewToday, {"unit": unit, "kind": seat.record["kind"] or None, "members": []})
        crew = self.by_unit.setdefault(listed.unit, listed)
        if crew.kind != listed.kind and {crew.kind, listed.kind} <= _APPARATUS:
            raise ValueError(f"{quoted(crew.unit)} is both {crew.kind} and {listed.kind}; give each unit its own name")
        station = seat.record["station"]
        if station and crew.unit.lower() in _APPARATUS and self.stations.setdefault(crew.unit, station) != station:
            raise ValueError(f"more than one station has {quoted(crew.unit)}; give each unit its own name")
        crew.kind = crew.kind or listed.kind
        return crew

    def _seat(self, member: CrewMember, crew: CrewToday, place: Place) -> None:
        first_place, first_unit, first = self.first_seen.setdefault(member.id, (place, crew.unit, member))
        if first.name and member.name and not same_name(first.name, member.name):
            raise ValueError(f"member {quoted(member.id)} is already {quoted(first.name)}, on {first_place}")
        if known := next((one for one in crew.members if one.id == member.id), None):
            if known.radio and member.radio and known.radio != member.radio:
                raise ValueError(f"member {quoted(member.id)} already has radio {quoted(known.radio)} on this unit")
            known.name, known.radio = known.name or member.name, known.radio or member.radio
            self.reading.note(
                place, f"member {quoted(member.id)} is listed on {quoted(crew.unit)} again, and counts once"
            )
            return
        if len(crew.members) == MAX_CREW:
            raise ValueError(f"{quoted(crew.unit)} has more than {MAX_CREW} members")
        crew.members.append(member.model_copy())
        if first_unit != crew.unit:
            both = f"{quoted(first_unit)} and {quoted(crew.unit)}"
            self.reading.note(
                place, f"member {quoted(member.id)} is on both {both}, and is read as cross-staffing them"
            )


def _member(seat: Seat) -> CrewMember:
    member = read_id("member", seat.member)
    if _LIST.search(member):
        raise ValueError(f"the member {quoted(member)} is a list; give each member their own row")
    role = " ".join(seat.record["role"].split())
    details = {"id": member, "name": seat.name or None, "role": role or None, "radio": _radio(seat.record["radio"])}
    return validate(CrewMember, details)


def _radio(text: str) -> str | None:
    if not text.strip("0") or text.lower() == "nan" or is_placeholder(text):
        return None
    if re.fullmatch(r"[1-9]\d{0,2}[. ]\d{3}", text):
        return re.sub(r"\D", "", text)  # A spreadsheet has grouped its thousands, and a radio sends only digits.
    radio = text if ":" in text else read_id("radio", text)
    if _LIST.search(radio):
        raise ValueError(f"the radio {quoted(radio)} is a list; give the one that the member carries")
    return radio


def same_name(one: str, other: str) -> bool:
    """Whether two names have the same words, as `Ann Alder` and `ALDER, Ann` do."""
    return set(re.findall(r"\w+", one.casefold())) == set(re.findall(r"\w+", other.casefold()))
