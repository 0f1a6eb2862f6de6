"""The accountability service: crews, PARs, maydays and the timeline, and the region's directory."""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from fastapi import APIRouter

from fireground_chassis.host import Host
from fireground_chassis.loops import Loop
from fireground_chassis.service import Service
from fireground_chassis.storage.turn import Turn
from fireground_chassis.web.auth import Caller
from fireground_chassis.web.naming import incident_named, no_such_incident
from fireground_contracts.chain import Chain, Decider, Entry
from fireground_contracts.events import ACCOUNTABILITY, DISPATCH, NOTIFIER, Event
from fireground_contracts.facts import Fact, Pin, UnitElsewhere
from fireground_contracts.region import REGION, ProfilePublished, is_incident
from fireground_sop import library
from fireground_sop.profile import Profile

from .domain.decider import new_chain
from .domain.incident import Incident
from .projections import PROJECTIONS, VIEWS
from .projections.incidents import CHANGING, PRESENT

T = TypeVar("T")
_MOVES = {"unit.checked_in", "unit.checked_out", "incident.closed", "incident.reopened", "drill.ended"}


class Accountability(Service[Incident]):
    name = ACCOUNTABILITY
    upstream = (DISPATCH, NOTIFIER)
    migrations = Path(__file__).with_name("migrations")
    projections = PROJECTIONS
    views = VIEWS

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.grown = asyncio.Event()
        """Set, and replaced, at each commit in this process."""
        self._units_moved = asyncio.Event()
        self.journal.listeners.append(self._committed)

    @classmethod
    def routers(cls) -> Sequence[APIRouter]:
        from .api import ROUTERS

        return ROUTERS

    def profile(self, pin: Pin) -> Profile:
        return library.stored(self.directory.documents[pin.version])

    def fresh_chain(self, stream: str) -> Chain[Any]:
        return new_chain(stream, self.profile) if is_incident(stream) else Chain(stream, self.name, Decider(), None)

    def is_urgent(self, event: Event) -> bool:
        return event.source == DISPATCH

    def is_routine(self, state: Incident, event: Event) -> bool:
        return event.type not in CHANGING and event.id not in state.record.touched

    def loops(self) -> Iterator[Loop]:
        yield from super().loops()
        yield Loop(self.name, "units at two incidents", self._flag_units, 30, vital=False, wake=self._units_moved)

    async def start(self) -> None:
        def changed() -> Iterator[Fact]:
            for profile in map(library.shipped, library.shipped_names()):
                if self.directory.latest.get((None, profile.name)) != profile.pin:
                    yield ProfilePublished(agency=None, document=profile.document, **vars(profile.pin))

        await self.publish(self.name, changed)

    async def publish(self, actor: str, facts: Callable[[], Iterator[Fact]], stream: str = REGION) -> None:
        """Write to the directory. `facts` runs under the lock, with the directory up to date."""
        await self.journal.write(stream, lambda chain, turn: chain.record(facts(), turn.now, turn.now, actor))
        await self.directory.refresh()

    async def look(self, caller: Caller, incident: str, view: Callable[[Incident], T]) -> T:
        """Look at an incident that the caller may see, with all that any service has answered for."""
        name = incident_named(incident, caller)

        def if_allowed(chain: Chain[Incident]) -> T:
            if chain.state.opening is None or not caller.among(chain.state.host, chain.state.guests):
                raise no_such_incident(name)
            return view(chain.state)

        await self.inbox.pull(name)
        return await self.journal.read(name, if_allowed)

    def _committed(self, entries: list[Entry]) -> None:
        self.grown.set()
        self.grown = asyncio.Event()
        if any(entry.event.type in _MOVES and entry.event.mode == "live" for entry in entries):
            self._units_moved.set()

    async def _flag_units(self) -> None:
        """No one incident can know that a unit is also at another, so this looks across them."""
        changes = await self.host.slow_database.rows(
            f"""SELECT incident, name, elsewhere FROM (
                    SELECT incident, name, flagged, count(*) OVER (PARTITION BY name) > 1 AS elsewhere
                    FROM {PRESENT} AND mode = 'live' AND checked_in
                ) AS units WHERE elsewhere <> flagged"""
        )
        await asyncio.gather(*(self._flag(*change) for change in changes))
        await asyncio.sleep(0.5)

    async def _flag(self, incident: str, unit: str, elsewhere: bool) -> None:
        def flag(chain: Chain[Incident], turn: Turn) -> None:
            crew = chain.state.crews[unit]
            if crew.on_scene and crew.elsewhere != elsewhere:
                chain.record([UnitElsewhere(unit=unit, elsewhere=elsewhere)], turn.now, turn.now, self.name)

        await self.journal.write(incident, flag)
