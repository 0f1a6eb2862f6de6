"""Agencies, profiles, keys and rosters, folded by every process from accountability's feed."""

import hashlib
from collections.abc import Iterable
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from fireground_contracts.events import parse
from fireground_contracts.facts import Pin
from fireground_contracts.region import (
    REGION,
    AgencySaved,
    KeyIssued,
    KeyRevoked,
    ProfilePublished,
    Roster,
    roster_stream,
)

from .storage.database import Database

_OF_STREAM = "FROM accountability.feed WHERE stream = %s AND seq > %s ORDER BY seq"


def digest_of(key: str) -> str:
    """Keys are long and random, so a slow hash would add nothing."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


class Directory:
    HEAD = f"SELECT coalesce(max(seq), 0) FROM accountability.feed WHERE stream = '{REGION}'"

    def __init__(self, database: Database) -> None:
        self.database = database
        self.head = 0
        self.agencies: dict[str, AgencySaved] = {}
        self.keys: dict[str, KeyIssued] = {}
        """Those in force, by digest."""
        self.issued_at: dict[str, datetime] = {}
        self.documents: dict[str, str] = {}
        """Every version of every profile."""
        self.latest: dict[tuple[str | None, str], Pin] = {}
        """By agency, which is None for a shipped profile, and name."""
        self._rosters: dict[str, tuple[int, Roster]] = {}

    async def refresh(self) -> None:
        self.fold(await self.database.rows(*self.tail()))

    def tail(self) -> tuple[str, list[Any]]:
        return f"SELECT seq, body {_OF_STREAM}", [REGION, self.head]

    def fold(self, rows: Iterable[tuple[Any, ...]]) -> None:
        for seq, body in rows:
            if seq <= self.head:
                continue
            self.head, event = seq, parse(body.encode())
            match event.fact:
                case AgencySaved() as agency:
                    self.agencies[agency.agency] = agency
                case ProfilePublished(agency=owner, name=name, version=version, document=document):
                    self.documents[version], self.latest[owner, name] = document, Pin(name=name, version=version)
                case KeyIssued() as key:
                    self.keys[key.sha256], self.issued_at[key.id] = key, event.occurred_at
                case KeyRevoked(id=revoked):
                    self.keys = {digest: key for digest, key in self.keys.items() if key.id != revoked}

    def profile_named(self, agency: str | None, name: str) -> Pin | None:
        return self.latest.get((agency, name)) or self.latest.get((None, name))

    def profile_of(self, agency: str) -> Pin:
        """An agency that nobody has set up can still have a mayday, under the defaults."""
        known = self.agencies.get(agency)
        return (known and self.profile_named(agency, known.profile)) or self.latest[None, "defaults"]

    def timezone_of(self, agency: str) -> ZoneInfo:
        return ZoneInfo(self.agencies[agency].timezone if agency in self.agencies else "UTC")

    async def roster(self, agency: str) -> Roster:
        asked_after = self._rosters.get(agency, (0,))[0]
        rows = await self.database.rows(f"SELECT seq, body {_OF_STREAM}", [roster_stream(agency), asked_after])
        head, roster = self._rosters.get(agency) or (0, Roster())
        for seq, body in rows:
            if seq > head:
                roster.evolve(parse(body.encode()).fact)
                self._rosters[agency] = (seq, roster)
        return roster
