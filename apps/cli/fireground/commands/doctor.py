"""`fireground doctor`"""

import json
from typing import Annotated

import typer
from psycopg.errors import InvalidSchemaName, UndefinedTable

from fireground_contracts.problems import Unavailable
from fireground_eventlog.postgres.database import Database
from fireground_runtime.settings import Settings

from ..doctor.findings import Finding
from ..doctor.kafka import check_kafka
from ..doctor.paging import check_paging
from ..doctor.postgres import check_postgres
from ..doctor.services import check_lost_events, check_replicas, check_services
from ..postgres.databases import Data, database_of
from ..server import running
from ..terminal import say

_STYLES = {"ok": "", "warning": "yellow", "problem": "bold red"}


def doctor(
    data: Data = None, as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False
) -> None:
    """Check a deployment, and say how to mend each thing. Give it the services' settings. Exits 1 on a problem."""
    settings = running.read_settings()
    with running.clear_failures(), database_of(data) as url:
        findings = running.run(_examine(url, settings))
        if as_json:
            typer.echo(json.dumps([finding._asdict() for finding in findings], indent=2))
        else:
            _print(findings)
        if any(finding.level == "problem" for finding in findings):
            raise typer.Exit(1)


async def _examine(url: str, settings: Settings) -> list[Finding]:
    database, findings = Database(url, timeout=30), []
    await (await database.connect()).close()  # The pool would hide why a connection fails.
    await database.open()
    try:
        for check in (
            check_postgres(database),
            check_services(database),
            check_replicas(database),
            check_lost_events(database),
            check_paging(database, settings),
            check_kafka(database, settings),
        ):
            findings += [finding async for finding in check]
    except (UndefinedTable, InvalidSchemaName):
        text = "not every service of this version has started on this database"
        findings.append(Finding("problem", "services", text, "start them, and run this again"))
    except Unavailable:
        findings.append(Finding("problem", "Postgres", "it stopped answering", "read its log"))
    finally:
        await database.close()
    return findings


def _print(findings: list[Finding]) -> None:
    for finding in findings:
        say(f"{finding.level:<8} {finding.subject}: {finding.text}", _STYLES[finding.level])
        if finding.mend:
            say(f"{'':<8} To mend: {finding.mend}")
