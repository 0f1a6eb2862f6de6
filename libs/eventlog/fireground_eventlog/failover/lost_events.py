"""The table `lost_events` of each service: events that were committed once, and are no longer in their journal.

Any process adds what it still holds. The service then puts back those that continue its chains. The rest stay in the
table, for a person to read.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from fireground_contracts.events import Event, is_shared
from fireground_runtime.logs import log

from ..chains import previous_hash, put_back
from ..inbox import Inbox
from ..postgres.database import Database
from ..postgres.journal import Journal
from ..postgres.rows import ENTRY_COLUMNS, entry_of, row_of
from ..postgres.statements import insert
from ..postgres.transaction import Transaction
from ..postgres.write_queue import Work
from ..stream import Entry, Stream

AT_A_TIME = 500
COPIES_CHECKED = 5000
TRIED_FOR = "1 hour"
_HASH_IN_BODY = "left(right(body, 66), 64)"


async def add_missing(database: Database, source: str, entries: Sequence[Entry]) -> list[Event]:
    """Add those of a service's events that its journal lacks, and return them."""
    lost = []
    for start in range(0, len(entries), AT_A_TIME):
        by_hash = {entry.event.hash: entry for entry in entries[start : start + AT_A_TIME]}
        events = [entry.event for entry in by_hash.values()]
        missing = await database.rows(
            f"""SELECT hash FROM unnest(%s::text[], %s::int[], %s::text[]) AS held (stream, seq, hash)
                WHERE NOT EXISTS (SELECT FROM {source}.feed WHERE stream = held.stream AND seq = held.seq
                                  AND {_HASH_IN_BODY} = held.hash OFFSET 0)""",
            [[event.incident for event in events], [event.seq for event in events], list(by_hash)],
        )
        if not missing:
            continue
        rows = [_row_of(by_hash[digest]) for (digest,) in missing]
        query, params = insert(
            f"{source}.lost_events", rows, "ON CONFLICT (hash) DO UPDATE SET restored = false, found_at = now()"
        )
        await database.rows(query, params)
        incidents = sorted({row["stream"] for row in rows})
        log.error("the database has lost events", service=source, events=len(rows), incidents=incidents[:20])
        lost += [by_hash[digest].event for (digest,) in missing]
    return lost


async def copies_without_original(journal: Journal[Any], source: str) -> list[Entry]:
    """List the last events that a journal took in from another service, and which that service no longer has."""
    rows = await journal.database.rows(
        f"""SELECT {ENTRY_COLUMNS}
            FROM (SELECT * FROM {journal.schema}.journal ORDER BY position DESC LIMIT {COPIES_CHECKED}) AS copy
            WHERE source = '{source}' AND NOT EXISTS (
                SELECT FROM {source}.feed WHERE (stream, seq, body) = (copy.stream, copy.seq, copy.body) OFFSET 0)"""
    )
    return [entry_of(row) for row in rows]


async def put_back_next(journal: Journal[Any], inbox: Inbox, wait_for_causes: bool) -> None:
    """Put back the lost events that continue their chains, and mark those that were put back the last time."""
    schema, database = journal.schema, journal.database
    found = await database.rows(
        f"""WITH marked AS (
                UPDATE {schema}.lost_events AS lost SET restored = true WHERE NOT restored AND EXISTS (
                    SELECT FROM {schema}.feed WHERE stream = lost.stream AND seq = lost.seq AND body = lost.body))
            SELECT stream, coalesce(heads, '{{}}')
            FROM {schema}.lost_events AS lost LEFT JOIN {schema}.streams USING (stream)
            WHERE NOT restored AND found_at > now() - interval '{TRIED_FOR}'
                AND seq = coalesce((heads->>'{schema}')::int, 0) + 1 AND previous IS NOT DISTINCT FROM
                (SELECT {_HASH_IN_BODY} FROM {schema}.feed WHERE stream = lost.stream AND seq = lost.seq - 1)
            LIMIT {AT_A_TIME}"""
    )
    # The directory goes first, because incidents need its profiles.
    heads = {name: head for name, head in found if not is_shared(name)} or dict(found)
    if not heads:
        return
    query = f"SELECT {ENTRY_COLUMNS} FROM {schema}.lost_events WHERE NOT restored AND stream = ANY(%s)"
    own = await _whose_causes_remain(journal, inbox, [entry_of(row) for row in await database.rows(query, [[*heads]])])
    others = await inbox.unread(heads)
    work: dict[str, Work] = {
        name: partial(
            _put_back,
            inbox,
            [entry for entry in own if entry.event.incident == name],
            [entry for entry in others if entry.event.incident == name],
            wait_for_causes,
        )
        for name in heads
    }
    await journal.write_while_paused(work)


async def _whose_causes_remain(journal: Journal[Any], inbox: Inbox, lost: list[Entry]) -> list[Entry]:
    """Leave out what a rule did about an event that is gone. Or the rule would not act on the next such event."""
    ids = {None, *(entry.event.id for entry in lost)}
    for source in (journal.schema, *inbox.sources):
        if await inbox.has_feed(source):
            query = f"SELECT body::json->>'id' FROM {source}.feed WHERE stream = ANY(%s)"
            ids.update(one for (one,) in await journal.database.rows(query, [[*{one.event.incident for one in lost}]]))
    return [one for one in lost if one.event.actor != journal.schema or one.event.caused_by in ids]


def _put_back(
    inbox: Inbox, own: list[Entry], others: list[Entry], wait: bool, stream: Stream[Any], transaction: Transaction
) -> None:
    def repeat_effects(event: Event) -> None:
        """Effects outside the journal, such as deliveries, were lost too. They may then happen twice."""
        if inbox.on_event:
            inbox.on_event(stream.state, event, transaction)

    put_back(stream, own, others, inbox.sources, wait, repeat_effects)


def _row_of(entry: Entry) -> dict[str, Any]:
    row = row_of(entry, 0, 0, entry.event.recorded_at)
    columns = {name: row[name] for name in ENTRY_COLUMNS.split(", ")}
    return columns | {"hash": entry.event.hash, "previous": previous_hash(entry.event)}
