"""The tables in which a service publishes who is where, and the queries by which any service reads them.

Who is in the hazard zone has a small table of its own, so that a crew's going in rewrites little. Only accountability
has that table.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import orjson
from psycopg.errors import InvalidSchemaName, UndefinedColumn, UndefinedTable

from fireground_contracts.events import Event
from fireground_contracts.names import ACCOUNTABILITY
from fireground_contracts.whereabouts import Inside, Sighting, Whereabouts
from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.projections import Projection
from fireground_eventlog.postgres.statements import Row
from fireground_scene.placing import keys_of_incident
from fireground_scene.sightings import with_inside

_INSIDE = "(SELECT inside FROM accountability.hazard_zone WHERE incident = whereabouts.incident)"


def whereabouts_table(rows: Callable[[Any, Sequence[Event]], Iterable[Row]]) -> Projection:
    return Projection(
        table="whereabouts",
        key=("incident",),
        columns="""incident text COLLATE "C", agencies text[] NOT NULL, mode text NOT NULL, unplaced boolean NOT NULL,
            channels text[] NOT NULL, keys text, sightings text""",
        indexes=("(incident) WHERE keys IS NOT NULL",),
        rows=rows,
    )


def hazard_zone_table(rows: Callable[[Any, Sequence[Event]], Iterable[Row]]) -> Projection:
    return Projection("hazard_zone", ("incident",), 'incident text COLLATE "C", inside text NOT NULL', rows)


def hazard_zone_row(incident: str, inside: Inside) -> Row:
    return {"incident": incident, "inside": orjson.dumps(tuple(inside)).decode()}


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
    inside = _INSIDE if service == ACCOUNTABILITY else "NULL"
    rows = await _rows(
        database,
        f"""SELECT incident, mode, unplaced, channels, sightings, {inside} FROM {service}.whereabouts
            WHERE keys IS NOT NULL AND coalesce(agencies && %s::text[], true)
              AND EXISTS (SELECT FROM unnest(%s::text[]) AS wanted WHERE strpos(keys, ' ' || wanted || ' ') > 0)""",
        [agencies, keys],
    )
    return [
        Whereabouts(name, mode, unplaced, channels, parse_sightings(*texts))
        for name, mode, unplaced, channels, *texts in rows
    ]


async def sightings_at(database: Database, incident: str) -> list[Sighting]:
    query = f"SELECT sightings, {_INSIDE} FROM accountability.whereabouts WHERE incident = %s"
    rows = await _rows(database, query, [incident])
    return parse_sightings(*rows[0]) if rows else []


def parse_sightings(attendance: str | None, inside: str | None) -> list[Sighting]:
    """Read an incident's two texts. Fields that a later version has added are left out."""
    sightings = [Sighting(*fields[: len(Sighting._fields)]) for fields in orjson.loads(attendance or "[]")]
    return with_inside(sightings, Inside(*orjson.loads(inside)[: len(Inside._fields)])) if inside else sightings


async def _rows(database: Database, query: str, params: Sequence[Any]) -> list[tuple[Any, ...]]:
    """A service that has never started, or is of an older version, has no such table. A call must not fail for that."""
    try:
        return await database.rows(query, params)
    except (UndefinedTable, UndefinedColumn, InvalidSchemaName):
        return []
