"""A roster file: a row for each member, with the unit they ride and the radio they carry."""

from dataclasses import dataclass, replace

from fireground_files.tables import MEGABYTE, Row, checked_id, one_of, read_table, shown, undressed

MAX_BYTES = 5 * MEGABYTE

_FIELDS = {
    "unit": one_of("unit N, unit, apparatus N, apparatus, call sign, unit name, company, rig, vehicle"),
    "member": one_of(
        "member N, employee N, personnel N, firefighter N, staff N, emp N, badge N, badge, id, member, employee"
    ),
    "name": one_of("name, full name, member name, employee name, firefighter name, firefighter, member, employee"),
    "first_name": one_of("first name, given name, first"),
    "last_name": one_of("last name, surname, family name, last"),
    "role": one_of("role, position, riding position, seat, rank, title"),
    "radio": one_of("radio N, radio, portable N, portable, portable radio N, portable radio"),
    "kind": one_of("kind, unit kind, unit type, apparatus type, type"),
}


@dataclass(frozen=True, slots=True)
class RosterRow:
    line: int
    unit: str
    member: str
    name: str | None = None
    role: str | None = None
    radio: str | None = None
    kind: str | None = None


def read_roster(raw: bytes) -> list[RosterRow]:
    """All of the roster or none of it, since half a crew is a wrong count. The ValueError names every bad line."""
    table = read_table(raw, _FIELDS, MAX_BYTES)
    if missing := [field for field in ("unit", "member") if field not in table.columns]:
        needed = " and ".join(f"'{field}'" for field in missing)
        raise ValueError(f"the roster needs a column headed {needed}; {table.describe_header()}")
    members: dict[str, RosterRow] = {}
    radios: dict[str, RosterRow] = {}
    faults = []
    for row in table.rows:
        try:
            _enter(_read_row(row, table.columns), members, radios)
        except ValueError as error:
            faults.append(f"line {row.line}: {error}")
    if faults:
        raise ValueError("\n".join(faults))
    if not members:
        raise ValueError(f"the roster has no rows under its header on line {table.header.line}")
    return list(members.values())


def _read_row(row: Row, columns: dict[str, int]) -> RosterRow:
    if row.fault:
        raise ValueError(row.fault)
    cell = {field: " ".join(row.cell(columns.get(field)).split()) for field in _FIELDS}
    return RosterRow(
        line=row.line,
        unit=checked_id("unit", cell["unit"]),
        member=checked_id("member", cell["member"]),
        name=cell["name"] or f"{cell['first_name']} {cell['last_name']}".strip() or None,
        role=cell["role"] or None,
        radio=undressed(cell["radio"]) or None,
        kind=cell["kind"] or None,
    )


def _enter(row: RosterRow, members: dict[str, RosterRow], radios: dict[str, RosterRow]) -> None:
    if earlier := members.get(row.member.upper()):
        if replace(row, line=earlier.line) == earlier:
            return
        raise ValueError(f"member {shown(row.member)} is already on {shown(earlier.unit)}, on line {earlier.line}")
    members[row.member.upper()] = row
    if row.radio and (holder := radios.setdefault(row.radio.upper(), row)) is not row:
        raise ValueError(f"radio {shown(row.radio)} is already with {shown(holder.member)}, on line {holder.line}")
