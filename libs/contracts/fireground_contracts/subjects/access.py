"""How people and tablets get keys: by signing in with the region's identity provider, or by pairing."""

from datetime import datetime

from ..models import OutputModel
from ..reports import Role
from .region import KeyIssued, RegionFact


class GroupRoles(OutputModel):
    group: str
    roles: list[Role]


class GroupsMapped(RegionFact):
    """Says which of the provider's groups have which roles in one agency. It replaces the agency's earlier mapping."""

    event_type = "groups.mapped"

    agency: str
    groups: list[GroupRoles]


class PersonSignedIn(KeyIssued):
    """A short-lived key for a person. Each has a stream of its own, so that the region's stream does not grow."""

    event_type = "person.signed_in"

    person: str
    """A digest of the provider's id for the person, which is the same at each sign-in."""
    groups: list[str]
    """The person's groups, as far as an agency has mapped them."""
    signed_in_at: datetime
    expires_at: datetime


class PairingOffered(RegionFact):
    """A one-time code that a tablet can exchange for a key. The key gets the offer's `id`, which uses the offer up."""

    event_type = "pairing.offered"

    id: str
    name: str
    roles: list[Role]
    agency: str
    expires_at: datetime
