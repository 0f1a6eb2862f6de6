"""Reads the journal's events in the order stored, each with the agencies that may see it."""

from typing import NamedTuple

from fireground_eventlog.postgres.database import Database
from fireground_eventlog.postgres.journal import Journal

from ..domain.state import Incident

SCANNED_AT_A_TIME = 2000
HEARD_AS = """array_remove(ARRAY[type, CASE WHEN type = 'mayday.updated' AND strpos(body, '"became_real":true') > 0
    THEN 'mayday.declared' END], NULL)"""
"""The SQL for the types that a journal's row counts as. A drill's mayday that turns real counts as declared too."""


class Filter(NamedTuple):
    """What a reader of the feed asks for and may see. None lets everything pass."""

    agencies: tuple[str, ...] | None = None
    incident: str | None = None
    types: tuple[str, ...] | None = None


class Scanned(NamedTuple):
    position: int
    incident: str
    types: list[str]
    agencies: list[str]
    body: str

    def passes(self, wanted: Filter) -> bool:
        return (
            wanted.incident in (None, self.incident)
            and (wanted.agencies is None or any(agency in wanted.agencies for agency in self.agencies))
            and (wanted.types is None or any(name in wanted.types for name in self.types))
        )


async def end_of_feed(database: Database) -> int:
    ((end,),) = await database.rows("SELECT coalesce(max(position), 0) FROM accountability.journal")
    return int(end)


async def scan(database: Database, journal: Journal[Incident], wanted: Filter, after: int) -> tuple[list[Scanned], int]:
    """Scan the journal's next entries. Returns the events that pass the filter, and the position reached."""
    rows = await database.rows(
        f"""SELECT position, stream, {HEARD_AS}, agencies, CASE WHEN stream NOT LIKE '@%%'
                AND coalesce(stream = %(incident)s, true) AND coalesce({HEARD_AS} && %(types)s::text[], true)
                AND coalesce(agencies && %(agencies)s::text[], true) THEN body END
            FROM (SELECT * FROM accountability.journal WHERE position > %(after)s
                  ORDER BY position LIMIT {SCANNED_AT_A_TIME}) AS page
            LEFT JOIN LATERAL (SELECT agencies FROM accountability.incidents WHERE incident = stream LIMIT 1)
                AS seen ON true
            ORDER BY position""",
        {name: list(value) if isinstance(value, tuple) else value for name, value in wanted._asdict().items()}
        | {"after": after},
    )
    found = [Scanned(*row) for row in rows if row[-1]]
    # While the projections are being made again, only the journal can say who may see an incident.
    unlisted = {one.incident for one in found if one.agencies is None}
    agencies = {name: await journal.read(name, lambda stream: list(stream.state.agencies)) for name in unlisted}
    found = [one._replace(agencies=agencies[one.incident]) if one.incident in unlisted else one for one in found]
    return [one for one in found if one.passes(wanted)], rows[-1][0] if rows else after
