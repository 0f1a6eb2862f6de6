"""Who can read an agency's referrals. Its coordinators are paged about each new reader.

An admin cannot read a referral but can issue a key that does, under any name. These pages keep that from going unseen.
"""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from fireground_chassis.auth.caller import Caller
from fireground_chassis.directory import Directory
from fireground_contracts.facts import Urgency
from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Invalid
from fireground_contracts.subjects.access import PersonSignedIn
from fireground_contracts.subjects.region import KeyIssued
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.statements import insert
from fireground_runtime.clock import Clock

from ..domain.delivery import Delivery
from ..domain.pages import local
from ..domain.recipients import Recipient
from ..recipients.address_book import coordinators_of

_TABLE = "notifier.referral_readers"
_NOTICE = "new-reader"
"""A notice has this in place of a referral's id, which keeps it out of the admin's delivery log."""
_NOTICE_HOLDS_FOR = timedelta(minutes=10)


class ReferralReader(OutputModel):
    agency: str
    holder: str
    """The id of a key, or of a person who signs in."""
    name: str
    issued_by: str
    issued_at: datetime


def holder_of(key: KeyIssued) -> str:
    """Return the id of a key's reader. A person gets a new key at each sign-in, but is still the same reader."""
    return key.person if isinstance(key, PersonSignedIn) else key.id


class Readers:
    def __init__(self, database: Database, directory: Directory, clock: Clock, wake_sender: Callable[[], None]) -> None:
        self._database, self._directory, self._clock, self._wake_sender = database, directory, clock, wake_sender
        self._registered: set[tuple[str, str]] = set()

    async def register_new_keys(self) -> None:
        for key in [key for key in self._directory.keys.values() if "cisd" in key.roles]:
            await self.register(key)

    async def register(self, key: KeyIssued) -> None:
        """Record a key as a reader for each of its agencies, and page their coordinators if it is new."""
        holder = holder_of(key)
        if isinstance(key, PersonSignedIn):
            by, at = f"sign-in, in the groups {', '.join(key.groups)}", key.signed_in_at
        else:
            by, at = self._directory.issued_by[key.id], self._directory.issued_at[key.id]
        for agency in key.agencies or ():
            if (agency, holder) not in self._registered:
                await self._add(ReferralReader(agency=agency, holder=holder, name=key.name, issued_by=by, issued_at=at))
                self._registered.add((agency, holder))

    async def listed(self, agencies: Iterable[str]) -> list[ReferralReader]:
        await self._directory.refresh()
        await self.register_new_keys()
        query = f"SELECT * FROM {_TABLE} WHERE agency = ANY(%s) ORDER BY issued_at DESC"
        return [ReferralReader(**row) for row in await self._database.records(query, [list(agencies)])]

    async def check_removal(self, caller: Caller, coordinator: Recipient) -> None:
        """Refuse to remove a coordinator who is about to be told of a new reader, as that would cancel the page."""
        await self.register(caller.key)
        waiting = await self._database.rows(
            """SELECT FROM notifier.deliveries
               WHERE recipient = %s AND referral = %s AND status = 'waiting' AND created_at > %s""",
            [coordinator.id, _NOTICE, self._clock() - _NOTICE_HOLDS_FOR],
        )
        if waiting:
            raise Invalid(
                f"{coordinator.name} is being told of a new reader; try again once that page is sent, or in 10 minutes"
            )

    async def _add(self, reader: ReferralReader) -> None:
        async with self._database.transaction() as connection:
            added = await connection.execute(*insert(_TABLE, [reader.model_dump()], "ON CONFLICT DO NOTHING"))
            if not added.rowcount:
                return
            coordinators = await coordinators_of(connection, reader.agency)
            if pages := [vars(self._notice(reader, one)) for one in coordinators if one.created_at <= reader.issued_at]:
                await connection.execute(*insert("notifier.deliveries", pages))
        self._wake_sender()

    def _notice(self, reader: ReferralReader, coordinator: Recipient) -> Delivery:
        when = local(reader.issued_at, self._directory.timezone_of(reader.agency))
        body = (
            f"{reader.name} ({reader.holder}) can now read the referrals of {reader.agency}.\n"
            f"Access was given by {reader.issued_by} at {when}.\n"
            "If you did not expect this, look at the log of reads in the console, and ask your admin."
        )
        subject, title = f"{_NOTICE} {reader.holder}", "Someone new can read CISD referrals"
        return Delivery.to(
            coordinator, subject, body, self._clock(), referral=_NOTICE, page=subject, title=title, lane=Urgency.ROUTINE
        )
