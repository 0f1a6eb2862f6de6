"""`fireground profile`"""

import json
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from fireground_files.yaml_source import SourceError
from fireground_sop import library
from fireground_sop.language.conditions import listed
from fireground_sop.language.durations import spell
from fireground_sop.language.profile import Profile
from fireground_sop.language.rule import Rule
from fireground_sop.language.triggers import Trigger

from ..terminal import fail, print_table, say, warn

_LEVELS = {"shall": "shall", "consider": "considers", "ongoing": "keeps up"}
profile = typer.Typer(help="Read, check and compare SOP profiles.", no_args_is_help=True)
Named = Annotated[str, typer.Argument(help="A shipped profile's name, or a file.")]
Strict = Annotated[bool, typer.Option("--strict", help="Treat warnings as errors.")]
Several = Annotated[list[str], typer.Argument(help="Shipped profiles' names, or files.")]


@profile.command("list")
def list_profiles() -> None:
    """List the shipped profiles."""
    shipped = map(library.shipped, library.shipped_names())
    print_table(["name", "rules", "title"], ((one.name, len(one.rules), one.title) for one in shipped))


@profile.command()
def show(name: Named, as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False) -> None:
    """Show a profile, with all that it inherits."""
    found = _find(name)
    if as_json:
        typer.echo(found.document)
        return
    say(f"{found.title} ({found.name}, version {found.pin.version})", "bold")
    say(f"{found.mnemonic.name}: {', '.join(found.mnemonic.items)}")
    for heading, lines in (("Call a mayday when", found.conditions), ("Read out", found.prompts)):
        say()
        print_table([heading, "section"], ((line.text, line.section) for line in lines))
    say()
    print_table(["setting", "value"], _settings(found))
    say()
    rows = (
        (name, rule.section, _when(rule), _does(rule), rule.task or rule.text) for name, rule in found.rules.items()
    )
    print_table(["rule", "section", "when", "does", "text"], rows)


@profile.command()
def check(names: Several, strict: Strict = False) -> None:
    """Name the line and cause of each error, and warn of what a profile may not mean. Exits 2 on an error."""
    wrong = False
    for name in names:
        try:
            found, warnings = library.check(name)
        except SourceError as error:
            warn(error)
            wrong = True
            continue
        for warning in warnings:
            warn(warning)
        wrong |= strict and bool(warnings)
        verdict = "refused by --strict" if strict and warnings else "valid"
        count = f" and {len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else ""
        say(f"{name}: {verdict}, with {len(found.rules)} rules{count} (version {found.pin.version})")
    raise typer.Exit(2 if wrong else 0)


@profile.command()
def compare(
    names: Annotated[list[str] | None, typer.Argument(help="Names or files; by default the shipped SOPs.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Also show what they agree on.")] = False,
) -> None:
    """Show profiles side by side."""
    profiles = [_find(name) for name in names or library.shipped_names() if names or name != library.BASE]
    columns = [
        {"mnemonic": one.mnemonic.name, **dict(_settings(one))}
        | {name: f"{_does(rule)}, on {_when(rule)}" for name, rule in one.rules.items()}
        for one in profiles
    ]
    rows = [[row, *(column.get(row, "-") for column in columns)] for row in {key: 0 for one in columns for key in one}]
    shown = [row for row in rows if everything or len(columns) == 1 or len(set(row[1:])) > 1]
    print_table(["", *(one.name for one in profiles)], shown)


@profile.command()
def schema() -> None:
    """Print the JSON Schema of a profile file, for an editor."""
    typer.echo(json.dumps(library.file_schema(), indent=1))


def _find(name: str) -> Profile:
    try:
        return library.find(name)
    except SourceError as error:
        fail(error)


def _settings(found: Profile) -> Iterator[tuple[str, str]]:
    yield "fire_types", _spelt(found.fire_types or "fires, and incidents with no type")
    yield "signals", _spelt(list(found.signals))
    parts = {"assignments", "timers", "limits", "par", "channels", "cisd"}
    for part, values in found.model_dump(mode="json", include=parts).items():
        for name, value in values.items():
            yield f"{part}.{name}", _spelt(value)


def _spelt(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_spelt(item)}" for name, item in value.items())
    words = (f"{item:.4g}" if isinstance(item, float) else str(item) for item in listed(value) if item is not None)
    return ", ".join(word.lower() if word in ("True", "False") else word for word in words) or "none"


def _when(trigger: Trigger) -> str:
    return " or ".join(trigger.when) + (f" if {_spelt(trigger.conditions)}" if trigger.conditions else "")


def _does(rule: Rule) -> str:
    if rule.task:
        does = f"{rule.owner} {_LEVELS[rule.level]}"
    else:
        does = f"{rule.action.replace('_', ' ')}: {_spelt(getattr(rule, rule.action))}"
    times = {name: spell(time) for name in ("due", "after", "every") if (time := getattr(rule, name)) is not None}
    triggers = {name: "; ".join(map(_when, getattr(rule, name))) for name in ("done_by", "shown_by", "until")}
    extras = {"tone": rule.tone, "follows": rule.follows} | times | triggers
    return ", ".join([does, *(f"{name.replace('_', ' ')} {value}" for name, value in extras.items() if value)])
