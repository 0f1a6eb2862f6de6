"""The short-lived keys of people who have signed in. Checking one needs Postgres, but never the identity provider."""

import re
import secrets
import time
from collections.abc import Collection
from datetime import UTC, datetime, timedelta

from fireground_contracts.events import parse_event
from fireground_contracts.reports import ROLES, Role
from fireground_contracts.subjects.access import PersonSignedIn
from fireground_eventlog.postgres.database import Database

from ..directory import Directory, digest_of

CALLS_FOR_HELP_FOR = timedelta(days=7)
"""How long after it expires a person's key can still declare a mayday or press a button."""
_SECRET = re.compile(r"fgp_(\d{8})_[0-9a-f]{48}")
_CACHED_SECONDS = 0.5
_MAX_CACHED = 10_000


def new_secret(expires_at: datetime) -> str:
    return f"fgp_{expires_at:%Y%m%d}_{secrets.token_hex(24)}"


def id_of(secret: str) -> str | None:
    """Return the id of a person's key, or None for any other. Ids sort by the day on which they expire."""
    found = _SECRET.fullmatch(secret)
    return found and f"{found[1]}-{digest_of(secret)[:16]}"


def sign_in_stream(key_id: str) -> str:
    return f"@sign-in:{key_id}"


def roles_of(groups: Collection[str], directory: Directory, agency: str) -> list[Role]:
    """Return the roles that an agency now gives to a member of these groups."""
    given = {role for mapped in directory.groups.get(agency, ()) if mapped.group in groups for role in mapped.roles}
    return [role for role in ROLES if role in given]


class SignIns:
    def __init__(self, database: Database, directory: Directory) -> None:
        self._database, self._directory = database, directory
        self._cache: dict[str, tuple[float, PersonSignedIn]] = {}

    async def find(self, secret: str) -> PersonSignedIn | None:
        """Return a person's key with the roles that it has now, which are none once it has expired."""
        key_id = id_of(secret)
        key = await self._stored(key_id) if key_id else None
        if key is None or key.sha256 != digest_of(secret) or datetime.now(UTC) > key.expires_at + CALLS_FOR_HELP_FOR:
            return None
        if self._current_roles(key) != key.roles and datetime.now(UTC) < key.expires_at:
            await self._directory.refresh()  # Another process may have just mapped the person's group.
        return key.model_copy(update={"roles": self._current_roles(key)})

    async def in_force(self, agency: str) -> list[PersonSignedIn]:
        """List the keys for this agency that have neither expired nor been revoked."""
        now = datetime.now(UTC)
        rows = await self._database.rows(
            """SELECT min(body) FROM accountability.feed WHERE stream >= %s AND stream < %s
               GROUP BY stream HAVING count(*) = 1""",
            [sign_in_stream(f"{now:%Y%m%d}"), sign_in_stream("~")],
        )
        keys = (parse_event(body.encode()).fact for (body,) in rows)
        return [
            key
            for key in keys
            if isinstance(key, PersonSignedIn) and key.expires_at > now and agency in (key.agencies or ())
        ]

    def _current_roles(self, key: PersonSignedIn) -> list[Role]:
        if datetime.now(UTC) >= key.expires_at:
            return []
        given = [roles_of(key.groups, self._directory, agency) for agency in key.agencies or ()]
        return [role for role in key.roles if all(role in roles for roles in given)]

    async def _stored(self, key_id: str) -> PersonSignedIn | None:
        read_at, cached = self._cache.get(key_id, (0.0, None))
        if cached and time.monotonic() - read_at < _CACHED_SECONDS:
            return cached
        rows = await self._database.rows(
            "SELECT body FROM accountability.feed WHERE stream = %s ORDER BY seq DESC LIMIT 1", [sign_in_stream(key_id)]
        )
        # A key that has been revoked has `key.revoked` as its last event.
        key = parse_event(rows[0][0].encode()).fact if rows else None
        if not isinstance(key, PersonSignedIn):
            return None
        if len(self._cache) >= _MAX_CACHED:
            self._cache.clear()
        self._cache[key_id] = (time.monotonic(), key)
        return key
