"""Typesets a report as a PDF.

Typst takes up to 300 bytes of memory for each byte of a report's JSON, and keeps them for as long as its process lives.
So a long report is typeset in parts, each in a process of its own, and the parts are joined.
"""

import io
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from pydantic_core import to_json

from .blocks import Block, Cell, Document, Heading, Paragraph, Table

TEMPLATE = Path(__file__).with_name("templates") / "report.typ"
PDF_ENTRIES = 25_000
"""The most events that a PDF's timeline shows."""
PART_BYTES = 400_000
"""The JSON that fills a part, which is about 2,000 rows of a timeline. Other rows can have hundreds of lines."""
_TYPESET = """import sys, typst
inputs = {"report": sys.stdin.buffer.read().decode(), "first_page": sys.argv[2]}
sys.stdout.buffer.write(typst.compile(sys.argv[1], sys_inputs=inputs, format="pdf", pdf_tags=False))"""


def in_parts(report: Document) -> bytes:
    """Write a report as the input of `typeset`: one line of JSON for each part."""
    return b"\n".join(to_json(report.model_copy(update={"blocks": blocks})) for blocks in _split(report.blocks))


def typeset(parts: bytes) -> bytes:
    # Typst and pypdf are slow to import, and most requests need neither.
    first, *others = parts.splitlines()
    if not others:
        import typst

        return typst.compile(TEMPLATE, sys_inputs={"report": first.decode()}, format="pdf", pdf_tags=False)
    import pypdf

    whole = pypdf.PdfWriter()
    for part in (first, *others):
        command = [sys.executable, "-P", "-c", _TYPESET, str(TEMPLATE), str(len(whole.pages) + 1)]
        whole.append(io.BytesIO(subprocess.run(command, input=part, stdout=subprocess.PIPE, check=True).stdout))
    report = json.loads(first)
    whole.add_metadata({"/Title": report["title"], "/Author": report["agency"]})
    whole.write(joined := io.BytesIO())
    return joined.getvalue()


def _split(blocks: list[Block]) -> Iterator[list[Block]]:
    """Group the blocks into parts. A full part ends between two blocks, or between two rows of a table."""
    part: list[Block] = []
    size = 0
    for block in blocks:
        if size >= PART_BYTES and not _stays_with_next(part[-1]):
            yield part
            part, size = [], 0
        if not isinstance(block, Table):
            part.append(block)
            size += len(to_json(block))
            continue
        rows: list[list[Cell]] = []
        for row in block.rows:
            if size >= PART_BYTES and rows:
                yield [*part, block.model_copy(update={"rows": rows})]
                part, size, rows = [], 0, []
            rows.append(row)
            size += len(to_json(row))
        part.append(block.model_copy(update={"rows": rows}))
    yield part


def _stays_with_next(block: Block) -> bool:
    return isinstance(block, Heading) or (isinstance(block, Paragraph) and block.leads)
