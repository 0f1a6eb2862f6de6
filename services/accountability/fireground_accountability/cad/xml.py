"""Parses XML that a client has sent."""

import codecs
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from fireground_contracts.problems import Invalid

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def parse_xml(raw: bytes) -> Element:
    """Return the root, with tags that have no namespace. A DOCTYPE is refused, so no entity is ever expanded."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = lambda tag, attributes: builder.start(tag.rpartition(":")[2], {})
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(_decoded(raw).lstrip(), True)
    except expat.ExpatError as error:
        raise Invalid(f"body: is not XML, or is cut off: {error}", field="body") from None
    return builder.close()


def _decoded(raw: bytes) -> str:
    """Decode by the bytes themselves, because CADs write marks and declarations that do not match them."""
    for mark in _MARKS:
        raw = raw.removeprefix(mark)
    if b"\x00" in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", errors="replace")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def _refuse_doctype(*_: object) -> None:
    raise Invalid("body: has a DOCTYPE, which a CAD's export never has", field="body")
