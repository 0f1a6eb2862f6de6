"""CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def as_csv(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Write a table as CSV. It has a byte order mark, without which Excel takes UTF-8 for a local code page."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [_cell(value) for value in row] for row in (headers, *rows)
    )
    return "\ufeff" + text.getvalue()


def _cell(value: object) -> object:
    is_risky = isinstance(value, str) and (
        value.lstrip().startswith(_STARTS_A_FORMULA) or value.startswith(("\t", "\r"))
    )
    return f"'{value}" if is_risky else value
