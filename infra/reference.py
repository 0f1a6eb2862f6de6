"""`make docs`: the parts of the docs that follow from the code, and the check that the API only ever grows."""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fireground.server.assembly import document
from fireground_contracts.catalog import FACTS, REPORTS, TIMELINE_TYPES
from fireground_contracts.facts import ByRule
from fireground_contracts.reports import ROLES
from fireground_sop import library

DOCS = Path(__file__).parents[1] / "docs"
Schema = dict[str, Any]


def pages() -> dict[Path, str]:
    """Return the text that each generated file should hold."""
    tables = {"reports": _reports(), "events": _events(), "routes": _routes()}
    made = {
        DOCS / "openapi.json": json.dumps(document(), indent=1) + "\n",
        DOCS / "profile.schema.json": json.dumps(library.file_schema(), indent=1) + "\n",
    }
    for page in (DOCS / "events.md", DOCS / "roles.md"):
        between = r"(<!-- (\w+) -->\n).*?(<!-- /\2 -->)"
        made[page] = re.sub(between, lambda found: found[1] + tables[found[2]] + found[3], page.read_text(), flags=re.S)
    return made


def breaks(old: Schema, new: Schema) -> list[str]:
    """List what a client written against `old` could rely on, and no longer can."""
    return sorted(set(_promises(old)) - set(_promises(new))) + sorted(
        f"{name} is now required" for name in set(_demands(new, old)) - set(_demands(old, old))
    )


def _operations(api: Schema) -> Iterator[tuple[str, Schema]]:
    return ((f"{verb.upper()} {path}", one) for path, verbs in api["paths"].items() for verb, one in verbs.items())


def _roles(operation: Schema) -> list[str]:
    return [role for role in ROLES if role in (operation["security"][0]["key"] or ROLES)]


def _promises(api: Schema) -> Iterator[str]:
    for name, operation in _operations(api):
        yield f"{name} is called {operation['operationId']}"
        yield from (f"{name} is open to {role}" for role in (_roles(operation) if "security" in operation else ROLES))
        for parameter in operation.get("parameters", ()):
            yield from _shapes(f"{name} takes {parameter['name']}", parameter["schema"])
        for part, content in {"body": operation.get("requestBody", {}), **operation["responses"]}.items():
            for media, described in content.get("content", {"nothing": {}}).items():
                yield from _shapes(f"{name} {part} {media}", described.get("schema", {}))
    for name, schema in api["components"]["schemas"].items():
        yield from _shapes(name, schema)


def _shapes(place: str, schema: Schema) -> Iterator[str]:
    yield place
    for word in ("type", "$ref", "maxLength", "maxItems", "maximum", "minimum", "pattern"):
        if word in schema:
            # FastAPI writes the limits of a whole number as floats, and 1.0 promises the same as 1.
            value = float(schema[word]) if word in ("maximum", "minimum") else schema[word]
            yield f"{place} has {word} {value}"
    yield from (
        f"{place} can be {value}" for value in schema.get("enum", [schema["const"]] if "const" in schema else [])
    )
    for name, field in schema.get("properties", {}).items():
        yield from _shapes(f"{place}.{name}", field)
    for choice in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from _shapes(place, choice)
    if "items" in schema:
        yield from _shapes(f"{place}[]", schema["items"])


def _demands(api: Schema, old: Schema) -> Iterator[str]:
    """Yield what `api` requires of a client, in the operations and schemas that `old` has too.

    A request's schema is told from a response's by its refusing unknown fields.
    """
    known = dict(_operations(old))
    for name, operation in _operations(api):
        parameters = operation.get("parameters", ()) if name in known else ()
        yield from (f"{name} {parameter['name']}" for parameter in parameters if parameter.get("required"))
    for name, schema in api["components"]["schemas"].items():
        if name in old["components"]["schemas"] and schema.get("additionalProperties") is False:
            yield from (f"{name}.{field}" for field in schema.get("required", ()))


def _table(headers: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (headers, ["---"] * len(headers), *rows))


def _reports() -> str:
    rows = []
    for named, report in REPORTS.items():
        fields = {name: field for name, field in report.model_fields.items() if name != "unparsed"}
        data = ", ".join(f"**{name}**" if field.is_required() else name for name, field in fields.items())
        roles = report.roles
        rows.append([f"`{named}`", data, "any" if roles == ROLES else ", ".join(roles)])
    return _table(["Type", "Data (**required**)", "Roles"], rows)


def _events() -> str:
    rows = []
    for named in TIMELINE_TYPES:
        if named not in REPORTS:
            fields = [name for name in FACTS[named].model_fields if name not in ByRule.model_fields]
            rows.append(
                [f"`{named}`", str(FACTS[named].__doc__), ", ".join(fields) if len(fields) < 20 else "as declared"]
            )
    return _table(["Type", "Meaning", "Data"], rows)


def _routes() -> str:
    by_roles = defaultdict(list)
    for name, operation in _operations(document()):
        roles = _roles(operation) if "security" in operation else []
        by_roles["any key" if len(roles) == len(ROLES) else ", ".join(roles) or "no key"].append(f"`{name}`")
    return _table(["Roles", "Routes"], [[roles, "<br>".join(names)] for roles, names in sorted(by_roles.items())])


def main() -> int:
    committed = DOCS / "openapi.json"
    if committed.exists() and (broken := breaks(json.loads(committed.read_text()), document())):
        print("Nothing was written, since this would break clients:", *broken, sep="\n  ", file=sys.stderr)
        return 1
    for path, text in pages().items():
        path.write_text(text)
    return 0


if __name__ == "__main__":
    sys.exit(main())
