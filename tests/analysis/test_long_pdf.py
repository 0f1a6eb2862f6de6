import io
import re

import pypdf

from fireground_accountability.analysis import typesetting
from fireground_accountability.analysis.blocks import Document, Heading, table


def test_a_report_that_is_typeset_in_parts_has_one_title_every_row_and_pages_in_order(monkeypatch):
    monkeypatch.setattr(typesetting, "ROWS_IN_A_PART", 60)
    tables = [table({"Row": 1}, [[f"row-{n}"] for n in rows]) for rows in (range(60), range(60, 61), range(61, 150))]
    blocks = [Heading(text="Timeline"), *tables]
    report = Document(title="Elm Street", subtitle="", agency="Metro", stamp="", footer="", blocks=blocks)

    pdf = pypdf.PdfReader(io.BytesIO(typesetting.typeset(report)))

    text = "\n".join(page.extract_text() for page in pdf.pages)
    assert re.findall(r"row-(\d+)", text) == [str(n) for n in range(150)]
    assert re.findall(r"Page (\d+)", text) == [str(n + 1) for n in range(len(pdf.pages))]
    assert (text.count("Elm Street"), pdf.metadata.title) == (1, "Elm Street")
