"""`fireground stats`"""

import sys
from contextlib import closing
from enum import StrEnum
from typing import Annotated, Any

import typer

from ..client import DEFAULT_URL, Agency, Client, Key, ServerError, Url
from ..terminal import fail, print_table, say


class Topic(StrEnum):
    MAYDAYS = "maydays"
    PARS = "pars"
    COMPLIANCE = "compliance"


class Layout(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


_BY = "agency or month; for maydays also cause, outcome, injury, trigger or minutes_since_arrival."


def stats(
    topic: Annotated[Topic, typer.Argument(help="What to count.")] = Topic.MAYDAYS,
    by: Annotated[str | None, typer.Option(help=_BY)] = None,
    since: Annotated[str | None, typer.Option(help="A date or a time, such as 2026-01-01.")] = None,
    until: Annotated[str | None, typer.Option(help="Before this date or time.")] = None,
    drills: Annotated[bool, typer.Option("--drills", help="Count drills too.")] = False,
    format: Layout = Layout.TABLE,
    url: Url = DEFAULT_URL,
    key: Key = None,
    agency: Agency = None,
) -> None:
    """Figures over the incidents of the key's agencies: maydays and their times, PARs, or SOP compliance."""
    if by and topic is Topic.COMPLIANCE and by != "task":
        fail("--by: compliance is always by task; narrow it with --agency, --since or --until")
    asked = {"by": by, "since": since, "until": until, "drills": drills, "format": format is Layout.CSV and "csv"}
    try:
        with closing(Client(url, key, agency)) as client:
            answer = client.request("GET", f"/v1/analytics/{topic}", params={k: v for k, v in asked.items() if v})
    except ServerError as error:
        fail(error)
    if format is not Layout.TABLE:
        sys.stdout.buffer.write(answer.content + b"\n" * (format is Layout.JSON))
    elif rows := answer.json()["rows"]:
        headers = [(by or "") if name == "group" else name.replace("_", "\n") for name in rows[0]]
        print_table(headers, ([_shown(name, value) for name, value in row.items()] for row in rows))
    else:
        say("Nothing to count." + ("" if drills else " Drills are left out, unless you give --drills."))


def _shown(name: str, value: Any) -> str:
    if value is None:
        return "(not known)" if name == "group" else "-"
    return f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else str(value)
