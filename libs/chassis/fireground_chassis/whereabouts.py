"""The table in which a service publishes who is where, and the queries by which any service reads it."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import orjson
from psycopg.errors import InvalidSchemaName, UndefinedColumn, UndefinedTable

from fireground_contracts.events import Event
from fireground_contracts.whereabouts import Sighting, Whereabouts
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.projections import Projection
from fireground_eventlog.postgres.statements import Row
from fireground_scene.placing import keys_of_incident


def whereabouts_table(rows: Callable[[Any, Sequence[Event]], Iterable[Row]]) -> Projection:
    return Projection(
        table="whereabouts",
        key=("incident",),
        columns="""incident text COLLATE "C", agencies text[] NOT NULL, mode text NOT NULL, unplaced boolean NOT NULL,
            channels text[] NOT NULL, keys text, sightings text""",
        indexes=("(incident) WHERE keys IS NOT NULL",),
        rows=rows,
    )


def whereabouts_row(found: Whereabouts, agencies: Iterable[str], is_open: bool) -> Row:
    """Make an incident's row. The keys and the sightings are plain text, which Postgres stores without parsing it."""
    return found._asdict() | {
        "agencies": sorted(agencies),
        "keys": f" {' '.join(keys_of_incident(found))} " if is_open else None,
        "sightings": orjson.dumps(list(map(tuple, found.sightings))).decode() if is_open else None,
    }


async def read_whereabouts(
    database: Database, service: str, keys: Sequence[str], agencies: Sequence[str] | None
) -> list[Whereabouts]:
    """Read the open incidents that are found under any of these keys, and that the agencies may see."""
    rows = await _rows(
        database,
        f"""SELECT incident, mode, unplaced, channels, sightings FROM {service}.whereabouts
            WHERE keys IS NOT NULL AND coalesce(agencies && %s::text[], true)
              AND EXISTS (SELECT FROM unnest(%s::text[]) AS wanted WHERE strpos(keys, ' ' || wanted || ' ') > 0)""",
        [agencies, keys],
    )
    return [Whereabouts(name, mode, unplaced, channels, _parsed(text)) for name, mode, unplaced, channels, text in rows]


async def sightings_at(database: Database, incident: str) -> list[Sighting]:
    rows = await _rows(database, "SELECT sightings FROM accountability.whereabouts WHERE incident = %s", [incident])
    return _parsed(rows[0][0]) if rows else []


def _parsed(text: str | None) -> list[Sighting]:
    return [Sighting(*fields[: len(Sighting._fields)]) for fields in orjson.loads(text or "[]")]


async def _rows(database: Database, query: str, params: Sequence[Any]) -> list[tuple[Any, ...]]:
    """A service that has never started, or is of an older version, has no such table. A call must not fail for that."""
    try:
        return await database.rows(query, params)
    except (UndefinedTable, UndefinedColumn, InvalidSchemaName):
        return []
