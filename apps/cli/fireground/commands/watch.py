"""`fireground watch`"""

import time
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from ..client import DEFAULT_URL, Agency, Client, Key, ServerError, Url
from ..drop_folder import DropFolder
from ..terminal import fail, say

LOOK_EVERY_SECONDS, RETRY_EVERY_SECONDS = 0.25, 2.0


def watch(
    folder: Annotated[Path, typer.Argument(exists=True, file_okay=False, help="Where the CAD drops its .xml files.")],
    url: Url = DEFAULT_URL,
    key: Key = None,
    agency: Agency = None,
    once: Annotated[bool, typer.Option("--once", help="Send the files that are there, and stop.")] = False,
    delete: Annotated[bool, typer.Option("--delete", help="Delete each file once it is sent.")] = False,
    patience: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="How long a half-written file may stay unchanged.")
    ] = 30,
) -> None:
    """Send the call exports that Tyler New World drops into a folder.

    A file moves to sent/ once the server has it, and a bad one to refused/ with the reason beside it. While the server
    is away, files wait. With --once, exits 1 if a file was refused, and 2 if files are still waiting.
    """
    try:
        drop = DropFolder(folder, Client(url, key, agency), _log, patience, delete)
    except ServerError as error:
        fail(error)
    if not once:
        _log(f"Watching {folder} for .xml files.")
    while True:
        drop.send_files()
        if once and (drop.trouble or not drop.maybe_unfinished):
            raise typer.Exit(2 if drop.trouble else int(drop.refused > 0))
        time.sleep(RETRY_EVERY_SECONDS if drop.trouble else LOOK_EVERY_SECONDS)


def _log(line: str) -> None:
    say(f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S} {line}")
