"""Stores each radio's recent calls, with and without the emergency flag.

They are kept apart from any incident, because a flag can stay on after the incident that it opened has closed.
"""

from datetime import datetime

from fireground_chassis.auth.caller import Caller
from fireground_eventlog.postgres.database import Database

from ..domain.emergency_flags import Flag


class Flags:
    """The last day's calls on one radio system, which is known by the agencies that its recorder's key acts for."""

    def __init__(self, database: Database, caller: Caller) -> None:
        self._database, self._agency = database, " ".join(sorted(caller.scope or ()))

    async def flagged_lately(self, radios: list[str]) -> set[str]:
        query = "SELECT radio FROM dispatch.radio_flags WHERE agency = %s AND radio = ANY(%s) AND flagged"
        return {radio for (radio,) in await self._database.rows(query, [self._agency, radios])}

    async def add(self, radio: str, at: datetime, flagged: bool, channel: str) -> None:
        await self._database.rows(
            """WITH expired AS (DELETE FROM dispatch.radio_flags WHERE received_at < now() - interval '1 day')
                INSERT INTO dispatch.radio_flags VALUES (%s, %s, %s, %s, %s) ON CONFLICT DO NOTHING""",
            [self._agency, radio, at, flagged, channel],
        )

    async def of(self, radio: str) -> list[Flag]:
        query = """SELECT at, flagged, channel, pressed FROM dispatch.radio_flags
            WHERE agency = %s AND radio = %s ORDER BY at, received_at"""
        return [Flag(*row) for row in await self._database.rows(query, [self._agency, radio])]

    async def mark_pressed(self, radio: str, at: datetime) -> None:
        query = (
            "UPDATE dispatch.radio_flags SET pressed = true WHERE agency = %s AND radio = %s AND at = %s AND flagged"
        )
        await self._database.rows(query, [self._agency, radio, at])
