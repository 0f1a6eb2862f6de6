"""Turns a request's key into its caller."""

from collections.abc import Mapping

from fireground_contracts.problems import Forbidden, Unauthorized
from fireground_contracts.reports import ROLES, Role
from fireground_contracts.subjects.region import KeyIssued
from fireground_runtime.settings import Settings

from ..directory import Directory, digest_of
from .caller import AGENCY_HEADER, Caller
from .limiter import RateLimiter

ADMIN_ROLES: list[Role] = [role for role in ROLES if role != "cisd"]
"""The region's admin key can do everything but read a referral."""
_KEY_FROM_SETTINGS = KeyIssued(id="admin", name="admin", roles=ADMIN_ROLES, agencies=None, sha256="")


class Authenticator:
    def __init__(self, directory: Directory, settings: Settings) -> None:
        self._directory, self._limiter = directory, RateLimiter(settings.rate_limit)
        self._admin_digest = settings.admin_key and digest_of(settings.admin_key.get_secret_value().strip())

    async def identify(self, headers: Mapping[str, str]) -> Caller:
        directory = self._directory
        scheme, _, secret = headers.get("authorization", "").strip().partition(" ")
        if scheme.lower() != "bearer" or not secret.strip():
            raise Unauthorized("send a key, as `Authorization: Bearer KEY`")
        digest, chosen = digest_of(secret.strip()), headers.get(AGENCY_HEADER, "").strip().lower()
        key = _KEY_FROM_SETTINGS if digest == self._admin_digest else directory.keys.get(digest)
        # Another process may have just made this key, or an agency that the region's admin key acts for.
        if key is None or (key.agencies is None and chosen not in directory.agencies):
            await directory.refresh()
            key = key or directory.keys.get(digest)
        if key is None:
            raise Unauthorized("this key is not known, or has been revoked")
        agencies = list(directory.agencies) if key.agencies is None else key.agencies
        if chosen in agencies:
            return Caller(key, [chosen], sees_all=False)
        return Caller(key, agencies, sees_all=key.agencies is None, wrong_agency=chosen)

    def admit(self, caller: Caller) -> None:
        """Check the agency header and the rate limit. An urgent report is spared both checks."""
        if caller.wrong_agency:
            raise Forbidden(f"{AGENCY_HEADER}: this key does not act for {caller.wrong_agency[:80]}")
        self._limiter.admit(caller.key.id)
