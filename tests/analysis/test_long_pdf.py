import io
import re

import pypdf

from fireground_accountability.analysis import typesetting
from fireground_accountability.analysis.blocks import Document, Heading, Paragraph, remark, table
from fireground_accountability.analysis.typesetting import PART_BYTES, in_parts, typeset


def report_of(*blocks):
    return Document(title="Elm Street", subtitle="", agency="Metro", stamp="", footer="", blocks=list(blocks))


def blocks_by_part(*blocks):
    return [Document.model_validate_json(part).blocks for part in in_parts(report_of(*blocks)).splitlines()]


def test_a_report_that_is_typeset_in_parts_has_one_title_every_row_and_pages_in_order(monkeypatch):
    monkeypatch.setattr(typesetting, "PART_BYTES", 2500)
    tables = [table({"Row": 1}, [[f"row-{n}"] for n in rows]) for rows in (range(60), range(60, 61), range(61, 150))]
    parts = in_parts(report_of(Heading(text="Timeline"), *tables))

    pdf = pypdf.PdfReader(io.BytesIO(typeset(parts)))

    text = "\n".join(page.extract_text() for page in pdf.pages)
    assert len(parts.splitlines()) == 3
    assert re.findall(r"row-(\d+)", text) == [str(n) for n in range(150)]
    assert re.findall(r"Page (\d+)", text) == [str(n + 1) for n in range(len(pdf.pages))]
    assert (text.count("Elm Street"), pdf.metadata.title) == (1, "Elm Street")


def test_a_few_rows_of_many_lines_are_split_into_parts():
    stays = "02:10:00 E1, search\n" * (PART_BYTES // 40)

    parts = blocks_by_part(table({"Where": 1}, [[stays]] * 5))

    assert [len(block.rows) for (block,) in parts] == [2, 2, 1]


def test_notes_are_split_into_parts_and_a_heading_stays_with_what_it_heads():
    note = Paragraph(text="word " * (PART_BYTES // 10))
    lead = remark(note.text, leads=True)
    heading, rows = Heading(text="Timeline"), table({"Row": 1}, [["first"]])

    parts = blocks_by_part(note, note, note, lead, heading, rows, note)

    assert parts == [[note, note], [note, lead, heading, rows], [note]]
