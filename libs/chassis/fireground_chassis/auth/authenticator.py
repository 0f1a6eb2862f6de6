"""Turns a request's key into its caller."""

from collections.abc import Mapping
from urllib.parse import unquote

from fireground_contracts.problems import Forbidden, Unauthorized
from fireground_contracts.reports import Role
from fireground_contracts.subjects.region import KeyIssued
from fireground_runtime.settings import Settings

from ..directory import Directory, digest_of
from .caller import AGENCY_HEADER, AUTHOR_HEADER, Caller, sign_in_expired
from .limiter import RateLimiter
from .sign_ins import SignIns, id_of

ADMIN_ROLES: list[Role] = ["cad", "command", "dispatcher", "analyst", "admin"]
"""The region's admin key can do everything but read a referral."""
_KEY_FROM_SETTINGS = KeyIssued(id="admin", name="admin", roles=ADMIN_ROLES, agencies=None, sha256="")


class Authenticator:
    def __init__(self, directory: Directory, sign_ins: SignIns, settings: Settings) -> None:
        self.sign_ins = sign_ins
        self._directory, self._limiter = directory, RateLimiter(settings.rate_limit)
        self._admin_digest = settings.admin_key and digest_of(settings.admin_key.get_secret_value().strip())

    async def identify(self, headers: Mapping[str, str]) -> Caller:
        """Return the caller that these headers identify. Their names are in lower case."""
        scheme, _, secret = headers.get("authorization", "").strip().partition(" ")
        if scheme.lower() != "bearer" or not secret.strip():
            raise Unauthorized("send a key, as `Authorization: Bearer KEY`")
        chosen, author = headers.get(AGENCY_HEADER.lower(), "").strip().lower(), _author_in(headers)
        key = await self._key_for(secret.strip(), chosen)
        if key is None:
            raise Unauthorized("this key is not known, or has been revoked")
        agencies = list(self._directory.agencies) if key.agencies is None else key.agencies
        if chosen in agencies:
            return Caller(key, [chosen], sees_all=False, author=author)
        return Caller(key, agencies, sees_all=key.agencies is None, wrong_agency=chosen, author=author)

    def admit(self, caller: Caller) -> None:
        """Check that the key has not expired, the agency header, and the rate limit. An urgent report skips these."""
        if caller.has_expired:
            raise sign_in_expired()
        if caller.wrong_agency:
            raise Forbidden(f"{AGENCY_HEADER}: this key does not act for {caller.wrong_agency[:80]}")
        self._limiter.admit(caller.key.id)

    async def _key_for(self, secret: str, chosen_agency: str) -> KeyIssued | None:
        directory, digest = self._directory, digest_of(secret)
        key = _KEY_FROM_SETTINGS if digest == self._admin_digest else directory.keys.get(digest)
        if key is None and id_of(secret):
            return await self.sign_ins.find(secret)
        # Another process may have just made this key, or an agency that the region's admin key acts for.
        if key is None or (key.agencies is None and chosen_agency not in directory.agencies):
            await directory.refresh()
        return key or directory.keys.get(digest)


def _author_in(headers: Mapping[str, str]) -> str:
    """Read the author's header. It can come with a mayday, so a bad value is cleaned and never refused."""
    if not (author := headers.get(AUTHOR_HEADER.lower())):
        return ""
    return "".join(filter(str.isprintable, unquote(author[:2500]))).strip()[:200]
