"""`fireground report`"""

import re
import sys
from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast

import typer

from fireground_accountability.analysis.analyse import Setting
from fireground_accountability.analysis.export import Broken, verify
from fireground_accountability.analysis.neris import neris_json
from fireground_accountability.analysis.rendering import Format, render
from fireground_contracts.events import Event, canonical, parse_event
from fireground_contracts.problems import Refusal
from fireground_files.text import decode
from fireground_files.yaml_source import SourceError
from fireground_sop import library

from ..client import DEFAULT_URL, Agency, Client, Key, ServerError, Url, path_of
from ..scenarios.file import profile_of, read_scenario
from ..scenarios.simulation import play
from ..terminal import fail, warn

_FILE_ENDINGS = (".yaml", ".yml", ".json")
_PINNED = "--profile goes only with a scenario file: an incident is scored by the profile that it opened with"
_EXPORT = re.compile(r'\s*\{\s*"(events|seal)"')


class Kind(StrEnum):
    PDF = "pdf"
    HTML = "html"
    JSON = "json"
    NERIS = "neris"
    EXPORT = "export"


def report(
    incident: Annotated[str, typer.Argument(help="An incident on the server, or a scenario file, or an export file.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The file to write; - for standard output.")
    ] = None,
    format: Annotated[Kind | None, typer.Option(help="By default, what --output ends in, or else pdf.")] = None,
    profile: Annotated[str | None, typer.Option(help="Play a scenario file under this profile instead.")] = None,
    url: Url = DEFAULT_URL,
    key: Key = None,
    agency: Agency = None,
) -> None:
    """Write an incident's analysis, its NERIS draft or its sealed export. A file needs no server.

    With no --output, a PDF or HTML goes to NAME-analysis.pdf or .html, and the rest to standard output.
    """
    path, kind = Path(incident), format or _kind_of(output)
    try:
        is_file = path.is_file() or "/" in incident or incident.lower().endswith(_FILE_ENDINGS)
        if output is None and kind in (Kind.PDF, Kind.HTML):
            output = Path(re.sub(r"[^\w-]+", "-", path.stem if is_file else incident) + f"-analysis.{kind}")
        if is_file and output and output.exists() and output.samefile(path):
            fail(f"{output} is the file being read; give another --output")
        if profile and not is_file:
            fail(_PINNED)
        made = _from_file(path, kind, profile) if is_file else _from_server(Client(url, key, agency), incident, kind)
        if output is None or str(output) == "-":
            sys.stdout.buffer.write(made)
        else:
            output.write_bytes(made)
            warn(f"Wrote {output}")
    except Broken as error:
        fail(f"{path} does not verify: {error}", 1)
    except (ServerError, SourceError, Refusal) as error:
        fail(error)
    except OSError as error:
        fail(f"{error.filename or output}: {error.strerror}")


def _kind_of(output: Path | None) -> Kind:
    ending = output.suffix.lower() if output else ""
    kinds = {"": Kind.PDF, ".pdf": Kind.PDF, ".html": Kind.HTML, ".htm": Kind.HTML, ".json": Kind.JSON}
    return kinds.get(ending) or fail(f"cannot tell the format from {ending}; give --format")


def _from_server(client: Client, incident: str, kind: Kind) -> bytes:
    part = kind.value if kind in (Kind.NERIS, Kind.EXPORT) else f"analysis?format={kind}"
    with closing(client):
        return client.request("GET", f"{path_of(incident)}/{part}", timeout=330).content


def _from_file(path: Path, kind: Kind, profile: str | None) -> bytes:
    if kind is Kind.EXPORT:
        fail("only a server can seal an export; name an incident, not a file")
    raw = path.read_bytes()
    try:
        is_export = _EXPORT.match(decode(raw))
    except ValueError as error:
        fail(f"{path}: {error}")
    if is_export and profile:
        fail(_PINNED)
    events, setting = _exported(raw) if is_export else _played(path, profile)
    return neris_json(events, setting) if kind is Kind.NERIS else render(events, setting, cast(Format, kind.value))


def _exported(raw: bytes) -> tuple[list[Event], Setting]:
    events, seal = verify(raw)
    try:
        setting = Setting(library.stored(seal.profile), seal.timezone, seal.agency_name)
        return [parse_event(canonical(event)) for event in events], setting
    except (ValueError, KeyError):
        fail("the export verifies, but this version cannot read its profile or its events; upgrade fireground")


def _played(path: Path, profile: str | None) -> tuple[list[Event], Setting]:
    scenario, source = read_scenario(path)
    simulation = play(scenario, profile_of(scenario, source, profile))
    for refused in simulation.refused:
        warn(f"Left out, since it was refused: {refused.type}: {refused.detail}")
    return simulation.timeline, Setting(simulation.profile, scenario.timezone, f"{scenario.agency} (a scenario)")
