"""What the CADs have said of an incident so far. A snapshot counts only where it differs from this."""

from dataclasses import dataclass, field
from datetime import datetime

from fireground_contracts.fields import LONG_AGO
from fireground_contracts.subjects.cad import CadResponse, Detail, SnapshotTaken


@dataclass
class Said:
    """The host CAD's word on one of the incident's details."""

    value: Detail = None
    as_of: datetime = LONG_AGO
    replaced: list[Detail] = field(default_factory=list)
    """The values that it gave earlier with the same `as_of`. One that comes again is a repeat, and no news."""


@dataclass
class CadRecord:
    agencies: set[str] = field(default_factory=set)
    """The agencies whose CADs feed the incident."""
    details: dict[str, Said] = field(default_factory=dict)
    alarm: int = 1
    responses: dict[str, dict[int, CadResponse]] = field(default_factory=dict)
    """By unit, and then by number."""
    listed_by_others: set[str] = field(default_factory=set)
    """The units whose crews a report has listed or changed, so that they are no guess from the roster."""
    cleared_inside: set[str] = field(default_factory=set)
    """The units that a CAD has cleared, and that stayed because someone was inside or in trouble."""
    closing_waits: bool = False
    """The CAD has closed the incident, and it has stayed open."""
    has_reopened: bool = False

    def said(self, detail: str) -> Said:
        return self.details.get(detail) or Said()

    def apply(self, fact: SnapshotTaken) -> None:
        self.agencies.add(fact.agency)
        self.alarm = max(self.alarm, fact.alarm or 1)
        for name, value in fact.details.items():
            before = self.said(name)
            replaced = [*before.replaced, before.value] if fact.as_of == before.as_of else []
            self.details[name] = Said(value, fact.as_of or before.as_of, replaced)
            self.has_reopened |= name == "closed_at" and value is None and before.value is not None
        for name in fact.confirmed:
            if fact.as_of and fact.as_of > self.said(name).as_of:
                self.details[name] = Said(self.said(name).value, fact.as_of)
        for response in fact.responses:
            self.responses.setdefault(response.unit, {})[response.number] = response
            if self.latest_response(response.unit).cleared_inside:
                self.cleared_inside.add(response.unit)
            else:
                self.cleared_inside.discard(response.unit)

    def latest_response(self, unit: str) -> CadResponse:
        return max(self.responses[unit].values(), key=lambda one: (began_at(one), one.number))


def began_at(response: CadResponse) -> datetime:
    return min(response.times.values(), default=response.as_of)
