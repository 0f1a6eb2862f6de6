"""The crews and people at one incident. `apply.py` keeps this up to date from events."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from fireground_contracts.fields import LONG_AGO
from fireground_contracts.names import ByName

from .people import Crew, CrewDoubt, Person, Someone


@dataclass(kw_only=True)
class Scene:
    working_channels: list[tuple[datetime, str]] = field(default_factory=list)
    """Each channel that operations have used, with the time from which they did, in order."""
    crews: ByName[Crew] = field(default_factory=ByName)
    people: ByName[Person] = field(default_factory=ByName)
    own_clocks: dict[str, datetime] = field(default_factory=dict)
    """The members of crews inside who went in at another time than their crew, and when they did."""
    also_listed: dict[str, str] = field(default_factory=dict)
    """Members who stay with their crew although another unit lists them, and that other unit."""
    current_air: dict[str, Person] = field(default_factory=dict)
    """Members with a current air reading. A reading is dropped when they leave the hazard zone."""
    roles: dict[str, str] = field(default_factory=dict)
    """The unit that holds each role, such as `command`."""
    roles_at: dict[str, datetime] = field(default_factory=dict)
    first_entry_at: datetime | None = None
    missing: dict[Someone, datetime] = field(default_factory=dict)
    """Who is missing, and since when."""
    mayday_for: dict[int, Someone] = field(default_factory=dict)
    """Whom each mayday is for, including the maydays that have ended."""
    down: dict[int, Someone] = field(default_factory=dict)
    """Whom each open mayday is for."""
    declared_at: dict[int, datetime] = field(default_factory=dict)
    missing_in_mayday: dict[int, datetime] = field(default_factory=dict)
    """The open maydays whose person has also been reported missing, and when."""
    counted_calls: dict[int, int] = field(default_factory=dict)
    """The maydays of calls that gave a count, each with its call's number. Those of one call are different people."""
    maydays_for_crews: set[int] = field(default_factory=set)
    """The maydays that a PAR set off. One that names nobody stands for the whole of a silent crew."""
    down_inside: dict[int, datetime] = field(default_factory=dict)
    """For each open mayday of someone who was inside, when they went in."""
    missing_inside: dict[Someone, datetime] = field(default_factory=dict)
    """For each missing person who was inside, when they went in."""
    doubts: dict[str, CrewDoubt] = field(default_factory=dict)
    """The crews that counted short or did not answer, by unit."""
    placing_changed: bool = False
    """The latest event may have changed how a call is placed, even if events of its type seldom do.

    That is so if a crew went in or came out, someone is in doubt, or it named a unit that has not checked in.
    """
    retuned: list[Crew] = field(default_factory=list)
    """The crews that the latest event moved to another channel."""
    _inside_by_unit: dict[str | None, datetime] | None = field(default=None, compare=False, repr=False)

    def on_scene(self) -> list[Crew]:
        return [crew for crew in self.crews.values() if crew.on_scene]

    def alone(self) -> list[Person]:
        return [person for person in self.people.values() if person.alone]

    def crew_of(self, person: Person | None) -> Crew | None:
        """Return the crew on scene that lists this person."""
        crew = self.crews.get(person.unit or "") if person else None
        return crew if crew and person and crew.on_scene and person.id in crew.members else None

    def working_channel(self, at: datetime) -> str | None:
        """Return the channel that operations used at this time."""
        by_then = [channel for since, channel in self.working_channels if since <= at]
        return by_then[-1] if by_then else None

    @property
    def anyone_held(self) -> bool:
        """Whether anyone may be held inside. This is quick to ask, and at most fires it is false throughout."""
        return bool(self.down_inside or self.missing_inside or self.doubts)

    def held_inside(self) -> Iterator[tuple[Someone, datetime]]:
        """Yield the people in trouble who stay inside wherever their crew goes, each with the time they went in."""
        yield from ((self.down[number], since) for number, since in self.down_inside.items())
        yield from self.missing_inside.items()
        for unit, doubt in self.doubts.items():
            if doubt.inside_since:
                yield Someone(None, unit, None), doubt.inside_since

    def held_since(self, member: str) -> datetime | None:
        """If this member is in trouble inside, or may be, return when they went in."""
        if not self.anyone_held:
            return None
        times = [since for someone, since in self.held_inside() if someone.member == member]
        times += [one.inside_since for one in self.doubts.values() if one.inside_since and member in one.members]
        return min(times, default=None)

    def inside_since(self, person: Person) -> datetime | None:
        """If this person is in the hazard zone, return since when, with whichever crews."""
        crew = self.crew_of(person)
        with_crew = self.own_clocks.get(person.id, crew.entries[0]) if crew and crew.entries else None
        return self.held_since(person.id) or with_crew

    def inside_by_unit(self) -> Mapping[str | None, datetime]:
        """For each unit that has someone inside, return when the first of them went in. None stands for no unit."""
        if self._inside_by_unit is None:
            found: dict[str | None, datetime] = {one.id: one.entries[0] for one in self.crews.values() if one.entries}
            if self.own_clocks or self.anyone_held:
                others = [(self.people[member].unit, since) for member, since in self.own_clocks.items()]
                for unit, since in (*others, *((someone.unit, since) for someone, since in self.held_inside())):
                    found[unit] = min(found.get(unit, since), since)
            self._inside_by_unit = found
        return self._inside_by_unit

    def forget_who_is_inside(self) -> None:
        """Forget what was worked out from the scene as it stood."""
        self._inside_by_unit = None

    @property
    def anyone_inside(self) -> bool:
        return bool(self.inside_by_unit())

    @property
    def anyone_in_doubt(self) -> bool:
        return bool(self.missing or self.doubts)

    def in_mayday(self, someone: Someone) -> bool:
        return any(someone.is_same(other) for other in self.down.values())

    def down_in(self, crew: Crew) -> list[Someone]:
        """List the crew's people who have an open mayday, each once."""
        down = [one for one in self.down.values() if self.counted_in(one) is crew]
        return [one for index, one in enumerate(down) if not any(one.is_same(other) for other in down[:index])]

    def surely_down_in(self, crew: Crew) -> int:
        """Count the different people of a crew who are in a mayday. A call that names only the unit counts nobody."""
        if not self.down:
            return 0
        down = self.down_in(crew)
        calls = Counter(self.counted_calls[one.mayday] for one in down if one.mayday in self.counted_calls)
        return max(sum(1 for one in down if one.member or one.name), *calls.values(), 0)

    def is_wholly_in_mayday(self, crew: Crew) -> bool:
        return self.surely_down_in(crew) >= crew.count > 0

    def counted_in(self, someone: Someone) -> Crew | None:
        """Return the crew on scene whose head count includes this person, by name or not."""
        person = self.people.get(someone.member or "")
        if person and person.moved_at > LONG_AGO:
            return self.crew_of(person)
        crew = self.crews.get(someone.unit or "")
        return crew if crew and crew.on_scene and (crew.unnamed or not someone.member) else None

    def uncounted_in_trouble(self) -> Iterator[Someone]:
        """Yield the people in trouble whom no head count includes. A check-out does not take them off the board."""
        seen: list[Someone] = []
        for someone in sorted([*self.down.values(), *self.missing], key=lambda one: one.member is None):
            person = self.people.get(someone.member or "")
            if any(someone.is_same(other) for other in seen) or self.counted_in(someone) or (person and person.alone):
                continue
            seen.append(someone)
            could_be_unnamed = not (person and person.left) and any(crew.unnamed for crew in self.on_scene())
            if someone.unit or (someone.member and not could_be_unnamed):
                yield someone

    @property
    def personnel(self) -> int:
        """The number of people on scene, including anyone who is in doubt or in a mayday."""
        uncounted = list(self.uncounted_in_trouble())
        # Where only the unit is known, any of its crew may be the one in trouble, so the whole crew counts.
        whole_crews = {one.unit for one in uncounted if one.unit in self.crews and not (one.member or one.name)}
        return (
            sum(crew.count for crew in self.crews.values() if crew.on_scene or crew.id in whole_crews)
            + sum(one.unit not in whole_crews for one in uncounted)
            + len(self.alone())
            + sum(
                max(doubt.lacking - sum(one.unit == unit for one in uncounted), 0)
                for unit, doubt in self.doubts.items()
                if not self.crews[unit].on_scene and unit not in whole_crews
            )
        )
