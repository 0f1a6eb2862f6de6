"""Projections: tables that are made from the journal, and can be dropped and made again."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from typing import Any

import orjson

from fireground_contracts.events import Event

Row = dict[str, Any]
Statement = tuple[str, Sequence[Any]]


@dataclass(frozen=True)
class Projection:
    """`rows(state, events)` gives the rows that these events, already folded into the state, may have changed.

    Rows are only ever upserted, so projecting an incident again is harmless, and safe beside live writes.
    """

    table: str
    key: tuple[str, ...]
    columns: str
    rows: Callable[[Any, Sequence[Event]], Iterable[Row]]
    indexes: tuple[str, ...] = ()
    """Each is what follows `CREATE INDEX ON table`."""
    revision: int = 1
    """Raise it when `rows` changes, and the next start makes the table again."""

    def create(self, schema: str) -> Iterator[str]:
        yield f"DROP TABLE IF EXISTS {schema}.{self.table} CASCADE"
        yield f"CREATE TABLE {schema}.{self.table} ({self.columns}, PRIMARY KEY ({', '.join(self.key)}))"
        yield from (f"CREATE INDEX ON {schema}.{self.table} {index}" for index in self.indexes)


def fingerprint(schema: str, projections: Sequence[Projection], views: str) -> str:
    described = [(list(projection.create(schema)), projection.revision) for projection in projections]
    return hashlib.sha256(repr((described, views)).encode()).hexdigest()


def insert(table: str, rows: Sequence[Row], conflict: str = "") -> Statement:
    """Rows travel as one JSON value: text stays text, and there is one statement however many there are."""
    return _inserting(table, tuple(rows[0]), conflict), [orjson.dumps(rows).decode()]


def upsert(table: str, key: tuple[str, ...], rows: Sequence[Row]) -> Statement:
    latest = dict(zip(map(itemgetter(*key), rows), rows, strict=True))
    return insert(table, list(latest.values()), _replacing(key, tuple(rows[0])))


@cache
def _inserting(table: str, names: tuple[str, ...], conflict: str) -> str:
    columns = ", ".join(f'"{name}"' for name in names)
    rows = f"json_populate_recordset(NULL::{table}, %s)"
    return f"INSERT INTO {table} ({columns}) SELECT {columns} FROM {rows} {conflict}"


@cache
def _replacing(key: tuple[str, ...], names: tuple[str, ...]) -> str:
    changes = ", ".join(f'"{name}" = excluded."{name}"' for name in names if name not in key)
    return f"ON CONFLICT ({', '.join(key)}) " + (f"DO UPDATE SET {changes}" if changes else "DO NOTHING")
