"""The region's agencies, profiles, keys and rosters. Every process keeps a copy, read from accountability's feed."""

import hashlib
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from fireground_contracts.events import parse_event
from fireground_contracts.subjects.access import GroupRoles, GroupsMapped
from fireground_contracts.subjects.incidents import Pin
from fireground_contracts.subjects.region import (
    REGION,
    AgencySaved,
    KeyIssued,
    KeyRevoked,
    ProfilePublished,
    Roster,
)
from fireground_eventlog.postgres.database import Database, Query
from fireground_eventlog.postgres.statements import Row
from fireground_eventlog.postgres.transaction import Prefetch, Transaction

from .rosters import RosterBook

_EVENTS_AFTER = "SELECT seq, body FROM accountability.feed WHERE stream = %s AND seq > %s ORDER BY seq"


def digest_of(key: str) -> str:
    """Hash an API key. Keys are long and random, so a slow hash would add nothing."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


class Directory:
    def __init__(self, database: Database) -> None:
        self.head = 0
        """The `seq` of the last event of the region that was applied."""
        self.agencies: dict[str, AgencySaved] = {}
        self.keys: dict[str, KeyIssued] = {}
        """The keys in force, by their digests."""
        self.issued_at: dict[str, datetime] = {}
        self.issued_by: dict[str, str] = {}
        self.groups: dict[str, list[GroupRoles]] = {}
        """By agency, the roles that it gives to the identity provider's groups."""
        self.profile_documents: dict[str, str] = {}
        """Every version of every profile, by version."""
        self.latest_profiles: dict[tuple[str | None, str], Pin] = {}
        """By agency and name. The agency of a shipped profile is None."""
        self.prefetch = Prefetch(
            f"SELECT coalesce(max(seq), 0) AS head FROM accountability.feed WHERE stream = '{REGION}'", self._catch_up
        )
        """Keeps the directory up to date for whatever a journal decides."""
        self.rosters = RosterBook(database)
        self._database = database
        self._generation = database.generation
        """The database's generation in which the region was read. A later one may have lost some of its events."""

    async def refresh(self) -> None:
        await self._read(self._database.rows)

    def profile_named(self, agency: str | None, name: str) -> Pin | None:
        return self.latest_profiles.get((agency, name)) or self.latest_profiles.get((None, name))

    def profile_of(self, agency: str) -> Pin:
        """Return an agency's current profile. One that was never set up gets the defaults, so it can have a mayday."""
        known = self.agencies.get(agency)
        return (known and self.profile_named(agency, known.profile)) or self.latest_profiles[None, "defaults"]

    def timezone_of(self, agency: str) -> ZoneInfo:
        return ZoneInfo(self.agencies[agency].timezone if agency in self.agencies else "UTC")

    def channels_of(self, agency: str) -> Sequence[str]:
        return self.agencies[agency].channels if agency in self.agencies else ()

    def has_timezone(self, agency: str) -> bool:
        return agency in self.agencies and self.agencies[agency].has_timezone

    async def rosters_for_deciding(self, agencies: Collection[str]) -> dict[str, Roster]:
        """Return the rosters of those of these agencies that exist, for use under a journal's lock."""
        return await self.rosters.for_deciding([agency for agency in agencies if agency in self.agencies])

    async def roster(self, agency: str) -> Roster:
        return (await self.rosters.read([agency]))[agency]

    async def _catch_up(self, rows: list[Row], transaction: Transaction) -> None:
        if rows[0]["head"] != self.head or self._generation != self._database.generation:
            await self._read(transaction.rows)

    async def _read(self, query: Query) -> None:
        """Apply the region's new events. After a break in the connection, read all of them again."""
        generation = self._database.generation
        rows = await query(_EVENTS_AFTER, [REGION, self.head if generation == self._generation else 0])
        if generation != self._database.generation:
            return await self._read(query)
        if generation != self._generation:
            self._forget()
            self._generation = generation
        return self._apply(rows)

    def _forget(self) -> None:
        """Drop everything that `_apply` has built, but for the profiles' documents, which never change."""
        self.head, self.agencies, self.keys, self.issued_at, self.latest_profiles = 0, {}, {}, {}, {}
        self.issued_by, self.groups = {}, {}

    def _apply(self, rows: Iterable[tuple[Any, ...]]) -> None:
        for seq, body in rows:
            if seq <= self.head:
                continue
            self.head, event = seq, parse_event(body.encode())
            match event.fact:
                case AgencySaved() as agency:
                    self.agencies[agency.agency] = agency
                case ProfilePublished(agency=owner, name=name, version=version, document=document):
                    self.profile_documents[version] = document
                    self.latest_profiles[owner, name] = Pin(name=name, version=version)
                case GroupsMapped(agency=owner, groups=groups):
                    self.groups[owner] = groups
                case KeyIssued() as key:
                    self.keys[key.sha256], self.issued_at[key.id] = key, event.occurred_at
                    self.issued_by[key.id] = event.actor
                case KeyRevoked(id=revoked):
                    self.keys = {digest: key for digest, key in self.keys.items() if key.id != revoked}
