"""Flags each unit that is checked in at two live incidents. No single incident can know that, so a loop looks."""

import asyncio

from fireground_contracts.names import ACCOUNTABILITY
from fireground_contracts.subjects.crews import UnitElsewhere
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.transaction import Transaction
from fireground_eventlog.stream import Entry, Stream

from ..domain.state import Incident

_MOVES = {
    "unit.checked_in",
    "unit.checked_out",
    "incident.closed",
    "incident.reopened",
    "drill.ended",
    "report.withdrawn",
}


class UnitsAtTwoIncidents:
    def __init__(self, journal: Journal[Incident], database: Database) -> None:
        self.wake = asyncio.Event()
        self._journal, self._database = journal, database

    def notice(self, entries: list[Entry]) -> None:
        if any(entry.event.type in _MOVES and entry.event.mode == "live" for entry in entries):
            self.wake.set()

    async def flag(self) -> None:
        changes = await self._database.rows(
            """SELECT incident, name, elsewhere FROM (
                    SELECT incident, name, name = ANY(flagged) AS flagged,
                           count(*) OVER (PARTITION BY name) > 1 AS elsewhere
                    FROM accountability.incidents, unnest(checked_in) AS name WHERE status = 'open' AND mode = 'live'
                ) AS units WHERE elsewhere <> flagged"""
        )
        await asyncio.gather(*(self._flag_unit(*change) for change in changes))
        await asyncio.sleep(0.5)  # A run of check-ins then shares one look.

    async def _flag_unit(self, incident: str, unit: str, elsewhere: bool) -> None:
        def work(stream: Stream[Incident], transaction: Transaction) -> None:
            crew, now = stream.state.crews.get(unit), transaction.now
            if crew and crew.on_scene and crew.elsewhere != elsewhere:
                stream.append([UnitElsewhere(unit=unit, elsewhere=elsewhere)], now, now, ACCOUNTABILITY)

        await self._journal.write(incident, work)
