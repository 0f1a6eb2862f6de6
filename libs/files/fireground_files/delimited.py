"""Reads CSV, whichever delimiter it has."""

import csv
import io
from collections.abc import Iterator

from .cells import cleaned
from .rows import Row
from .text import decode

DELIMITERS = ",;\t|"
MAX_LINES_IN_A_ROW = 50


def split_each_way(raw: bytes) -> list[Iterator[Row]]:
    """Return the file's rows once for each delimiter. The caller keeps the reading that has the best header."""
    text = decode(raw).rstrip("\x1a\0")
    if text[:1000].count("\0") > 5:
        raise ValueError("this is neither CSV nor .xlsx")
    if text.lstrip()[:20].lower().startswith(("<html", "<!doctype", "<table", "<?xml", "%pdf")):
        raise ValueError("this is a web page, XML or a PDF; save the table as CSV or .xlsx")
    lines = io.StringIO(text).readlines()
    return [_split(lines, delimiter) for delimiter in DELIMITERS]


def _split(lines: list[str], delimiter: str) -> Iterator[Row]:
    at = 0
    while at < len(lines):
        ahead = lines[at : at + MAX_LINES_IN_A_ROW]
        # A quote that is left open must spoil only its own line, and not swallow the rows below it.
        attempts = [(ahead, True)] if ahead[0].count('"') % 2 else [(ahead, True), (ahead[:1], False)]
        for source, strict in attempts:
            reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=strict)
            try:
                cells = [cleaned(cell) for cell in next(reader)]
            except csv.Error:
                continue
            if any(cells):
                yield Row(at + 1, cells)
            at += reader.line_num
            break
        else:
            at += 1
            yield Row(at, (), "a quote is never closed, or a cell is far too long")
