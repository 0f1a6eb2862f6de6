"""Keeps what a snapshot tells even if it changes nothing: that its CAD is alive, and that its details still hold."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from fireground_chassis.auth.caller import NO_AGENCY, Caller
from fireground_chassis.directory import Directory
from fireground_chassis.http.warnings import no_timezone, warn
from fireground_chassis.intake.append import Intake
from fireground_chassis.intake.parse import ParsedReport
from fireground_contracts.names import agency_of
from fireground_contracts.subjects.cad import Snapshot
from fireground_eventlog.postgres.database import Database

from ..domain.board_models import SilentFeed
from ..domain.cad.times import CLOCK_MAY_LEAD, given_times, span_of

_NOTE_HEARD = """
    INSERT INTO accountability.cad_feeds AS feed VALUES (%(agency)s, %(now)s)
    ON CONFLICT (agency) DO UPDATE SET heard_at = greatest(feed.heard_at, excluded.heard_at)"""
_CONFIRM = """
    INSERT INTO accountability.cad_confirmations AS known SELECT %(incident)s, %(details)s, %(as_of)s WHERE {}
    ON CONFLICT (incident, details) DO UPDATE SET as_of = excluded.as_of WHERE known.as_of < excluded.as_of"""
_NOTE_SNAPSHOT = f"""
    WITH heard AS ({_NOTE_HEARD}), confirmed AS ({_CONFIRM.format("true")})
    SELECT details, as_of FROM accountability.cad_confirmations WHERE incident = %(incident)s AND as_of >= %(as_of)s"""
NOTE_REPEAT = f"""
    WITH unchanged AS (
        SELECT version FROM accountability.streams WHERE stream = %(incident)s AND NOT EXISTS (
            SELECT FROM accountability.journal
            WHERE stream = %(incident)s AND version > %(version)s AND type = '{Snapshot.event_type}')
    ), heard AS ({_NOTE_HEARD}),
    confirmed AS ({_CONFIRM.format("%(as_of)s::timestamptz IS NOT NULL AND EXISTS (SELECT FROM unchanged)")})
    SELECT version FROM unchanged"""
"""Notes a repeat and returns the incident's version, unless a snapshot has changed the incident since `version`."""


async def note_heard(database: Database, agency: str, now: datetime) -> None:
    await database.rows(_NOTE_HEARD, {"agency": agency, "now": now})


async def note_snapshot(intake: Intake, caller: Caller, incident: str, parsed: ParsedReport) -> None:
    """Note a snapshot's `as_of`, and tell the snapshot which of its details one as new or newer has spoken of.

    Without this, a late snapshot could replace an address that a newer one had confirmed without leaving an event.
    """
    snapshot, host, now = parsed.report, agency_of(incident), intake.journal.clock()
    assert isinstance(snapshot, Snapshot)
    database, directory = intake.journal.database, intake.directory
    agency = host if caller.acts_for(host) else next(iter(caller.agencies), NO_AGENCY)
    if not directory.has_timezone(agency) and any(time.tzinfo is None for time in given_times(snapshot)):
        warn(no_timezone(agency))
    _, as_of = span_of(snapshot, directory.timezone_of(agency), now)
    if as_of and as_of > now + CLOCK_MAY_LEAD:
        warn("a time in the future was recorded as now; check the CAD's clock, and the agency's time zone")
    if agency != host or as_of is None:
        await note_heard(database, agency, now)
        return
    values = {
        "agency": agency,
        "now": now,
        "incident": incident,
        "details": " ".join(snapshot.details()),
        "as_of": as_of,
    }
    for details, newer in await database.rows(_NOTE_SNAPSHOT, values):
        for name in details.split():
            snapshot.confirmed_at[name] = max(newer, snapshot.confirmed_at.get(name, newer))


async def silent_feeds(
    database: Database, directory: Directory, agencies: Iterable[str], now: datetime
) -> list[SilentFeed]:
    """List those of these agencies whose CADs have sent no snapshot for longer than the agency allows."""
    settings = [directory.agencies[agency] for agency in agencies if agency in directory.agencies]
    allowed = {one.agency: timedelta(seconds=one.feed_silence_seconds) for one in settings if one.feed_silence_seconds}
    if not allowed:
        return []
    query = "SELECT agency, heard_at FROM accountability.cad_feeds WHERE agency = ANY(%s)"
    heard = {row[0]: row[1] for row in await database.rows(query, [list(allowed)])}
    return [
        SilentFeed(agency=agency, last_heard_at=heard.get(agency))
        for agency, silence in allowed.items()
        if agency not in heard or now - heard[agency] > silence
    ]
