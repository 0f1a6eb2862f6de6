"""Which agency's unit or member a bare ID means."""

import unicodedata
from collections.abc import Collection, Sequence

from .names import bare, qualify
from .problems import Ambiguous


def meanings(name: str, agency: str, known: Collection[str]) -> list[str]:
    """The caller's own if it is known, else every other agency's that is, else the caller's."""
    own = qualify(name, agency)
    if own == name or own in known:
        return [own]
    return [other for other in known if bare(other) == name] or [own]


def the_one(name: str, candidates: Sequence[str]) -> str:
    if len(candidates) > 1:
        raise Ambiguous(f"{name} could be {' or '.join(candidates)}; say which", candidates=candidates)
    return candidates[0]


def resolve(name: str, agency: str, known: Collection[str]) -> str:
    return the_one(name, meanings(name, agency, known))


def same_words(one: str | None, other: str | None) -> bool:
    return bool(one and other) and _plain(str(one)) == _plain(str(other))


def _plain(text: str) -> list[str]:
    return unicodedata.normalize("NFKC", text).casefold().split()
