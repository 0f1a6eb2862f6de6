"""The database that a command works on."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from fireground_eventlog.postgres.connections import with_primary

from .embedded import EmbeddedPostgres
from .programs import PostgresError

DEFAULT_DATA = Path("fireground-data")
Data = Annotated[
    Path | None,
    typer.Option("--data", help=f"The data folder. By default FIREGROUND_DATABASE_URL if set, else ./{DEFAULT_DATA}."),
]


@contextmanager
def database_of(data: Path | None, may_be_new: bool = False) -> Iterator[str]:
    """Yield FIREGROUND_DATABASE_URL, or the URL of a data folder's Postgres, which is started if it is not running."""
    if data is None and (url := os.environ.get("FIREGROUND_DATABASE_URL")):
        yield with_primary(url)
        return
    postgres = EmbeddedPostgres(data or DEFAULT_DATA)
    if not (may_be_new or (postgres.folder / "postgres").is_dir()):
        raise PostgresError(f"{postgres.folder} is not a data folder; give --data, or set FIREGROUND_DATABASE_URL")
    if running := postgres.url_of_running():
        yield running
    else:
        with postgres:
            yield postgres.url
