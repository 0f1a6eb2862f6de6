"""Pages to people: their words, and the order in which contacts are tried."""

import secrets
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta, tzinfo
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from fireground_contracts.events import Event
from fireground_contracts.facts import narrate
from fireground_contracts.names import agency_of, bare
from fireground_contracts.subjects.maydays import MaydayHeard, MaydayUpdated

from .delivery import Delivery, stable_id
from .endings import ending_of
from .recipients import Recipient
from .state import NotifierState

ACKNOWLEDGEMENT_PATH = "/v1/notifications/ack"
LINK_LABEL = "Acknowledge: "
TITLE_LENGTH = 100


class Words(NamedTuple):
    title: str
    lines: list[str]


def local(at: datetime, zone: tzinfo) -> str:
    there = at.astimezone(zone)
    return f"{there:%H:%M %Z, %a %b} {there.day}"


def words_for(event: Event, incident: NotifierState, agency: str, zone: tzinfo) -> Words:
    """Word a page. Its title alone says whether it is real, what happened and to whom, as a lock screen shows it."""
    fact, host = event.fact, agency_of(incident.id)
    details = " ".join(fact.details().split()) if isinstance(fact, MaydayHeard) else ""
    headline = narrate(fact, agency).removesuffix(details).rstrip(". ")
    if ending := ending_of(fact):
        headline, details = ending.title, f"{ending.detail} This says nothing about any other call for help.".strip()
    if isinstance(fact, MaydayUpdated) and fact.became_real:
        headline = f"REAL MAYDAY, NOT A DRILL. {headline}"
    if event.mode == "drill":
        headline = f"DRILL: {headline}"
    if len(headline) > TITLE_LENGTH:
        headline, details = f"{headline[: TITLE_LENGTH - 3]}...", f"{headline[:500]}. {details}".strip()
    named = f"Incident {bare(incident.id)}" + ("" if host == agency else f" of {host}")
    place = " ".join((incident.address or "").split())
    lines = [
        details,
        f"{named}, {place}" if place else named,
        f"At {local(event.occurred_at, zone)}",
        "This is a drill." if event.mode == "drill" else "",
    ]
    return Words(headline, [line for line in lines if line])


def escalation(
    contacts: Iterable[Recipient], subject: str, words: Words, public_url: str | None, now: datetime, **about: Any
) -> Iterator[tuple[Delivery, Recipient]]:
    """Yield every step of one agency's page, each with its time. An acknowledgement cancels those still waiting."""
    due_at, order = now, attrgetter("order")
    for step, (_, group) in enumerate(groupby(sorted(contacts, key=order), key=order)):
        together = list(group)
        for contact in together:
            token = secrets.token_hex(16)
            lines = [*words.lines, *["Nobody before you has acknowledged this."] * bool(step)]
            if public_url:
                lines.append(f"{LINK_LABEL}{public_url.rstrip('/')}{ACKNOWLEDGEMENT_PATH}?t={token}")
            page = {"page": stable_id(subject, contact.agency), "title": words.title, "token": token, "step": step}
            yield Delivery.to(contact, subject, "\n".join(lines), now, due_at=due_at, **page, **about), contact
        due_at += timedelta(seconds=min(contact.wait_seconds for contact in together))


def shortened(body: str, limit: int) -> str:
    """Fit a page's body into a number of bytes by cutting its longest lines. The link is never cut."""
    lines = body.split("\n")
    texts = [number for number, line in enumerate(lines) if not (number == len(lines) - 1 and LINK_LABEL in line)]
    while texts and len("\n".join(lines).encode()) > limit:
        longest = max(texts, key=lambda number: len(lines[number]))
        if len(lines[longest]) < 10:
            break
        lines[longest] = f"{lines[longest][:-4]}..."
    return "\n".join(lines)
