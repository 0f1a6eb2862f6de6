"""The blocks that a report is made of. The templates only draw blocks, so HTML and PDF cannot say different things."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel

from .chart import Chart
from .wording import printable

Text = Annotated[str, AfterValidator(printable)]
Tone = Literal["plain", "strong", "quiet", "good", "watch", "urgent", "struck"]


class Cell(BaseModel):
    text: Text
    tone: Tone = "plain"
    aside: Text = ""
    """A smaller line beneath."""


class Heading(BaseModel):
    kind: Literal["heading"] = "heading"
    text: Text
    level: Literal[1, 2] = 1


class Paragraph(Cell):
    kind: Literal["paragraph"] = "paragraph"
    leads: bool = False
    """The paragraph stays on the same page as what follows it."""


class Points(BaseModel):
    kind: Literal["points"] = "points"
    points: list[Text]


class Tiles(BaseModel):
    kind: Literal["tiles"] = "tiles"
    tiles: list[Cell]


class Table(BaseModel):
    kind: Literal["table"] = "table"
    headers: list[str]
    widths: list[float]
    """Each column's share of the page's width."""
    rows: list[list[Cell]]


Block = Heading | Paragraph | Points | Tiles | Table | Chart


class Document(BaseModel):
    title: Text
    subtitle: Text
    agency: Text
    stamp: Text
    """What a reader must not overlook, such as that it was a drill."""
    footer: Text
    blocks: list[Block]


def table(columns: dict[str, float], rows: Iterable[Sequence[Cell | str | int]]) -> Table:
    cells = [[cell if isinstance(cell, Cell) else Cell(text=str(cell)) for cell in row] for row in rows]
    return Table(headers=list(columns), widths=list(columns.values()), rows=cells)


def remark(text: str, leads: bool = False) -> Paragraph:
    return Paragraph(text=text, tone="quiet", leads=leads)
