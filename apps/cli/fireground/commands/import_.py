"""`fireground import`: load a CAD export as history."""

import json
import sys
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from fireground_files.dates import DateOrder
from fireground_files.layout import TableOptions
from fireground_files.zones import zone_named

from ..client import DEFAULT_URL, Agency, Client, Key, ServerError, Url
from ..importer.account import describe
from ..importer.export import Export, ExportOptions, read_export
from ..importer.headers import LAYOUT
from ..importer.history import reports
from ..importer.loading import Tally, agency_timezone, load
from ..terminal import fail, warn


def import_file(
    file: Annotated[Path, typer.Argument(help="A CAD export: CSV or .xlsx.", show_default=False)],
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=HEADER", help=f"Where a field is. Fields: {', '.join(LAYOUT.fields)}."),
    ] = None,
    sheet: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A sheet to read. Default: every visible one.")
    ] = None,
    hidden_rows: Annotated[bool, typer.Option("--hidden-rows", help="Also read a workbook's hidden rows.")] = False,
    department: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A department whose rows to load. Default: all.")
    ] = None,
    id_format: Annotated[
        str,
        typer.Option(
            "--id", metavar="FORMAT", help="Each incident's ID, from {incident}, {year}, {date}, {department}."
        ),
    ] = "{incident}",
    timezone: Annotated[
        str | None, typer.Option(help="The zone of the file's times, such as America/Chicago. Default: the agency's.")
    ] = None,
    day_first: Annotated[bool, typer.Option("--day-first", help="01/02/2026 is 1 February.")] = False,
    month_first: Annotated[bool, typer.Option("--month-first", help="01/02/2026 is January 2.")] = False,
    year_first: Annotated[bool, typer.Option("--year-first", help="26-01-02 is 2026, January 2.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the reports as JSON lines; send nothing.")] = False,
    url: Url = DEFAULT_URL,
    key: Key = None,
    agency: Agency = None,
) -> None:
    """Load a CAD export as history. Exits 1 if some rows were bad, and 2 if the file or the server cannot be used."""
    try:
        options = ExportOptions(
            table=TableOptions(columns=column or (), sheets=sheet or (), hidden_rows=hidden_rows),
            order=_date_order({"day": day_first, "month": month_first, "year": year_first}),
            departments=department or (),
            id_format=id_format,
        )
        raw = _read(file)
        with nullcontext() if dry_run else closing(Client(url, key, agency)) as client:
            export = read_export(raw, _zone(timezone, agency_timezone(client) if client else None), options)
            warn("\n".join(describe(export)))
            tally = _deliver(export, client)
    except (ValueError, ServerError) as error:
        fail(f"cannot import {file}: {error}")
    bad = len({remark.place for remark in export.reading.faults + tally.refused})
    sent = "nothing sent" if dry_run else f"{tally.new} new reports, {tally.already_there} already there"
    ignored = f", {count} ignored" if (count := len(export.reading.ignored_rows)) else ""
    typer.echo(
        f"{tally.incidents} incidents, {tally.responses} unit responses ({tally.never_on_scene} never on scene), "
        f"{bad} bad {'row' if bad == 1 else 'rows'}{ignored}; {sent}",
        err=dry_run,
    )
    if bad:
        raise typer.Exit(1)


def _date_order(flags: dict[DateOrder, bool]) -> DateOrder | None:
    given = [order for order, is_given in flags.items() if is_given]
    if len(given) > 1:
        raise ValueError(f"give --{given[0]}-first or --{given[1]}-first, not both")
    return given[0] if given else None


def _read(file: Path) -> bytes:
    try:
        with file.open("rb") as opened:
            return opened.read(LAYOUT.max_bytes + 1)
    except OSError as error:
        raise ValueError(error.strerror) from None


def _zone(given: str | None, of_agency: str | None) -> ZoneInfo:
    name = given or of_agency
    if name is None:
        warn("no --timezone given: times without an offset are taken as UTC")
        return ZoneInfo("UTC")
    if zone := zone_named(name):
        return zone
    raise ValueError(f"{name!r} is not a time zone; give --timezone a name such as America/Chicago")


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
                    load(client, incident, history, tally)
                else:
                    typer.echo("\n".join(json.dumps({"incident": incident.id} | each.content()) for each in history))
                    tally.count(history)
    except ServerError as error:
        raise ServerError(f"{error} ({tally.incidents} incidents are loaded; run it again to go on)") from error
    finally:
        for remark in sorted(tally.refused):
            warn(remark)
    return tally
