"""Pages an agency's coordinators about an open referral, and again until it is handled."""

import secrets
from collections.abc import Callable

from psycopg.rows import class_row

from fireground_chassis.directory import Directory
from fireground_contracts.facts import Urgency
from fireground_eventlog.postgres.connections import Connection
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.statements import insert
from fireground_runtime.clock import Clock

from ..domain.pages import escalation
from ..domain.referral import Referral
from ..recipients.address_book import coordinators_of

# A referral stays due while its agency has no coordinator, so the first coordinator to be added is paged.
DUE = """FROM notifier.referrals WHERE remind_at <= %s
    AND agency IN (SELECT agency FROM notifier.recipients WHERE kind = 'coordinator')"""


class Reminders:
    def __init__(
        self,
        database: Database,
        directory: Directory,
        clock: Clock,
        public_url: str | None,
        wake_sender: Callable[[], None],
    ) -> None:
        self._database, self._directory, self._clock = database, directory, clock
        self._public_url, self._wake_sender = public_url, wake_sender

    async def send_next(self) -> bool:
        """Queue the pages of one referral that is due, and return whether there was one."""
        now, public_url = self._clock(), self._public_url
        async with self._database.transaction() as connection:
            due = await connection.cursor(row_factory=class_row(Referral)).execute(
                f"SELECT * {DUE} LIMIT 1 FOR UPDATE SKIP LOCKED", [now]
            )
            if (referral := await due.fetchone()) is None:
                return False
            coordinators = await coordinators_of(connection, referral.agency)
            words = referral.words(now, self._directory.timezone_of(referral.agency))
            about = {"referral": referral.id, "lane": int(Urgency.ROUTINE)}
            pages = escalation(coordinators, secrets.token_hex(), words, public_url, now, **about)
            await cancel_pages(connection, referral.id)
            if rows := [vars(page) for page, _ in pages]:
                await connection.execute(*insert("notifier.deliveries", rows))
            await connection.execute(
                "UPDATE notifier.referrals SET remind_at = %s, reminders = reminders + 1 WHERE id = %s",
                [referral.next_reminder(now), referral.id],
            )
        self._wake_sender()
        return True


async def cancel_pages(connection: Connection, referral: str) -> None:
    await connection.execute(
        """UPDATE notifier.deliveries SET status = 'cancelled', finished_at = now()
           WHERE referral = %s AND status = 'waiting'""",
        [referral],
    )
