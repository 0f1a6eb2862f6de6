"""Whom to offer support after an incident, worked out from its events."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.models import OutputModel
from fireground_contracts.names import DISPATCH, agency_of
from fireground_contracts.subjects.buttons import ContactAttempted
from fireground_contracts.subjects.crews import MemberCheckedIn, RoleAssigned, UnitAssigned, UnitCheckedIn
from fireground_contracts.subjects.maydays import MaydayHeard, MaydayTerminated
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.subjects.tasks import TaskCompleted, TaskDeclined
from fireground_scene.apply import apply_to_scene
from fireground_scene.record import still_standing
from fireground_scene.scene import Scene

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
    """A unit with the members that it had at some moment."""

    unit: str
    members: list[str]


class Involvement:
    """Who took what part in an incident. Crews are as the board had them, without any report that was taken back."""

    def __init__(self, incident: str, events: Iterable[Event]) -> None:
        self.host = agency_of(incident)
        self._scene = Scene()
        self._maydays: dict[int, tuple[MaydayHeard, _Crew | None]] = {}
        self._crews: dict[Part, list[_Crew]] = {"rit": [], "command": [], "on_scene": []}
        self._joined: list[str] = []
        self._endings: dict[int, MaydayTerminated] = {}
        self._dispatchers: list[str] = []
        for event in still_standing(events):
            apply_to_scene(self._scene, event)
            self._note_parts(event)

    def people(self, everyone: bool = False) -> list[Person]:
        """List each person once, under their closest part. A member who died is not listed."""
        dead = {
            _identity(self._caller(heard))
            for number, (heard, _) in self._maydays.items()
            if number in self._endings and _has_died(self._endings[number])
        }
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
            yield from (self._person("on_scene", member, self._scene.people[member].unit) for member in self._joined)
        for name in (*self._dispatchers, None):
            yield Person(agency=self.host, part="dispatcher", name=name)

    def _note_parts(self, event: Event) -> None:
        if isinstance(event.fact, UnitCheckedIn | UnitAssigned):
            self._crews["on_scene"].append(self._crew(event.fact.unit))
        match event.fact:
            case MemberCheckedIn(member=member):
                self._joined.append(member)
            case RoleAssigned(role=job, unit=unit) | UnitAssigned(assignment=job, unit=unit):
                self._crews["command"] += [self._crew(unit)] if job in _IN_COMMAND else []
            case MaydayHeard() as heard if event.mode != "drill":
                crew = self._maydays.get(heard.mayday, (None, None))[1]
                if heard.unit and (crew is None or crew.unit != heard.unit):
                    crew = self._crew(heard.unit)
                self._maydays[heard.mayday] = (heard, crew)
            case MaydayTerminated(outcome="duplicate" | "moved", mayday=number):
                self._maydays.pop(number, None)
            case MaydayTerminated() as ending:
                self._endings[ending.mayday] = ending
            case RitDeployed(unit=unit) if event.mode != "drill":
                self._crews["rit"].append(self._crew(unit))
            # What dispatch writes by itself has a cause or is no report. A key's name cannot tell the two apart.
            case ContactAttempted() | TaskCompleted() | TaskDeclined() if (
                event.source == DISPATCH and not event.caused_by
            ):
                self._dispatchers.append(event.actor)

    def _crew(self, unit: str) -> _Crew:
        return _Crew(unit, list(self._scene.crews[unit].members))

    def _of_crews(self, part: Part, crews: list[_Crew]) -> Iterator[Person]:
        for unit, then in crews:
            members = then or self._crew(unit).members
            yield from (self._person(part, member, unit) for member in members)
            if not members:
                yield Person(agency=agency_of(unit), part=part, unit=unit)

    def _person(self, part: Part, member: str, unit: str | None) -> Person:
        return Person(agency=agency_of(member), part=part, member=member, name=self._name_of(member), unit=unit)

    def _name_of(self, member: str | None) -> str | None:
        person = self._scene.people.get(member or "")
        return person.name if person else None

    def _caller(self, heard: MaydayHeard) -> Person:
        agency = agency_of(heard.member or heard.unit or self.host)
        name = self._name_of(heard.member) or heard.name
        return Person(agency=agency, part="member", member=heard.member, name=name, unit=heard.unit)


def _has_died(ending: MaydayTerminated) -> bool:
    """A member who was recovered is taken to have died, unless an injury says otherwise."""
    return ending.injury == "fatal" or (ending.outcome == "recovered" and ending.injury is None)


def _identity(person: Person) -> object:
    return person.member or (person.unit, person.name, person.part == "dispatcher")
