"""What commands print. Users' text is never read as markup or as a terminal's escape."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NoReturn

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fireground_contracts.events import Event
from fireground_contracts.facts import narrate
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.buttons import ButtonPressed
from fireground_contracts.subjects.evacuation import EvacuationOrdered
from fireground_contracts.subjects.incidents import DrillEnded
from fireground_contracts.subjects.maydays import MaydayAcknowledged, MaydayHeard, MaydayTerminated
from fireground_contracts.subjects.notifications import Notification
from fireground_contracts.subjects.rit import RitDeployed
from fireground_contracts.subjects.tasks import AlertCleared, AlertRaised, TaskFact, TimerFact
from fireground_contracts.wording import elapsed

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_STYLES: list[tuple[tuple[type, ...], str]] = [
    ((MaydayHeard, ButtonPressed, DrillEnded, EvacuationOrdered), "bold red"),
    ((MaydayAcknowledged, MaydayTerminated, RitDeployed), "bold"),
    ((AlertRaised,), "yellow"),
    ((TaskFact, AlertCleared, TimerFact, Notification), "dim"),
]
Line = tuple[datetime, str, Text]


def plain(value: object, style: str = "") -> Text:
    return Text(_CONTROL.sub("\ufffd", str(value)), style)


def say(value: object = "", style: str = "") -> None:
    Console(soft_wrap=True).print(plain(value, style))


def warn(value: object) -> None:
    Console(stderr=True, soft_wrap=True).print(plain(value))


def fail(message: object, code: int = 2) -> NoReturn:
    warn(message)
    raise typer.Exit(code)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=None, pad_edge=False)
    for header in headers:
        table.add_column(plain(header), overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else plain("" if cell is None else cell) for cell in row))
    console = Console()
    (console if console.is_terminal else Console(width=max(console.width, 120))).print(table)


def line_of(event: Event) -> Line:
    style = next((style for kinds, style in _STYLES if isinstance(event.fact, kinds)), "")
    return event.occurred_at, event.source, plain(narrate(event.fact, agency_of(event.incident)), style)


def print_timeline(lines: Iterable[Line], start: datetime) -> None:
    rows = ((elapsed(at - start).rjust(7), source, text) for at, source, text in sorted(lines, key=lambda one: one[0]))
    print_table(["elapsed", "service", "what happened"], rows)
