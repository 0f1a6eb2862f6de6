"""`fireground import`: load a CAD export as history."""

import json
import sys
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from ..client import DEFAULT_URL, Agency, Client, Key, ServerError, Url
from ..importer.export import MAX_BYTES, Export, read_export
from ..importer.headers import STAGES, USUAL
from ..importer.history import reports
from ..importer.loading import Tally, agency_timezone, load
from ..terminal import fail, warn


def import_file(
    file: Annotated[Path, typer.Argument(help="A CAD export: CSV or .xlsx.", show_default=False)],
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=HEADER", help=f"Where a field is. Fields: {', '.join(USUAL)}."),
    ] = None,
    timezone: Annotated[
        str | None, typer.Option(help="The zone of the file's times, such as America/Chicago. Default: the agency's.")
    ] = None,
    day_first: Annotated[bool, typer.Option("--day-first", help="01/02/2026 is 1 February.")] = False,
    month_first: Annotated[bool, typer.Option("--month-first", help="01/02/2026 is January 2.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the reports as JSON lines; send nothing.")] = False,
    url: Url = DEFAULT_URL,
    key: Key = None,
    agency: Agency = None,
) -> None:
    """Load a CAD export as history. Exits 1 if some rows were bad, and 2 if the file or the server cannot be used."""
    try:
        if day_first and month_first:
            raise ValueError("give --day-first or --month-first, not both")
        raw = _read(file)
        with nullcontext() if dry_run else closing(Client(url, key, agency)) as client:
            zone = _zone(timezone, agency_timezone(client) if client else None)
            export = read_export(raw, zone, column or (), day_first if day_first or month_first else None)
            _tell_of_rows(export)
            tally = _deliver(export, client)
    except (ValueError, ServerError) as error:
        fail(f"cannot import {file}: {error}")
    bad = len({remark.line for remark in export.bad + tally.refused})
    sent = "nothing sent" if dry_run else f"{tally.new} new reports, {tally.already_there} already there"
    typer.echo(
        f"{tally.incidents} incidents, {tally.responses} unit responses ({tally.never_on_scene} never on scene), "
        f"{bad} bad {'row' if bad == 1 else 'rows'}; {sent}",
        err=dry_run,
    )
    if bad:
        raise typer.Exit(1)


def _read(file: Path) -> bytes:
    try:
        with file.open("rb") as opened:
            return opened.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(error.strerror) from None


def _zone(given: str | None, agencys: str | None) -> ZoneInfo:
    name = given or agencys
    if name is None:
        warn("no --timezone given: times without an offset are taken as UTC")
        return ZoneInfo("UTC")
    for known in available_timezones():
        if known.lower() == name.strip().lower():
            return ZoneInfo(known)
    raise ValueError(f"{name!r} is not a time zone; give --timezone a name such as America/Chicago")


def _tell_of_rows(export: Export) -> None:
    for name in STAGES:
        if name not in export.headers:
            warn(f"no column for {name}; if there is one, name it with --column {name}=HEADER")
    warn("reading " + ", ".join(f"{name} from {header!r}" for name, header in export.headers.items()))
    for remark in export.odd:
        warn(f"note on line {remark.line}: {remark.text}")
    for remark in export.bad:
        warn(f"line {remark.line}: {remark.text}")


def _deliver(export: Export, client: Client | None) -> Tally:
    tally = Tally()
    columns = ("incidents", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    reports_on_screen = client is None and sys.stdout.isatty()
    bar = Progress(*columns, console=Console(stderr=True), redirect_stdout=False, disable=reports_on_screen)
    try:
        with bar:
            for incident in bar.track(export.incidents):
                history = reports(incident)
                if client:
                    load(client, incident.id, history, tally)
                else:
                    typer.echo("\n".join(json.dumps({"incident": incident.id} | each.content()) for each in history))
                    tally.count(history)
    except ServerError as error:
        raise ServerError(f"{error} ({tally.incidents} incidents are loaded; run it again to go on)") from error
    finally:
        for remark in sorted(tally.refused):
            warn(f"line {remark.line}: {remark.text}")
    return tally
