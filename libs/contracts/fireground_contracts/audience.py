"""Who may see an incident: its host, the agencies that have people there, and those that the host shares it with."""

from .facts import CrewListed, Fact, IncidentShared, MaydayHeard, MemberCheckedIn
from .names import agency_of


def agencies_let_in(fact: Fact) -> set[str]:
    names: list[str | None]
    if isinstance(fact, CrewListed):
        names = [fact.unit, *(member.id for member in fact.members)]
    elif isinstance(fact, MemberCheckedIn):
        names = [fact.member]
    elif isinstance(fact, MaydayHeard):
        names = [fact.unit, fact.member, *fact.candidates]
    elif isinstance(fact, IncidentShared):
        names = [fact.agency]
    else:
        return set()
    return {agency_of(name) for name in names if name}
