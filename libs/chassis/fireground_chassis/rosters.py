"""The agencies' rosters. A process reads each from accountability's feed when it first needs it, and then keeps it."""

from collections.abc import Collection
from dataclasses import dataclass, field

from fireground_contracts.events import parse_event
from fireground_contracts.subjects.region import Roster, RosterSet, roster_stream
from fireground_eventlog.postgres.database import Database, Query
from fireground_eventlog.postgres.statements import Row
from fireground_eventlog.postgres.transaction import Prefetch, Transaction

_NEW_EVENTS = """
    SELECT agency, seq, body FROM unnest(%s::text[], %s::text[], %s::int[]) AS known (agency, name, head), LATERAL (
        SELECT seq, body FROM accountability.feed WHERE stream = name AND source = 'accountability' AND seq > coalesce(
            (SELECT seq - 1 FROM accountability.feed
             WHERE stream = name AND source = 'accountability' AND seq > head
               AND strpos(body, '"replaces_all":true') > 0
             ORDER BY seq DESC LIMIT 1), head)
    ) AS unread ORDER BY seq"""
"""The rosters' new events, from the last one that replaces a whole roster."""
_LATEST_CHANGE = f"SELECT max(position) AS position FROM accountability.feed WHERE type = '{RosterSet.event_type}'"


@dataclass
class _Kept:
    roster: Roster = field(default_factory=Roster)
    head: int = 0
    """The `seq` of the last event that was applied."""
    generation: int = 0
    """The database's generation in which the roster was read. A later one may have lost some of its events."""


class RosterBook:
    def __init__(self, database: Database) -> None:
        self.prefetch = Prefetch(_LATEST_CHANGE, self._catch_up)
        """Brings every kept roster up to date, in place, before a journal decides anything."""
        self._database = database
        self._kept: dict[str, _Kept] = {}
        self._caught_up_with: tuple[int | None, int, int] | None = None

    async def read(self, agencies: Collection[str]) -> dict[str, Roster]:
        """Return these agencies' rosters as they are now."""
        if agencies:
            await self._read_new_events(self._database.rows, list(agencies))
        return {agency: self._kept[agency].roster for agency in agencies}

    async def for_deciding(self, agencies: Collection[str]) -> dict[str, Roster]:
        """Return rosters for use under a journal's lock. `prefetch` will update them, so a kept one needs no query."""
        await self.read([agency for agency in agencies if agency not in self._kept])
        return {agency: self._kept[agency].roster for agency in agencies}

    async def _catch_up(self, rows: list[Row], transaction: Transaction) -> None:
        # The count matters, because a roster that was added since the last look may predate the latest change.
        found = (rows[0]["position"], self._database.generation, len(self._kept))
        if self._kept and found != self._caught_up_with:
            await self._read_new_events(transaction.rows, list(self._kept))
            self._caught_up_with = found

    async def _read_new_events(self, query: Query, agencies: list[str]) -> None:
        generation = self._database.generation
        known = [self._kept.get(agency) for agency in agencies]
        heads = [kept.head if kept and kept.generation == generation else 0 for kept in known]
        rows = await query(_NEW_EVENTS, [agencies, [roster_stream(agency) for agency in agencies], heads])
        if generation != self._database.generation:
            return await self._read_new_events(query, agencies)
        for agency in agencies:
            kept = self._kept.setdefault(agency, _Kept())
            if kept.generation != generation:
                kept.roster.apply(RosterSet(crews=[], replaces_all=True))
                kept.head, kept.generation = 0, generation
        for agency, seq, body in rows:
            kept = self._kept[agency]
            if seq > kept.head:  # Another request may have applied this row while this one waited.
                kept.roster.apply(parse_event(body.encode()).fact)
                kept.head = seq
        return None
