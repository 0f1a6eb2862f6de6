"""Whether this process is working, and whether each service has a working replica anywhere in the region."""

from collections.abc import Mapping
from contextlib import suppress

from psycopg.errors import InvalidSchemaName, UndefinedTable

from fireground_contracts.names import SERVICE_NAMES
from fireground_eventlog.postgres.database import Database
from fireground_runtime.loops import STALLED_AFTER, Loop


class ProcessHealth:
    def __init__(self, database: Database) -> None:
        self.loops: list[Loop] = []
        self.stopping = False
        self._database = database
        self._silent_services: list[str] = []

    def stalled(self, service: str | None = None) -> list[str]:
        """Name the vital loops that have stopped. One that waits for Postgres is left out: a restart would not help."""
        loops = [loop for loop in self.loops if loop.vital and not loop.waits_for_database]
        return [f"{loop.service} {loop.name}" for loop in loops if loop.stalled and service in (None, loop.service)]

    def troubles(self) -> list[str]:
        """Name whatever could keep an alert or a page from coming, here or anywhere in the region."""
        return [*self.stalled(), *(f"the {name} service" for name in self._silent_services)]

    async def can_record(self) -> bool:
        return bool(await self._database.rows("SELECT WHERE current_setting('transaction_read_only') = 'off'"))

    async def exchange_pulses(self, seconds_behind: Mapping[str, float]) -> None:
        """Tell the region which of this process's services are well, and learn which services are well nowhere."""
        for name, behind in seconds_behind.items():
            if not self.stalled(name) and behind < STALLED_AFTER:
                await self._database.rows(
                    f"INSERT INTO {name}.pulse VALUES (true, now()) ON CONFLICT (one) DO UPDATE SET healthy_at = now()"
                )
        self._silent_services = [name for name in SERVICE_NAMES if not await self._has_pulse(name)]

    async def _has_pulse(self, service: str) -> bool:
        with suppress(UndefinedTable, InvalidSchemaName):
            return bool(
                await self._database.rows(f"SELECT FROM {service}.pulse WHERE healthy_at > now() - interval '8 s'")
            )
        return False
