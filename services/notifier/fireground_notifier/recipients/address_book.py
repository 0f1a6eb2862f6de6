"""The recipients table, and this process's copy of it."""

import secrets
from datetime import datetime
from typing import Any

from psycopg.rows import class_row

from fireground_contracts.problems import Invalid, Unknown
from fireground_eventlog.postgres.connections import Connection
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.statements import Row, insert
from fireground_eventlog.postgres.transaction import Prefetch, Transaction
from fireground_runtime.clock import Clock

from ..domain.recipients import WEBHOOK, Kind, Listeners, Recipient

TABLE = "notifier.recipients"
MAX_OF_EACH_KIND = 200
"""The limit on one agency's subscriptions, on its contacts, and on its coordinators."""


class AddressBook:
    def __init__(self, database: Database, clock: Clock) -> None:
        self.listeners = Listeners()
        self.prefetch = Prefetch("SELECT edition FROM notifier.edition", self._reload_if_changed)
        """Keeps `listeners` up to date. The table `edition` gets a new value whenever a recipient changes."""
        self._database, self._clock = database, clock
        self._edition: str | None = None

    async def add(self, agency: str, kind: Kind, **fields: Any) -> Recipient:
        if len(await self.listed(kind, [agency])) >= MAX_OF_EACH_KIND:
            raise Invalid(f"{agency} already has {MAX_OF_EACH_KIND} {kind}s; delete one first")
        recipient = Recipient(id=secrets.token_hex(8), agency=agency, kind=kind, created_at=self._clock(), **fields)
        await self._database.rows(*insert(TABLE, [vars(recipient)], "ON CONFLICT DO NOTHING"))
        return recipient

    async def has_anyone_to_page(self) -> bool:
        return bool(await self._database.rows(f"SELECT FROM {TABLE} WHERE via <> %s LIMIT 1", [WEBHOOK]))

    async def listed(self, kind: Kind, agencies: list[str]) -> list[Recipient]:
        query = f'SELECT * FROM {TABLE} WHERE kind = %s AND agency = ANY(%s) ORDER BY agency, "order", created_at'
        return [Recipient(**row) for row in await self._database.records(query, [kind, agencies])]

    async def find(self, kind: Kind, wanted: str, agencies: list[str]) -> Recipient:
        for recipient in await self.listed(kind, agencies):
            if recipient.id == wanted:
                return recipient
        raise Unknown(f"there is no {kind} {wanted[:80]}")

    async def remove(self, recipient: Recipient) -> None:
        await self._database.rows(
            f"""WITH removed AS (DELETE FROM {TABLE} WHERE id = %(id)s)
                UPDATE notifier.deliveries SET status = 'cancelled', finished_at = now()
                WHERE recipient = %(id)s AND status = 'waiting'""",
            {"id": recipient.id},
        )

    async def change_secret(self, subscription: Recipient, secret: str, old_until: datetime) -> None:
        await self._database.rows(
            f"""UPDATE {TABLE} SET old_secret = secret, old_secret_until = %(until)s, secret = %(secret)s
                WHERE id = %(id)s AND secret <> %(secret)s""",
            {"id": subscription.id, "secret": secret, "until": old_until},
        )

    async def _reload_if_changed(self, rows: list[Row], transaction: Transaction) -> None:
        if rows[0]["edition"] != self._edition:
            cursor = transaction.connection.cursor(row_factory=class_row(Recipient))
            await cursor.execute(f"SELECT * FROM {TABLE}")
            self.listeners, self._edition = Listeners(await cursor.fetchall()), rows[0]["edition"]


async def coordinators_of(connection: Connection, agency: str) -> list[Recipient]:
    """Read an agency's CISD coordinators within the caller's transaction."""
    cursor = connection.cursor(row_factory=class_row(Recipient))
    await cursor.execute(f"SELECT * FROM {TABLE} WHERE kind = 'coordinator' AND agency = %s", [agency])
    return await cursor.fetchall()
