"""The text of a cell: how it is cleaned, quoted in a message, and read as an ID."""

import re
import unicodedata
from collections.abc import Iterable

MEANS_EMPTY = frozenset({"", "-", "--", "\u2013", "\u2014", "null", "(null)", "<null>", "n/a", "#n/a", "\\n"})

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff]")
_FORMATTED_NUMBER = re.compile(r"([1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3}){2,}|(?:\.\d{3}){2,})|\d+)(?:\.00?|,00?)?")
_FORMULA_ERROR = re.compile(r"#(?:REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#+)")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF10, 0xFF5B) if chr(code).isalnum()}
_UNIT_NAME = re.compile(r"[^\W\d_]+[ -]?\d{1,4}[^\W\d_]?")


def cleaned(cell: str) -> str:
    """Trim a cell, remove the characters that nobody can see, and make full-width letters and digits plain."""
    text = cell.strip()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", re.sub("[\xa0\u202f]", " ", text))).strip()
        text = text.translate(_FULL_WIDTH)
    # An export writes ="007" to keep a spreadsheet from dropping the zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def quoted(text: str) -> str:
    """Quote a cell for a message: short, and with nothing in it that a terminal would obey."""
    return repr(text if len(text) <= 60 else text[:60] + "…")


def quoted_list(texts: Iterable[str], limit: int = 60) -> str:
    items = list(texts)
    more = f" and {len(items) - limit} more" if len(items) > limit else ""
    return ", ".join(quoted(item) for item in items[:limit]) + more


def without_number_format(text: str) -> str:
    """Return the digits of an ID that a spreadsheet formatted as a quantity, such as 7001.0 or 16,146,629."""
    found = _FORMATTED_NUMBER.fullmatch(text)
    return re.sub(r"\D", "", found[1]) if found else text


def read_id(what: str, text: str) -> str:
    """Read a cell as an ID, or raise a ValueError that calls it `what`."""
    if text in ("", "NaN", "nan"):
        raise ValueError(f"the {what} is empty")
    if re.fullmatch(r"\d(?:[.,]\d+)?E\+\d+", text, re.IGNORECASE):
        raise ValueError(f"a spreadsheet has rounded the {what} to {quoted(text)}; format that column as text")
    if _FORMULA_ERROR.fullmatch(text):
        raise ValueError(f"the {what} is the spreadsheet error {quoted(text)}")
    if len(text.upper()) > 64 or not text.isprintable() or ":" in text or text in (".", ".."):
        raise ValueError(f"the {what} {quoted(text)} is not an ID: up to 64 printable characters, without ':'")
    return without_number_format(text)


def looks_like_unit(text: str) -> bool:
    """Whether a text is a word and a number, as `E1` and `Engine 12` are."""
    return _UNIT_NAME.fullmatch(text) is not None


def units_in(text: str) -> list[str]:
    """Split a list of units, such as `E1, L1` or `E1/BR1`. Any other text, such as `M12/2`, is one unit."""
    parts = re.split(r" ?(?:[,;/&+|\n]| and ) ?", text)
    return parts if all(looks_like_unit(part) for part in parts) else [text]
