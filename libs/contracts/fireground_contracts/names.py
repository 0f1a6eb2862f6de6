"""The names of services, agencies, units and members. A stored name is `agency:ID`; a client may send the bare ID."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, TypeVar

from .problems import Ambiguous

ACCOUNTABILITY, DISPATCH, NOTIFIER = "accountability", "dispatch", "notifier"
SERVICE_NAMES = (ACCOUNTABILITY, DISPATCH, NOTIFIER)
SLASH = "\x1f"
"""Stands for a slash in an incident's number while a path is routed. No name can hold this character."""
SLUG = r"^[a-z0-9][a-z0-9_-]{0,62}$"
_slug = re.compile(SLUG).fullmatch
_DASHES = re.compile("[-\u2010-\u2015\u2212]+")
_IDLE_HYPHENS = re.compile(r"(?<!\d)-|-(?!\d)")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
V = TypeVar("V")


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
    if type(value) is int or (isinstance(value, float) and value.is_integer()):
        value = str(int(value))
    if not isinstance(value, str):
        raise ValueError("should be text or a whole number")
    text = " ".join(value.split()).upper()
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


@lru_cache(maxsize=50_000)
def spelling(name: str) -> str:
    """Reduce a name without its agency to what counts: `e-01` and `E 1` both give `E1`, but `E1-1` is not `E11`."""
    joined = _DASHES.sub("-", "".join(name.upper().split()))
    return _LEADING_ZEROS.sub("", _IDLE_HYPHENS.sub("", joined))


class ByName(dict[str, V]):
    """A dictionary of units or members, which finds a name under another spelling without a search."""

    def __init__(self) -> None:
        self.spelled: dict[str, list[str]] = {}

    def __setitem__(self, name: str, value: V) -> None:
        if name not in self:
            self.spelled.setdefault(spelling(bare(name)), []).append(name)
        super().__setitem__(name, value)


def spelled_like(name: str, known: Collection[str]) -> list[str]:
    """List the known names that differ from this one only in spelling. A bare name matches those of every agency."""
    wanted = spelling(bare(name))
    if isinstance(known, ByName):
        alike = known.spelled.get(wanted, [])
    else:
        alike = [other for other in known if spelling(bare(other)) == wanted]
    return [other for other in alike if ":" not in name or agency_of(other) == agency_of(name)]


def closest(name: str, agencies: Collection[str], known: Collection[str]) -> list[str]:
    """List the known names that a name could mean. Exact matches come first, and then those of the given agencies."""
    alike = spelled_like(name, known)
    alike = [other for other in alike if name in (other, bare(other))] or alike
    return [other for other in alike if agency_of(other) in agencies] or alike


def meanings(name: str, agency: str, known: Collection[str]) -> list[str]:
    """List what a name from this agency could mean. If nothing known fits, it is a new name of that agency."""
    own = qualify(name, agency)
    return [own] if own in known else closest(name, [agency], known) or [own]


def channel_meant(channel: str, known: Iterable[str | None]) -> str:
    """Return the one known spelling of a channel, or else the channel as it was given."""
    alike = {other for other in known if other and spelling(other) == spelling(channel)}
    return alike.pop() if len(alike) == 1 else channel


def the_one(name: str, candidates: Sequence[str]) -> str:
    """Return the only candidate, or refuse the report as ambiguous."""
    if len(candidates) > 1:
        raise Ambiguous(f"{name} could be {' or '.join(candidates)}; say which", candidates=candidates)
    return candidates[0]


def resolve(name: str, agency: str, known: Collection[str]) -> str:
    return the_one(name, meanings(name, agency, known))


def same_words(one: str | None, other: str | None) -> bool:
    """Whether two texts are both given, and differ only in letter case and spacing."""
    return bool(one and other) and (one == other or _plain(str(one)) == _plain(str(other)))


def suggestion(word: object, known: Iterable[str]) -> str:
    """Return "; did you mean X?" for the end of an error message, or nothing if no known word is close."""
    close = get_close_matches(str(word).lower()[:80], list(known), n=1)
    return f"; did you mean {close[0]}?" if close else ""


def _plain(text: str) -> list[str]:
    return unicodedata.normalize("NFKC", text).casefold().split()
