"""The recipients table, and this process's copy of it."""

from datetime import datetime

from psycopg.rows import class_row

from fireground_chassis.storage.database import Connection, Database
from fireground_chassis.storage.tables import insert
from fireground_contracts.problems import Invalid, Unknown

from .domain.recipients import Kind, Listeners, Recipient

TABLE = "notifier.recipients"
MOST = 200
"""Of each kind, in one agency."""


class AddressBook:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._edition: str | None = None
        self.listeners = Listeners()

    async def catch_up(self, edition: str, connection: Connection) -> None:
        """Nothing is read unless something has changed. Only the journal's writer calls this."""
        if edition != self._edition:
            cursor = await connection.cursor(row_factory=class_row(Recipient)).execute(f"SELECT * FROM {TABLE}")
            self.listeners, self._edition = Listeners(await cursor.fetchall()), edition

    async def add(self, recipient: Recipient) -> None:
        if len(await self.listed(recipient.kind, [recipient.agency])) >= MOST:
            raise Invalid(f"{recipient.agency} already has {MOST} {recipient.kind}s; delete one first")
        await self._database.rows(*insert(TABLE, [vars(recipient)], "ON CONFLICT DO NOTHING"))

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
