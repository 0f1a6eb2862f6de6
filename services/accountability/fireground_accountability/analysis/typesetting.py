"""Typesets a report as a PDF.

Typst takes about 65 kB for each row of a table, and keeps it for as long as its process lives. So a long report is
typeset in parts, each in a process of its own, and the parts are joined.
"""

import io
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from .blocks import Block, Document, Table

TEMPLATE = Path(__file__).with_name("templates") / "report.typ"
ROWS_IN_A_PART = 1000
_TYPESET = """import sys, typst
inputs = {"report": sys.stdin.buffer.read().decode(), "first_page": sys.argv[2]}
sys.stdout.buffer.write(typst.compile(sys.argv[1], sys_inputs=inputs, format="pdf", pdf_tags=False))"""


def typeset(report: Document) -> bytes:
    # These libraries are slow to import, and most requests need neither.
    parts = [report.model_copy(update={"blocks": blocks}) for blocks in _parts(report.blocks)]
    if len(parts) == 1:
        import typst

        return typst.compile(TEMPLATE, sys_inputs={"report": report.model_dump_json()}, format="pdf", pdf_tags=False)
    import pypdf

    whole = pypdf.PdfWriter()
    for part in parts:
        command = [sys.executable, "-P", "-c", _TYPESET, str(TEMPLATE), str(len(whole.pages) + 1)]
        made = subprocess.run(command, input=part.model_dump_json().encode(), stdout=subprocess.PIPE, check=True)
        whole.append(io.BytesIO(made.stdout))
    whole.add_metadata({"/Title": report.title, "/Author": report.agency})
    whole.write(joined := io.BytesIO())
    return joined.getvalue()


def _parts(blocks: list[Block]) -> Iterator[list[Block]]:
    """Split the blocks into parts. A part only ends within a table, so a heading stays with what it heads."""
    part: list[Block] = []
    rows = 0
    for block in blocks:
        while isinstance(block, Table) and rows + len(block.rows) > ROWS_IN_A_PART:
            taken = max(ROWS_IN_A_PART - rows, 1)
            if taken >= len(block.rows):
                break
            yield [*part, block.model_copy(update={"rows": block.rows[:taken]})]
            part, rows, block = [], 0, block.model_copy(update={"rows": block.rows[taken:]})
        part.append(block)
        rows += len(block.rows) if isinstance(block, Table) else 0
    yield part
