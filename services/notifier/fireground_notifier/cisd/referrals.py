"""Opens, stores and erases CISD referrals. Nothing here writes an event."""

import asyncio
import hmac
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any

from psycopg.rows import dict_row

from fireground_chassis.directory import Directory
from fireground_contracts.events import Event
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.buttons import ButtonPressed
from fireground_contracts.subjects.maydays import MaydayTerminated
from fireground_contracts.subjects.review import CisdRecommended
from fireground_eventlog.postgres.connections import Connection
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.rows import ENTRY_COLUMNS, entry_of
from fireground_eventlog.postgres.statements import insert
from fireground_eventlog.postgres.transaction import Transaction
from fireground_runtime.clock import Clock
from fireground_sop import library

from ..domain.delivery import stable_id
from ..domain.referral import Referral, windows
from ..domain.state import NotifierState
from ..domain.support import Involvement, Person
from .reminders import DUE, Reminders, cancel_pages

TABLE = "notifier.referrals"
# A referral that is opened again keeps its windows and the higher priority (`urgent` sorts last), and is paged again.
_ON_REOPENING = """ON CONFLICT (id) DO UPDATE SET
    priority = greatest(referrals.priority, excluded.priority),
    reasons = referrals.reasons
        || ARRAY(SELECT one FROM unnest(excluded.reasons) AS one WHERE one <> ALL(referrals.reasons)),
    handled_at = NULL, remind_at = excluded.remind_at, reminders = 0"""
_CREW_EVENT_TYPES = r"^(unit|member|role|mayday|rit|report)\."


class Referrals:
    def __init__(
        self,
        database: Database,
        slow_database: Database,
        directory: Directory,
        clock: Clock,
        public_url: str | None,
        wake_sender: Callable[[], None],
    ) -> None:
        self.wake = asyncio.Event()
        self._database, self._slow_database, self._directory = database, slow_database, directory
        self._clock, self._reminders = clock, Reminders(database, directory, clock, public_url, wake_sender)
        self._secret: str | None = None

    def note_recommendation(self, incident: NotifierState, event: Event, transaction: Transaction) -> None:
        """Queue a recommendation for `step`. A later mayday's end queues it again, as it may touch another agency."""
        fact, advice = event.fact, incident.recommendation
        is_ending = isinstance(fact, MaydayTerminated) and fact.outcome not in ("duplicate", "cancelled")
        if advice and event.mode == "live" and (is_ending or isinstance(fact, CisdRecommended)):
            pin = incident.pin or self._directory.profile_of(agency_of(incident.id))
            row = {"event": event.id, "incident": incident.id, "since": event.occurred_at, "profile": pin.version}
            transaction.add_row(
                "notifier.recommendations", row | {"priority": advice.priority, "reasons": advice.reasons}
            )

    async def step(self) -> bool:
        """Send one reminder and open one incident's recommended referrals. Returns whether there was any work."""
        ((recommended, due),) = await self._database.rows(
            f"SELECT EXISTS (SELECT FROM notifier.recommendations), EXISTS (SELECT {DUE})", [self._clock()]
        )
        reminded = due and await self._reminders.send_next()
        return bool((recommended and await self._open_recommended()) or reminded)

    async def people(self, incident: str, everyone: bool = False) -> list[Person]:
        rows = await self._slow_database.rows(
            f"""SELECT {ENTRY_COLUMNS} FROM (
                    SELECT * FROM accountability.feed WHERE stream = %(incident)s AND type ~ %(types)s
                    UNION ALL SELECT * FROM dispatch.feed WHERE stream = %(incident)s AND type <> %(not)s
                ) AS both_feeds ORDER BY source, seq""",
            # A button is pressed by a firefighter, under the key of whatever relays it.
            {"incident": incident, "types": _CREW_EVENT_TYPES, "not": ButtonPressed.event_type},
        )
        events = (entry_of(row).event for row in rows)
        return await asyncio.to_thread(lambda: Involvement(incident, events).people(everyone))

    async def digest(self, *parts: str) -> str:
        """Make an id that is always the same for these parts, and from which nobody outside can work them out."""
        if self._secret is None:
            ((self._secret,),) = await self._database.rows("SELECT secret FROM notifier.referral_secret")
        return hmac.new(self._secret.encode(), "\0".join(parts).encode(), "sha256").hexdigest()[:24]

    async def id_for(self, *parts: str) -> str:
        """Return the id of an incident's referral. One that was stored under a digest with no key keeps that id."""
        unkeyed = stable_id(*parts)
        is_stored = await self._database.rows(f"SELECT FROM {TABLE} WHERE id = %s", [unkeyed])
        return unkeyed if is_stored else await self.digest(*parts)

    def new(self, name: str, agency: str, profile: str, since: datetime, **about: Any) -> Referral:
        now, cisd = self._clock(), library.stored(self._directory.profile_documents[profile]).cisd
        return Referral(id=name, agency=agency, opened_at=now, remind_at=now, **windows(cisd, since), **about)

    async def open(self, referrals: Iterable[Referral]) -> None:
        await self._database.rows(*insert(TABLE, [one.model_dump() for one in referrals], _ON_REOPENING))
        self.wake.set()

    async def handle(self, referral: Referral) -> None:
        async with self._database.transaction() as connection:
            handled = f"UPDATE {TABLE} SET handled_at = coalesce(handled_at, now()), remind_at = NULL WHERE id = %s"
            await connection.execute(handled, [referral.id])
            await cancel_pages(connection, referral.id)

    async def offers(self, referral: Referral) -> dict[str, datetime]:
        """Return when support was offered to each person, by the digest that stands for them."""
        query = "SELECT person, offered_at FROM notifier.referral_offers WHERE referral = %s"
        return dict(await self._database.rows(query, [referral.id]))

    async def set_offer(self, referral: Referral, person: str, is_offered: bool) -> None:
        add = f"INSERT INTO notifier.referral_offers SELECT id, %s FROM {TABLE} WHERE id = %s ON CONFLICT DO NOTHING"
        remove = "DELETE FROM notifier.referral_offers WHERE person = %s AND referral = %s"
        await self._database.rows(add if is_offered else remove, [person, referral.id])

    async def erase(self, referral: Referral) -> None:
        async with self._database.transaction() as connection:
            await _lock(connection)
            await connection.execute(
                f"""WITH erased AS (DELETE FROM {TABLE} WHERE id = %s RETURNING id, priority, origin)
                    INSERT INTO notifier.erasures SELECT id, priority FROM erased WHERE origin = 'recommended'
                    ON CONFLICT (referral) DO UPDATE SET priority = excluded.priority""",
                [referral.id],
            )
            await connection.execute("DELETE FROM notifier.deliveries WHERE referral = %s", [referral.id])

    async def _open_recommended(self) -> bool:
        """Open one incident's recommended referrals all at once, so that its coordinators are paged only once."""
        first = await self._database.rows("SELECT incident FROM notifier.recommendations ORDER BY since LIMIT 1")
        if not first:
            return False
        incident, waiting = first[0][0], "FROM notifier.recommendations WHERE incident = %s"
        events = [event for (event,) in await self._database.rows(f"SELECT event {waiting}", [incident])]
        agencies = {person.agency for person in await self.people(incident)}
        ids = {agency: await self.id_for(incident, agency) for agency in agencies}
        keyed = {agency: await self.digest(incident, agency) for agency in agencies}
        await self._directory.refresh()
        async with self._database.transaction() as connection:
            await _lock(connection)
            taken = await connection.cursor(row_factory=dict_row).execute(
                f"DELETE {waiting} AND event = ANY(%s) RETURNING incident, priority, reasons, since, profile",
                [incident, events],
            )
            for advice in sorted(await taken.fetchall(), key=lambda row: (row["since"], row["priority"])):
                for agency in agencies:
                    referral = self.new(ids[agency], agency, origin="recommended", **advice)
                    erased = await connection.execute(
                        "SELECT FROM notifier.erasures WHERE referral IN (%s, %s) AND priority >= %s",
                        [keyed[agency], stable_id(incident, agency), referral.priority],
                    )
                    if not erased.rowcount:
                        await connection.execute(*insert(TABLE, [referral.model_dump()], _ON_REOPENING))
        return True


async def _lock(connection: Connection) -> None:
    """Take the lock that keeps a recommendation from slipping in between an erasure and the record of it."""
    await connection.execute("SELECT pg_advisory_xact_lock(hashtext('fireground referrals'))")
