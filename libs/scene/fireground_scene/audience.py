"""Who may see an incident: its host, the agencies that have people there, and those that the host shares it with."""

from fireground_contracts.catalog import facts_among
from fireground_contracts.facts import Fact
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.crews import CrewListed, MemberCheckedIn
from fireground_contracts.subjects.incidents import IncidentShared, SharingEnded
from fireground_contracts.subjects.maydays import MaydayHeard

_ABOUT_THE_AUDIENCE = facts_among(CrewListed, MemberCheckedIn, MaydayHeard, IncidentShared, SharingEnded)


def guests_after(guests: set[str], fact: Fact) -> set[str]:
    """Return the agencies that may see the incident once this fact is known."""
    if type(fact) not in _ABOUT_THE_AUDIENCE:
        return guests
    names: list[str | None] = []
    if isinstance(fact, CrewListed):
        names = [fact.unit, *(member.id for member in fact.members)]
    elif isinstance(fact, MemberCheckedIn):
        names = [fact.member]
    elif isinstance(fact, MaydayHeard) and fact.lets_agencies_in:
        names = [fact.unit, fact.member, *fact.candidates]
    elif isinstance(fact, IncidentShared):
        names = [fact.agency]
    elif isinstance(fact, SharingEnded):
        return guests - {fact.agency}
    return guests | {agency_of(name) for name in names if name}
