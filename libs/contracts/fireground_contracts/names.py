"""The names of services, agencies, units and members. A stored name is `agency:ID`; a client may send the bare ID."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from typing import Any

from .problems import Ambiguous

ACCOUNTABILITY, DISPATCH, NOTIFIER = "accountability", "dispatch", "notifier"
SERVICE_NAMES = (ACCOUNTABILITY, DISPATCH, NOTIFIER)
SLUG = r"^[a-z0-9][a-z0-9_-]{0,62}$"
_slug = re.compile(SLUG).fullmatch


def agency_of(name: str) -> str:
    return name.partition(":")[0]


def bare(name: str) -> str:
    """Return a name without its agency: `E1` for `metro:E1`."""
    return name.rpartition(":")[2]


def qualify(name: str, agency: str) -> str:
    """Put this agency in front of a name that has none."""
    return name if ":" in name else f"{agency}:{name}"


def label(value: Any) -> str:
    """Read a radio, a channel or a bare ID, trimmed and in upper case."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("should be text or a whole number")
    text = " ".join(str(value).split()).upper()
    if not 0 < len(text) <= 64 or not text.isprintable():
        raise ValueError("should be 1 to 64 printable characters")
    return text


def identifier(value: Any) -> str:
    """Read `ID` or `agency:ID`."""
    if not isinstance(value, str) or ":" not in value:
        return label(value)
    agency, _, rest = value.partition(":")
    agency = agency.strip().lower()
    if not _slug(agency) or ":" in rest:
        raise ValueError("should be an ID, or agency:ID")
    return f"{agency}:{label(rest)}"


def incident_identifier(value: Any) -> str:
    name = identifier(value)
    if "/" in name:
        raise ValueError("cannot hold a slash, since it becomes part of a URL")
    return name


def meanings(name: str, agency: str, known: Collection[str]) -> list[str]:
    """List what a name from this agency could mean: its own if that is known, else other agencies', else its own."""
    own = qualify(name, agency)
    if own == name or own in known:
        return [own]
    return [other for other in known if bare(other) == name] or [own]


def the_one(name: str, candidates: Sequence[str]) -> str:
    """Return the only candidate, or refuse the report as ambiguous."""
    if len(candidates) > 1:
        raise Ambiguous(f"{name} could be {' or '.join(candidates)}; say which", candidates=candidates)
    return candidates[0]


def resolve(name: str, agency: str, known: Collection[str]) -> str:
    return the_one(name, meanings(name, agency, known))


def same_words(one: str | None, other: str | None) -> bool:
    """Whether two texts are both given, and differ only in letter case and spacing."""
    return bool(one and other) and _plain(str(one)) == _plain(str(other))


def suggestion(word: object, known: Iterable[str]) -> str:
    """Return "; did you mean X?" for the end of an error message, or nothing if no known word is close."""
    close = get_close_matches(str(word).lower()[:80], list(known), n=1)
    return f"; did you mean {close[0]}?" if close else ""


def _plain(text: str) -> list[str]:
    return unicodedata.normalize("NFKC", text).casefold().split()
