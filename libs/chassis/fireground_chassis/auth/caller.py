"""The caller of one request: its key, and the agencies that it acts for."""

from collections.abc import Collection
from dataclasses import dataclass

from fireground_contracts.names import SLASH, identifier, qualify
from fireground_contracts.problems import Forbidden, Invalid, Refusal, Unauthorized, Unknown
from fireground_contracts.subjects.region import KeyIssued

AGENCY_HEADER = "Fireground-Agency"
AUTHOR_HEADER = "Fireground-Entered-By"
NO_AGENCY = "region"
"""The host of a mayday that the region's admin key sends before any agency exists."""


@dataclass(slots=True)
class Caller:
    key: KeyIssued
    agencies: list[str]
    """The agencies that this request acts for: the one that its header chose, or else all of its key's."""
    sees_all: bool
    """The key is the region's admin key, and no agency was chosen."""
    wrong_agency: str = ""
    """The agency that the header chose, if the key does not act for it."""
    author: str = ""
    """Who the caller says entered the request, as when a tablet sends what was entered under an earlier key."""

    @property
    def name(self) -> str:
        """The `actor` of the events that the caller causes. The server can vouch only for the key, so that is named."""
        return self.key.name if self.author in ("", self.key.name) else f"{self.author}, sent by {self.key.name}"

    @property
    def has_expired(self) -> bool:
        """Whether this is a person's key that has no roles left. It can still call for help."""
        return not self.key.roles

    @property
    def agency(self) -> str:
        """The only agency that the request acts for. The request is refused if there are several."""
        if len(self.agencies) != 1:
            choice = ", ".join(self.agencies[:20]) or "none exists; first make one with PUT /v1/agencies/{agency}"
            raise Invalid(
                f"say which agency, as agency:ID or in the header {AGENCY_HEADER}: {choice}", field=AGENCY_HEADER
            )
        return self.agencies[0]

    @property
    def scope(self) -> list[str] | None:
        """The agencies to filter a query by, or None if the caller sees every agency."""
        return None if self.sees_all else self.agencies

    def missing_role(self, roles: Collection[str], action: str = "this") -> Refusal | None:
        """Return the refusal to raise if the key has none of these roles."""
        if not roles or not set(roles).isdisjoint(self.key.roles):
            return None
        if self.has_expired:
            return sign_in_expired()
        return Forbidden(f"{action} needs the role {' or '.join(roles)}; this key has {', '.join(self.key.roles)}")

    def acts_for(self, agency: str) -> bool:
        return self.sees_all or agency in self.agencies

    def require_agency(self, agency: str) -> None:
        if agency not in self.agencies:
            raise Unknown(f"there is no agency {agency[:80]} that this key acts for")

    def agency_for(self, host: str, guests: Collection[str]) -> str | None:
        """Return the agency through which the caller sees an incident, or None if it may not see it."""
        return host if self.acts_for(host) else next((one for one in self.agencies if one in guests), None)

    def incident_named(self, text: str) -> str:
        """Return the full name, `agency:ID`, of the incident that the caller means."""
        text = text.replace(SLASH, "/")
        try:
            name = identifier(text)
        except ValueError:
            raise no_such_incident(text) from None
        return name if ":" in name else qualify(name, self.agency)


def no_such_incident(name: str) -> Unknown:
    return Unknown(f"there is no incident {name[:130]} that this key may see")


def sign_in_expired() -> Unauthorized:
    return Unauthorized("your sign-in has expired, or your groups have lost their roles; sign in again")
