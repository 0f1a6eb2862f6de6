"""Projections: tables that are made from the journal, and can be dropped and made again."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from fireground_contracts.events import Event

from .statements import Row

PROJECTIONS = "projections"
"""The part that a fault in a projection is noted under."""


@dataclass(frozen=True)
class Projection:
    """A table whose rows are only ever upserted, so projecting an incident again is safe even beside live writes."""

    table: str
    key: tuple[str, ...]
    columns: str
    rows: Callable[[Any, Sequence[Event]], Iterable[Row]]
    """Given the state and the events just applied to it, yields the rows that may have changed."""
    indexes: tuple[str, ...] = ()
    """Each index is given as the SQL that follows `CREATE INDEX ON table`."""
    revision: int = 1
    """Raise this when `rows` changes, so that the next start makes the table again."""

    def create(self, schema: str) -> Iterator[str]:
        yield f"DROP TABLE IF EXISTS {schema}.{self.table} CASCADE"
        yield f"CREATE TABLE {schema}.{self.table} ({self.columns}, PRIMARY KEY ({', '.join(self.key)}))"
        yield from (f"CREATE INDEX ON {schema}.{self.table} {index}" for index in self.indexes)


def fingerprint(schema: str, projections: Sequence[Projection], views: str) -> str:
    described = [(list(projection.create(schema)), projection.revision) for projection in projections]
    return hashlib.sha256(repr((described, views)).encode()).hexdigest()
