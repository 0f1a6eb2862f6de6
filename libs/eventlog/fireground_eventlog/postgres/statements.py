"""Builds SQL statements. Values always travel as parameters."""

from collections.abc import Mapping, Sequence
from functools import cache
from operator import itemgetter
from typing import Any

import orjson

Row = dict[str, Any]
Statement = tuple[str, Sequence[Any]]


def insert(table: str, rows: Sequence[Row], conflict: str = "") -> Statement:
    """Insert any number of rows with one statement, by sending them as one JSON value."""
    return _insert_sql(table, tuple(rows[0]), conflict), [orjson.dumps(rows).decode()]


def upsert(table: str, key: tuple[str, ...], rows: Sequence[Row]) -> Statement:
    """Insert or replace rows. Of several rows with the same key, the last one counts."""
    latest = dict(zip(map(itemgetter(*key), rows), rows, strict=True))
    return insert(table, list(latest.values()), _on_conflict_sql(key, tuple(rows[0])))


def where(conditions: Mapping[str, Any]) -> tuple[str, list[Any]]:
    """Join conditions with AND, leaving out each one whose value is None.

    A condition has one `%s` for its value, or one for each item if the value is a tuple.
    """
    given = {condition: value for condition, value in conditions.items() if value is not None}
    values = [item for value in given.values() for item in (value if isinstance(value, tuple) else [value])]
    return " AND ".join(given) or "true", values


@cache
def _insert_sql(table: str, names: tuple[str, ...], conflict: str) -> str:
    columns = ", ".join(f'"{name}"' for name in names)
    rows = f"json_populate_recordset(NULL::{table}, %s)"
    return f"INSERT INTO {table} ({columns}) SELECT {columns} FROM {rows} {conflict}"


@cache
def _on_conflict_sql(key: tuple[str, ...], names: tuple[str, ...]) -> str:
    changes = ", ".join(f'"{name}" = excluded."{name}"' for name in names if name not in key)
    return f"ON CONFLICT ({', '.join(key)}) " + (f"DO UPDATE SET {changes}" if changes else "DO NOTHING")
