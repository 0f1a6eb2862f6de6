"""How things are said, in a rule's placeholders and elsewhere."""

import re
from collections.abc import Mapping

from fireground_contracts.facts import Fact, MaydayHeard
from fireground_contracts.names import bare

PLACEHOLDER = r"\{([^{}]*)\}"
PLACEHOLDERS = ("who", "known", "channel", "new_channel", "personnel", "alarm", "elapsed")


def fill(text: str, said: Mapping[str, object]) -> str:
    return " ".join(re.sub(PLACEHOLDER, lambda found: str(said[found[1]]), text).split())


def who(subject: object) -> str:
    """As it would be said on the radio: `Birch of E1`. The subject is anything with a unit, member, name or radio."""
    name, member, unit, radio = (getattr(subject, field, None) for field in ("name", "member", "unit", "radio"))
    person = name or (member and f"member {bare(member)}")
    crew = bare(unit) if unit else " or ".join(getattr(subject, "candidates", ()))
    if person and crew:
        return f"{person} of {crew}"
    return person or crew or (f"radio {radio}" if radio else "an unidentified caller")


def known(fact: Fact) -> str:
    """What else a mayday says, as short sentences."""
    if not isinstance(fact, MaydayHeard):
        return ""
    last = fact.last_known
    last_place = ", ".join(filter(None, (last.division and f"division {last.division}", last.location)))
    parts = (
        f"Location: {fact.location}" if fact.location else last_place and f"Last known: {last_place}",
        fact.cause and f"Problem: {fact.cause.replace('_', ' ')}",
        fact.air_psi is not None and f"Air: {fact.air_psi} psi",
        fact.needs and f"Needs: {fact.needs[:300]}",
        fact.text and f"Heard: {fact.text[:300]}",
    )
    return " ".join(f"{part.rstrip('.')}." for part in parts if part)


def words(keyword: str | None) -> str:
    """`rit_group` is RIT group."""
    return " ".join(word.upper() if word in ("rit", "par", "als") else word for word in (keyword or "").split("_"))
