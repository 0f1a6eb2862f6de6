"""An analysis as JSON, HTML or PDF."""

import base64
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Literal

from fireground_contracts.events import Event

from .analyse import Setting, analyse
from .blocks import Document
from .document import document
from .typesetting import PDF_ENTRIES, in_parts, typeset

Format = Literal["json", "html", "pdf"]
TEMPLATES = Path(__file__).with_name("templates")


def render(events: Iterable[Event], setting: Setting, format: Format) -> bytes:
    if format == "pdf":
        return typeset(lay_out_pdf(events, setting))
    analysis = analyse(events, setting)
    return analysis.model_dump_json().encode() if format == "json" else _html(document(analysis))


def lay_out_pdf(events: Iterable[Event], setting: Setting) -> bytes:
    """Make the analysis, ready for `typeset`."""
    return in_parts(document(analyse(events, setting), PDF_ENTRIES))


@cache
def content_policy() -> str:
    """Return the Content-Security-Policy that lets the HTML report use its style sheet, and nothing else."""
    digest = base64.b64encode(hashlib.sha256(_style().encode()).digest()).decode()
    return f"default-src 'none'; style-src 'sha256-{digest}'; base-uri 'none'; form-action 'none'"


def _style() -> str:
    return (TEMPLATES / "report.css").read_text(encoding="utf-8")


def _html(report: Document) -> bytes:
    import jinja2

    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES), autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    return pages.get_template("report.html").render(report=report, style=_style(), policy=content_policy()).encode()
