"""What services share when a call for help names no incident that its key may see."""

import hashlib
import secrets
from typing import Any

from fireground_contracts.names import agency_of, incident_identifier, qualify
from fireground_contracts.problems import Invalid, Unknown
from fireground_contracts.reading import Submission

from .auth import Caller
from .service import Service

NO_AGENCY = "region"
"""The host of a mayday that the admin key sends before any agency exists."""


def incident_named(text: str, caller: Caller) -> str:
    try:
        name = incident_identifier(text)
    except ValueError:
        raise no_such_incident(text) from None
    return name if ":" in name else qualify(name, caller.agency)


def incident_if_named(text: str | None, caller: Caller) -> tuple[str | None, Exception]:
    """The incident, if `text` can name one, and the refusal for reports that need it to."""
    try:
        name = incident_named(text or "", caller)
    except (Invalid, Unknown) as refusal:
        return None, refusal
    return name, no_such_incident(name)


def no_such_incident(name: str) -> Unknown:
    return Unknown(f"there is no incident {name[:130]} that this key may see")


async def recorded_in(service: Service[Any], caller: Caller, submission: Submission) -> str | None:
    """Where this same call went before: its unit may have moved on since."""
    if not submission.id:
        return None
    ids = [f"{agency}/{submission.id}" for agency in caller.agencies or [NO_AGENCY]]
    found = await service.database.rows(
        f"SELECT stream FROM {service.name}.journal WHERE {service.calls} AND report = ANY(%s) AND digest = %s LIMIT 1",
        [ids, submission.digest],
    )
    return found[0][0] if found else None


def new_incident(caller: Caller, submission: Submission, prefix: str, *names: str | None) -> str:
    """In the agency of whoever is named, if the key acts for it. Two tries of one report get the same name."""
    theirs = [agency_of(name) for name in names if name and ":" in name and agency_of(name) in caller.agencies]
    agency = next(iter(theirs or caller.agencies), NO_AGENCY)
    seed = f"{submission.id} {submission.digest}" if submission.id else secrets.token_hex()
    return f"{agency}:{prefix}-{hashlib.sha256(seed.encode()).hexdigest()[:10].upper()}"
