"""The `fireground` command."""

import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated

import typer

COMMANDS = {
    "serve": "serve:serve",
    "service": "serve:service",
    "demo": "demo:demo",
    "drill": "drill:drill",
    "backup": "recovery:backup",
    "backup-key": "recovery:backup_key",
    "restore": "recovery:restore",
    "refill": "recovery:refill",
    "rebuild": "recovery:rebuild",
    "doctor": "doctor:doctor",
    "replay": "replay:replay",
    "profile": "profile:profile",
    "import": "import_:import_file",
    "watch": "watch:watch",
    "report": "report:report",
    "verify": "verify:verify",
    "stats": "stats:stats",
    "analyst": "analyst:analyst",
}


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(version("fireground"))
        raise typer.Exit


def _options(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Fireground accountability. It aids the radio and never replaces it, and is not certified."""


def command_line(only: str | None = None) -> typer.Typer:
    """Build the command line. If `only` names a command, the other commands and their libraries are not loaded."""
    app = typer.Typer(callback=_options, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    for name, place in COMMANDS.items():
        if only == name or only not in COMMANDS:
            module, _, attribute = place.partition(":")
            command = getattr(import_module(f"fireground.commands.{module}"), attribute)
            if isinstance(command, typer.Typer):
                app.add_typer(command, name=name)
            else:
                app.command(name)(command)
    return app


def main() -> None:
    command_line(sys.argv[1] if len(sys.argv) > 1 else None)()
