"""Who is calling, for which agency, and whether their roles allow it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from fastapi import Request, Security
from fastapi.security import HTTPBearer

from fireground_contracts.problems import Forbidden, Invalid, Unauthorized, Unknown
from fireground_contracts.region import KeyIssued, Role

from ..directory import digest_of
from ..host import Host
from .bodies import header

ROLES: tuple[Role, ...] = get_args(Role)
ADMIN_ROLES: list[Role] = [role for role in ROLES if role != "cisd"]
"""The region's admin key can do everything but read a referral."""
READERS: tuple[Role, ...] = ("cad", "command", "dispatcher", "analyst", "admin")
AGENCY_HEADER = "Fireground-Agency"

_ENVIRONMENT_KEY = KeyIssued(id="admin", name="admin", roles=ADMIN_ROLES, agencies=None, sha256="")
_BEARER = HTTPBearer(
    scheme_name="key", auto_error=False, description="An API key. Each route lists the roles it takes."
)


@dataclass(slots=True)
class Caller:
    key: KeyIssued
    agencies: list[str]
    """Those that this request may act for: the key's, or the one that the header chose."""
    sees_all: bool
    """The region's admin key, with no agency chosen."""
    wrong_agency: str = ""
    """What the header chose, if the key does not act for it."""

    @property
    def name(self) -> str:
        return self.key.name

    @property
    def agency(self) -> str:
        """The one agency that a request acts for."""
        if len(self.agencies) != 1:
            choice = ", ".join(self.agencies[:20]) or "none exists; first make one with PUT /v1/agencies/{agency}"
            raise Invalid(
                f"say which agency, as agency:ID or in the header {AGENCY_HEADER}: {choice}", field=AGENCY_HEADER
            )
        return self.agencies[0]

    @property
    def scope(self) -> list[str] | None:
        """For a query's filter: None means every agency."""
        return None if self.sees_all else self.agencies

    def lacking(self, roles: Collection[str], deed: str = "this") -> Forbidden | None:
        """The refusal, if the key has none of these roles."""
        if not roles or not set(roles).isdisjoint(self.key.roles):
            return None
        return Forbidden(f"{deed} needs the role {' or '.join(roles)}; this key has {', '.join(self.key.roles)}")

    def acts_for(self, agency: str) -> bool:
        return self.sees_all or agency in self.agencies

    def require_agency(self, agency: str) -> None:
        if agency not in self.agencies:
            raise Unknown(f"there is no agency {agency[:80]} that this key acts for")

    def among(self, host: str, agencies: Collection[str]) -> str | None:
        """The agency through which the caller sees an incident, if any."""
        return host if self.acts_for(host) else next((one for one in self.agencies if one in agencies), None)


async def authenticate(request: Request) -> Caller:
    host: Host = request.app.home
    directory = host.directory
    scheme, _, secret = (header(request, "authorization") or "").strip().partition(" ")
    if scheme.lower() != "bearer" or not secret.strip():
        raise Unauthorized("send a key, as `Authorization: Bearer KEY`")
    digest, chosen = digest_of(secret.strip()), (header(request, AGENCY_HEADER) or "").strip().lower()
    key = _ENVIRONMENT_KEY if digest == host.admin_digest else directory.keys.get(digest)
    # Another process may have made the key, or for the admin key an agency, a moment ago.
    if key is None or (key.agencies is None and chosen not in directory.agencies):
        await directory.refresh()
        key = key or directory.keys.get(digest)
    if key is None:
        raise Unauthorized("this key is not known, or has been revoked")
    agencies = list(directory.agencies) if key.agencies is None else key.agencies
    if chosen in agencies:
        return Caller(key, [chosen], sees_all=False)
    return Caller(key, agencies, sees_all=key.agencies is None, wrong_agency=chosen)


def admit(host: Host, caller: Caller) -> None:
    """The checks that a mayday is spared."""
    if caller.wrong_agency:
        raise Forbidden(f"{AGENCY_HEADER}: this key does not act for {caller.wrong_agency[:80]}")
    host.limiter.admit(caller.key.id)


def allow(*roles: Role) -> Any:
    """A route's caller, who has one of these roles; with none given, any key."""

    async def caller(request: Request, _: Annotated[object, Security(_BEARER, scopes=roles)]) -> Caller:
        found = await authenticate(request)
        admit(request.app.home, found)
        if refusal := found.lacking(roles):
            raise refusal
        return found

    return Security(caller)


Anyone = Annotated[Caller, allow()]
Reader = Annotated[Caller, allow(*READERS)]
Admin = Annotated[Caller, allow("admin")]
