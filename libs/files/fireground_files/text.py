"""Text as people's tools save it."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# cp1252 reads nearly any bytes, so it must not be given damaged UTF-8 or another alphabet's code page. Western text
# has neither a UTF-8 sequence in it nor four accented letters in a row.
_NOT_CP1252 = re.compile(rb"[\xc2-\xc5][\x80-\x91\x95\x98-\x9f\xa1-\xbf]|\xe2\x80[\x80-\xbf]|[\xa1-\xff]{4}")


def decode(raw: bytes) -> str:
    """Read UTF-8, UTF-16, UTF-32 or cp1252, with any line ends. Raises ValueError for what is not text."""
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise ValueError(f"line {line} is not text in UTF-8, UTF-16 or cp1252; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:200]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) // 4:
        return "utf-16-be"
    try:
        raw.decode()
    except UnicodeDecodeError:
        return "utf-8" if _NOT_CP1252.search(raw) else "cp1252"
    return "utf-8"
