"""Opening CISD referrals, and reminding their coordinators. Nothing here writes an event."""

import asyncio
import secrets
from collections.abc import Iterable
from datetime import datetime
from typing import TYPE_CHECKING, Any

from psycopg.rows import class_row, dict_row

from fireground_chassis.storage import store
from fireground_chassis.storage.database import Connection
from fireground_chassis.storage.tables import insert
from fireground_chassis.storage.turn import Turn
from fireground_contracts import facts
from fireground_contracts.events import Event
from fireground_contracts.names import agency_of
from fireground_sop import library

from .domain.delivery import digest
from .domain.incident import Incident
from .domain.pages import escalation
from .domain.recipients import Recipient
from .domain.referral import Referral, windows
from .domain.support import Involvement, Person
from .domain.urgency import Lane

if TYPE_CHECKING:
    from .service import Notifier

TABLE = "notifier.referrals"
# Opened again, a referral keeps its windows and its higher priority (`urgent` sorts last), and is paged anew.
_AGAIN = """ON CONFLICT (id) DO UPDATE SET
    priority = greatest(referrals.priority, excluded.priority),
    reasons = referrals.reasons
        || ARRAY(SELECT one FROM unnest(excluded.reasons) AS one WHERE one <> ALL(referrals.reasons)),
    handled_at = NULL, remind_at = excluded.remind_at, reminders = 0"""
# With no coordinator it stays due, so the first one to be added is paged.
_DUE = f"""FROM {TABLE} WHERE remind_at <= %s
    AND agency IN (SELECT agency FROM notifier.recipients WHERE kind = 'coordinator')"""
_TELLING = r"^(unit|member|role|mayday|rit)\."


class Referrals:
    def __init__(self, service: "Notifier") -> None:
        self.wake = asyncio.Event()
        self._service, self._database, self._directory = service, service.database, service.directory
        self._clock = service.host.clock

    def note(self, incident: Incident, event: Event, turn: Turn) -> None:
        """A later mayday may bring no new recommendation, and still touch another agency's people."""
        fact, advice = event.fact, incident.recommendation
        is_ending = isinstance(fact, facts.MaydayTerminated) and fact.outcome not in ("duplicate", "cancelled")
        if advice and event.mode == "live" and (is_ending or isinstance(fact, facts.CisdRecommended)):
            pin = incident.pin or self._directory.profile_of(agency_of(incident.id))
            row = {"event": event.id, "incident": incident.id, "since": event.occurred_at, "profile": pin.version}
            turn.add("notifier.recommendations", row | {"priority": advice.priority, "reasons": advice.reasons})

    async def step(self) -> bool:
        ((recommended, due),) = await self._database.rows(
            f"SELECT EXISTS (SELECT FROM notifier.recommendations), EXISTS (SELECT {_DUE})", [self._clock()]
        )
        reminded = due and await self._remind()
        return bool((recommended and await self._open_recommended()) or reminded)

    async def people(self, incident: str, everyone: bool = False) -> list[Person]:
        rows = await self._service.host.slow_database.rows(
            f"""SELECT {store.ENTRY} FROM (
                    SELECT * FROM accountability.feed WHERE stream = %(incident)s AND type ~ %(types)s
                    UNION ALL SELECT * FROM dispatch.feed WHERE stream = %(incident)s AND type <> %(not)s
                ) AS both_feeds ORDER BY source, seq""",
            # A button is pressed by a firefighter, under the key of whatever relays it.
            {"incident": incident, "types": _TELLING, "not": facts.ButtonPressed.named},
        )
        events = (store.entry_of(row).event for row in rows)
        return await asyncio.to_thread(lambda: Involvement(incident, events).people(everyone))

    def new(self, name: str, agency: str, profile: str, since: datetime, **about: Any) -> Referral:
        now, cisd = self._clock(), library.stored(self._directory.documents[profile]).cisd
        return Referral(id=name, agency=agency, opened_at=now, remind_at=now, **windows(cisd, since), **about)

    async def open(self, referrals: Iterable[Referral]) -> None:
        await self._database.rows(*insert(TABLE, [one.model_dump() for one in referrals], _AGAIN))
        self.wake.set()

    async def handle(self, referral: Referral) -> None:
        async with self._database.transaction() as connection:
            handled = f"UPDATE {TABLE} SET handled_at = coalesce(handled_at, now()), remind_at = NULL WHERE id = %s"
            await connection.execute(handled, [referral.id])
            await _cancel_pages(connection, referral.id)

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
        """One incident's, all at once, so that a termination and its recommendation page once."""
        first = await self._database.rows("SELECT incident FROM notifier.recommendations ORDER BY since LIMIT 1")
        if not first:
            return False
        incident, waiting = first[0][0], "FROM notifier.recommendations WHERE incident = %s"
        events = [event for (event,) in await self._database.rows(f"SELECT event {waiting}", [incident])]
        agencies = {person.agency for person in await self.people(incident)}
        await self._directory.refresh()
        async with self._database.transaction() as connection:
            await _lock(connection)
            taken = await connection.cursor(row_factory=dict_row).execute(
                f"DELETE {waiting} AND event = ANY(%s) RETURNING incident, priority, reasons, since, profile",
                [incident, events],
            )
            for advice in sorted(await taken.fetchall(), key=lambda row: (row["since"], row["priority"])):
                for agency in agencies:
                    referral = self.new(digest(incident, agency), agency, origin="recommended", **advice)
                    erased = "SELECT FROM notifier.erasures WHERE referral = %s AND priority >= %s"
                    if not (await connection.execute(erased, [referral.id, referral.priority])).rowcount:
                        await connection.execute(*insert(TABLE, [referral.model_dump()], _AGAIN))
        return True

    async def _remind(self) -> bool:
        now, public_url = self._clock(), self._service.host.settings.public_url
        async with self._database.transaction() as connection:
            due = await connection.cursor(row_factory=class_row(Referral)).execute(
                f"SELECT * {_DUE} LIMIT 1 FOR UPDATE SKIP LOCKED", [now]
            )
            if (referral := await due.fetchone()) is None:
                return False
            coordinators = await connection.cursor(row_factory=class_row(Recipient)).execute(
                "SELECT * FROM notifier.recipients WHERE kind = 'coordinator' AND agency = %s", [referral.agency]
            )
            words = referral.words(now, self._directory.timezone_of(referral.agency))
            about = {"referral": referral.id, "lane": int(Lane.ROUTINE)}
            pages = escalation(await coordinators.fetchall(), secrets.token_hex(), words, public_url, now, **about)
            await _cancel_pages(connection, referral.id)
            if rows := [vars(page) for page, _ in pages]:
                await connection.execute(*insert("notifier.deliveries", rows))
            await connection.execute(
                f"UPDATE {TABLE} SET remind_at = %s, reminders = reminders + 1 WHERE id = %s",
                [referral.next_reminder(now), referral.id],
            )
        self._service.courier.wake.set()
        return True


async def _lock(connection: Connection) -> None:
    """So that no recommendation slips in between a referral's erasure and the record of it."""
    await connection.execute("SELECT pg_advisory_xact_lock(hashtext('fireground referrals'))")


async def _cancel_pages(connection: Connection, referral: str) -> None:
    await connection.execute(
        """UPDATE notifier.deliveries SET status = 'cancelled', finished_at = now()
           WHERE referral = %s AND status = 'waiting'""",
        [referral],
    )
