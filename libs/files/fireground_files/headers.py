"""Matches a table's headers to the fields that a reader wants."""

import re
from collections.abc import Callable
from functools import lru_cache

Ranking = Callable[[str], int | None]
"""Says how well a header names a field: 0 is best, and None is not at all."""


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """Reduce a header to its letters and digits in lower case. A remark in brackets is dropped, and # is `number`."""
    plain = re.sub(r"\([^()]*\)", " ", header[:200]).lower().replace("#", " number ")
    return "".join(re.findall(r"[^\W_]+", plain))


def one_of(names: str) -> Ranking:
    """Rank headers by a list of names, best first and separated by commas. `N` stands for number, no, id and so on."""
    numbers = ("number", "num", "no", "nbr", "nr", "id")
    keys = [name.replace("N", number).replace(" ", "") for name in names.split(",") for number in numbers]
    ranks = {key: rank for rank, key in reversed(list(enumerate(keys)))}
    return lambda header: ranks.get(header_key(header))


def exactly(wanted: str) -> Ranking:
    """Rank only the header that a user named, in any letter case or spacing."""

    def rank(header: str) -> int | None:
        if header and header.casefold() == wanted.casefold():
            return 0
        return 1 if header_key(header) and header_key(header) == header_key(wanted) else None

    return rank
