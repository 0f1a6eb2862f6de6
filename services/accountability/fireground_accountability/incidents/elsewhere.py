"""Tells an incident of each open call for help that one of its units or members has at another incident.

No single incident can know that, so a loop looks. It writes `call.elsewhere`, which raises an alert and keeps a PAR
there from being all accounted.
"""

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from fireground_chassis.whereabouts import read_whereabouts
from fireground_contracts.names import ACCOUNTABILITY
from fireground_contracts.subjects.calls import CallElsewhere
from fireground_contracts.whereabouts import OpenCall, Sighting, Standing
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.transaction import Transaction
from fireground_eventlog.stream import Entry, Stream
from fireground_scene.doubt import time_inside
from fireground_scene.people import Someone
from fireground_scene.placing import Call, keys_of_call
from fireground_scene.sightings import sightings_called

from ..domain.state import Incident

_Key = tuple[str, str, int]
_MAY_CHANGE = (
    "mayday.",
    "emergency_button.",
    "contact.",
    "unit.checked",
    "member.checked",
    "incident.",
    "report.",
    "drill.",
)


class CallsElsewhere:
    def __init__(self, journal: Journal[Incident], database: Database) -> None:
        self.wake = asyncio.Event()
        self._journal, self._database = journal, database

    def notice(self, entries: list[Entry]) -> None:
        if any(entry.event.type.startswith(_MAY_CHANGE) and entry.event.mode == "live" for entry in entries):
            self.wake.set()

    async def keep_up(self) -> None:
        await asyncio.sleep(0.05)  # The call's own alarm and pages go first.
        await self.flag()
        await asyncio.sleep(0.2)  # A run of check-ins then shares one look.

    async def flag(self) -> None:
        rows = await self._database.rows(
            "SELECT incident, open_calls, calls_elsewhere FROM accountability.incidents "
            "WHERE open_calls IS NOT NULL OR calls_elsewhere IS NOT NULL"
        )
        told = {incident: {(one[0], one[1], one[2]) for one in keys or ()} for incident, _, keys in rows}
        calls = [(incident, OpenCall(*call)) for incident, open_calls, _ in rows for call in open_calls or ()]
        concerned = await incidents_concerned(self._database, calls)
        still_open = {(incident, call.kind, call.number): call for incident, call in calls}
        for incident, _, keys in rows:
            for other, kind, number, was_inside in keys or ():
                if was_inside and (call := still_open.get((other, kind, number))):
                    concerned[incident][other, kind, number] = call
        for incident in told.keys() | concerned.keys():
            if told.get(incident, set()) != concerned[incident].keys():
                await self._journal.write(incident, partial(_tell, concerned[incident]), urgent=True)


async def incidents_concerned(
    database: Database, calls: Sequence[tuple[str, OpenCall]]
) -> defaultdict[str, dict[_Key, OpenCall]]:
    """For each open incident, find those of the calls whose unit or member is on its scene too."""
    concerned: defaultdict[str, dict[_Key, OpenCall]] = defaultdict(dict)
    keys = [key for _, call in calls for key in keys_of_call(Call([], [call.member or ""], None, call.unit))]
    for other in await read_whereabouts(database, ACCOUNTABILITY, keys, None) if keys else ():
        for incident, call in calls:
            if incident != other.incident and is_on_scene(call, other.sightings):
                concerned[other.incident][incident, call.kind, call.number] = call
    return concerned


def is_on_scene(call: OpenCall, sightings: Sequence[Sighting]) -> bool:
    """Whether a call's unit or member is among these. Being there only by another call does not count."""
    here = [one for one in sightings if one.standing <= Standing.ON_SCENE]
    names = (("unit", call.unit), ("member", call.member))
    return any(name and sightings_called(kind, name, [], here) for kind, name in names)


def _tell(calls: dict[_Key, OpenCall], stream: Stream[Incident], transaction: Transaction) -> None:
    told = stream.state.calls_elsewhere
    facts = [fact.model_copy(update={"open": False}) for key, fact in told.items() if key not in calls]
    for key, call in calls.items():
        if key not in told:
            since = time_inside(stream.state, Someone(call.member, call.unit, call.name), transaction.now)
            facts.append(CallElsewhere(incident=key[0], open=True, was_inside=bool(since), **call._asdict()))
    stream.append(facts, transaction.now, transaction.now, ACCOUNTABILITY)
