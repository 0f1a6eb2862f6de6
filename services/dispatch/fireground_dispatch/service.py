"""The dispatch service: channels, alarms, resources, broadcasts and emergency buttons."""

import asyncio
from collections.abc import Sequence
from pathlib import Path

from fastapi import APIRouter

from fireground_chassis.host import Host
from fireground_chassis.service import Service
from fireground_chassis.storage.turn import Turn
from fireground_contracts.chain import Chain
from fireground_contracts.events import ACCOUNTABILITY, DISPATCH, Event
from fireground_contracts.facts import Pin
from fireground_sop import library
from fireground_sop.profile import Profile

from .domain.decider import new_chain
from .domain.desk import Desk
from .domain.pool import Pool, Use
from .projections import INCIDENTS

_URGENT = ("mayday.", "dispatch.", "rit.", "evacuation.", "drill.", "operation.")


class Dispatch(Service[Desk]):
    name = DISPATCH
    upstream = (ACCOUNTABILITY,)
    migrations = Path(__file__).with_name("migrations")
    projections = (INCIDENTS,)
    question = "SELECT incident, mode, channels FROM dispatch.incidents WHERE channels IS NOT NULL"
    gives_way = 0.003

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.pool = Pool(self._channels_of)
        self.placing = asyncio.Lock()

    @classmethod
    def routers(cls) -> Sequence[APIRouter]:
        from .api import router

        return (router,)

    def fresh_chain(self, stream: str) -> Chain[Desk]:
        return new_chain(stream, self._profile, self.pool)

    def is_urgent(self, event: Event) -> bool:
        return event.type.startswith(_URGENT)

    async def prepare(self, turn: Turn) -> None:
        """The journal's lock spans every replica, so no two can find the same channel free."""
        self.pool.stored = [Use(**row) for row in turn.answer]
        self.pool.at_hand = {name: chain.state for name, chain in turn.chains.items()}

    def _profile(self, pin: Pin) -> Profile:
        return library.stored(self.directory.documents[pin.version])

    def _channels_of(self, agency: str) -> Sequence[str]:
        return self.directory.agencies[agency].channels if agency in self.directory.agencies else ()
