"""The list of incidents, and each one's board."""

import asyncio
from datetime import datetime
from typing import Annotated, Literal

from fastapi import Query

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import BoardReader
from fireground_chassis.http.paging import After, Limit, make_cursor, read_cursor
from fireground_chassis.http.routing import new_router
from fireground_chassis.whereabouts import sightings_at
from fireground_contracts.facts import Mode
from fireground_contracts.fields import Id, Line, Slug
from fireground_contracts.models import OutputModel
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.whereabouts import OpenCall
from fireground_eventlog.postgres.rows import ENTRY_COLUMNS, entry_of
from fireground_eventlog.postgres.statements import where

from ..cad_feeds.notes import silent_feeds
from ..context import Context, ContextDep
from ..domain.board import board_of
from ..domain.board_models import Board, BoardButton, BoardMayday
from .elsewhere import is_on_scene
from .filters import When, from_local

router = new_router(prefix="/v1/incidents", tags=["incidents"])


class Listed(OutputModel):
    incident: str
    agency: str
    agencies: list[str]
    status: Literal["open", "closed"]
    mode: Mode
    type: str | None
    address: str | None
    profile: str
    opened_at: datetime
    closed_at: datetime | None
    alarm: int
    personnel: int
    units: list[str]
    maydays: int
    open_maydays: int
    open_buttons: int
    unplaced: bool


class Incidents(OutputModel):
    incidents: list[Listed]
    next: str | None
    as_of: datetime
    stalled: list[str]
    """What is not running or has fallen behind, as on the board."""


@router.get("")
async def list_incidents(
    service: ContextDep,
    caller: BoardReader,
    status: Literal["open", "closed"] | None = None,
    mode: Mode | None = None,
    agency: Annotated[Slug | None, Query(description="The host, or an agency that took part.")] = None,
    unit: Id | None = None,
    emergency: Annotated[bool, Query(description="Only those with an open mayday or an unresolved button.")] = False,
    text: Annotated[Line | None, Query(description="Part of the number or the address, in any case.")] = None,
    with_mayday: Annotated[bool, Query(description="Only those that have had a mayday.")] = False,
    since: Annotated[When | None, Query(description="Opened at or after this.")] = None,
    until: Annotated[When | None, Query(description="Opened before this.")] = None,
    after: After = None,
    limit: Limit = 100,
) -> Incidents:
    """Lists incidents, newest first."""
    conditions, values = where(
        {
            "agencies && %s::text[]": caller.scope,
            # The status is written out, so that Postgres can use the index of open incidents.
            f"status = '{status}'": status and (),
            "mode = %s": mode,
            "%s = ANY(agencies)": agency,
            "units && %s::text[]": unit and [qualify(unit, one) for one in caller.agencies],
            "open_maydays + open_buttons > 0": () if emergency else None,
            """strpos(lower(concat_ws(' ', incident, address) COLLATE "default"), lower(%s)) > 0""": text,
            "maydays > 0": () if with_mayday else None,
            "opened_at >= %s": from_local(since, caller, service.directory),
            "opened_at < %s": from_local(until, caller, service.directory),
            "(opened_at, incident) < (%s, %s)": read_cursor(after),
        }
    )
    # The boards poll the open ones, which must never queue behind an analysis.
    is_quick = status == "open" or emergency
    rows = await (service.database if is_quick else service.slow_database).records(
        f"""SELECT {", ".join(Listed.model_fields)} FROM accountability.incidents
            WHERE {conditions} ORDER BY opened_at DESC, incident DESC LIMIT {limit + 1}""",
        values,
    )
    page = [Listed(**row) for row in rows[:limit]]
    following = make_cursor(page[-1].opened_at, page[-1].incident) if rows[limit:] else None
    stalled = service.health.troubles(lambda name: caller.acts_for(agency_of(name)))
    return Incidents(incidents=page, next=following, as_of=service.clock(), stalled=stalled)


@router.get("/{incident}")
async def get_board(
    service: ContextDep,
    caller: BoardReader,
    incident: str,
    at: Annotated[When | None, Query(description="Show the fireground as it was at this moment.")] = None,
) -> Board:
    """Returns the incident's board. It shows every write that has been answered."""
    board = await service.read_incident(caller, incident, board_of)
    if moment := from_local(at, caller, service.directory, agency_of(board.incident)):
        return await _board_at(service, board.incident, moment)
    board.as_of = service.clock()
    board.stalled = service.health.troubles(lambda name: name == board.incident)
    if board.status == "open":
        await _add_calls_at_other_incidents(service, caller, board)
        if board.mode == "live":
            board.silent_feeds = await silent_feeds(service.database, service.directory, board.agencies, board.as_of)
    return board


async def _add_calls_at_other_incidents(service: Context, caller: Caller, board: Board) -> None:
    """Add the agency's calls that found no incident, and the calls of those who are on this scene."""
    rows = await service.database.rows(
        """SELECT open_calls, call_details, unplaced AND agency = ANY(%s) FROM accountability.incidents
           WHERE open_calls IS NOT NULL AND incident <> %s ORDER BY opened_at""",
        [[agency for agency in board.agencies if caller.acts_for(agency)], board.incident],
    )
    here = await sightings_at(service.database, board.incident) if rows else []
    for calls, details, is_unplaced in rows:
        for call, shown in zip((OpenCall(*one) for one in calls), details, strict=True):
            if not (is_unplaced or is_on_scene(call, here)):
                continue
            if call.kind == "mayday":
                board.unplaced_maydays.append(BoardMayday(**shown))
            else:
                board.unplaced_buttons.append(BoardButton(**shown))


async def _board_at(service: Context, incident: str, moment: datetime) -> Board:
    rows = await service.slow_database.rows(
        f"SELECT {ENTRY_COLUMNS} FROM accountability.journal WHERE stream = %s AND occurred_at <= %s ORDER BY version",
        [incident, moment],
    )

    def replay() -> Board:
        stream = service.journal.spec.empty_stream(incident)
        for row in rows:
            stream.replay(entry_of(row))
        return board_of(stream.state).model_copy(update={"as_of": moment})

    return await asyncio.to_thread(replay)
