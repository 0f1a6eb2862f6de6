"""Whom to offer support after an incident, worked out from its events."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.models import OutputModel
from fireground_contracts.names import DISPATCH, agency_of
from fireground_contracts.subjects.crews import CrewListed, MemberCheckedIn, RoleAssigned, UnitAssigned, UnitCheckedIn
from fireground_contracts.subjects.maydays import MaydayHeard, MaydayTerminated
from fireground_contracts.subjects.rit import RitDeployed

Part = Literal["member", "crew", "rit", "command", "dispatcher", "on_scene", "referred"]
_IN_COMMAND = ("command", "rescue_group")


class Person(OutputModel):
    """A unit with no member stands for a crew whose people were never listed."""

    agency: str
    part: Part
    member: str | None = None
    name: str | None = None
    """For a dispatcher, the name of the key that they used; null stands for whoever was on duty."""
    unit: str | None = None


class _Crew(NamedTuple):
    """As it was at the time."""

    unit: str
    members: list[str]


class Involvement:
    def __init__(self, incident: str, events: Iterable[Event]) -> None:
        self.host = agency_of(incident)
        self._names: dict[str, str | None] = {}
        self._unit_of: dict[str, str | None] = {}
        self._maydays: dict[int, tuple[MaydayHeard, _Crew | None]] = {}
        self._crews: dict[Part, list[_Crew]] = {"rit": [], "command": [], "on_scene": []}
        self._alone: list[str] = []
        self._dead: set[int] = set()
        self._dispatchers: list[str] = []
        for event in events:
            self._note_crews(event.fact)
            self._note_parts(event)

    def people(self, everyone: bool = False) -> list[Person]:
        """Each once, under their closest part. A member who died is not listed."""
        dead = {_identity(self._caller(heard)) for number, (heard, _) in self._maydays.items() if number in self._dead}
        found: dict[object, Person] = {}
        for person in self._by_closeness(everyone):
            found.setdefault(_identity(person), person)
        return [one for who, one in found.items() if who not in dead or not (one.member or one.name)]

    def _by_closeness(self, everyone: bool) -> Iterator[Person]:
        maydays = self._maydays.values()
        yield from (self._caller(heard) for heard, _ in maydays if heard.member or heard.name)
        yield from self._of_crews("crew", [crew for _, crew in maydays if crew])
        yield from self._of_crews("rit", self._crews["rit"])
        yield from self._of_crews("command", self._crews["command"])
        if everyone:
            yield from self._of_crews("on_scene", self._crews["on_scene"])
            yield from (self._person("on_scene", member, self._unit_of.get(member)) for member in self._alone)
        for name in (*self._dispatchers, None):
            yield Person(agency=self.host, part="dispatcher", name=name)

    def _note_crews(self, fact: Fact) -> None:
        if isinstance(fact, CrewListed) and fact.members:
            self._unit_of = {member: unit for member, unit in self._unit_of.items() if unit != fact.unit}
            for member in fact.members:
                self._unit_of[member.id], self._names[member.id] = fact.unit, member.name
        elif isinstance(fact, MemberCheckedIn):
            self._unit_of[fact.member] = fact.unit
            self._names[fact.member] = fact.name or self._names.get(fact.member)
            self._alone.append(fact.member)
        if isinstance(fact, UnitCheckedIn | UnitAssigned):
            self._crews["on_scene"].append(self._crew(fact.unit))

    def _note_parts(self, event: Event) -> None:
        match event.fact:
            case RoleAssigned(role=job, unit=unit) | UnitAssigned(assignment=job, unit=unit):
                self._crews["command"] += [self._crew(unit)] if job in _IN_COMMAND else []
            case MaydayHeard() as heard if event.mode != "drill":
                crew = self._maydays.get(heard.mayday, (None, None))[1]
                if heard.unit and (crew is None or crew.unit != heard.unit):
                    crew = self._crew(heard.unit)
                self._maydays[heard.mayday] = (heard, crew)
            case MaydayTerminated(outcome="duplicate", mayday=number):
                self._maydays.pop(number, None)
            case MaydayTerminated(injury="fatal", mayday=number):
                self._dead.add(number)
            case RitDeployed(unit=unit) if event.mode != "drill":
                self._crews["rit"].append(self._crew(unit))
            case _ if event.source == DISPATCH and event.actor != DISPATCH:
                self._dispatchers.append(event.actor)

    def _crew(self, unit: str) -> _Crew:
        return _Crew(unit, [member for member, theirs in self._unit_of.items() if theirs == unit])

    def _of_crews(self, part: Part, crews: list[_Crew]) -> Iterator[Person]:
        for unit, then in crews:
            members = then or self._crew(unit).members
            yield from (self._person(part, member, unit) for member in members)
            if not members:
                yield Person(agency=agency_of(unit), part=part, unit=unit)

    def _person(self, part: Part, member: str, unit: str | None) -> Person:
        return Person(agency=agency_of(member), part=part, member=member, name=self._names.get(member), unit=unit)

    def _caller(self, heard: MaydayHeard) -> Person:
        agency = agency_of(heard.member or heard.unit or self.host)
        name = self._names.get(heard.member or "") or heard.name
        return Person(agency=agency, part="member", member=heard.member, name=name, unit=heard.unit)


def _identity(person: Person) -> object:
    return person.member or (person.unit, person.name, person.part == "dispatcher")
