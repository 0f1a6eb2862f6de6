"""The list of incidents, and each one's board."""

import asyncio
from datetime import datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request

from fireground_chassis.storage import store
from fireground_chassis.web.auth import Reader
from fireground_chassis.web.paging import After, Limit, cursor, place_of
from fireground_contracts.names import Id, Mode, Slug, agency_of, qualify
from fireground_contracts.shapes import Shape

from ..domain.board import Board, BoardMayday, board_of
from ..service import Accountability
from .filters import When, local

router = APIRouter(prefix="/v1/incidents", tags=["incidents"])


class Listed(Shape):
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


class Incidents(Shape):
    incidents: list[Listed]
    next: str | None
    as_of: datetime
    stalled: list[str]
    """As on the board."""


@router.get("")
async def list_incidents(
    request: Request,
    caller: Reader,
    status: Literal["open", "closed"] | None = None,
    mode: Mode | None = None,
    agency: Annotated[Slug | None, Query(description="The host, or an agency that took part.")] = None,
    unit: Id | None = None,
    emergency: Annotated[bool, Query(description="Only those with an open mayday or an unresolved button.")] = False,
    since: Annotated[When | None, Query(description="Opened at or after this.")] = None,
    until: Annotated[When | None, Query(description="Opened before this.")] = None,
    after: After = None,
    limit: Limit = 100,
) -> Incidents:
    """Newest first."""
    service = Accountability.of(request)
    at, name = place_of(after)
    filters = {
        "agencies && %s::text[]": caller.scope,
        f"status = '{status}' AND %s": status and True,
        "mode = %s": mode,
        "%s = ANY(agencies)": agency,
        "units && %s::text[]": unit and [qualify(unit, one) for one in caller.agencies],
        "open_maydays + open_buttons > 0 AND %s": emergency or None,
        "opened_at >= %s": local(since, caller, service.directory),
        "opened_at < %s": local(until, caller, service.directory),
    }
    given = {condition: value for condition, value in filters.items() if value is not None}
    conditions = [*given, *(["(opened_at, incident) < (%s, %s)"] if at else [])]
    # The boards poll the open ones, which must never queue behind an analysis.
    is_quick = status == "open" or emergency
    rows = await (service.database if is_quick else service.host.slow_database).records(
        f"""SELECT {", ".join(Listed.model_fields)} FROM accountability.incidents
            WHERE {" AND ".join(conditions) or "true"} ORDER BY opened_at DESC, incident DESC LIMIT {limit + 1}""",
        [*given.values(), *([at, name] if at else [])],
    )
    page = [Listed(**row) for row in rows[:limit]]
    following = cursor(page[-1].opened_at, page[-1].incident) if rows[limit:] else None
    return Incidents(incidents=page, next=following, as_of=service.host.clock(), stalled=service.host.troubles())


@router.get("/{incident}")
async def get_board(
    request: Request,
    caller: Reader,
    incident: str,
    at: Annotated[When | None, Query(description="Show the fireground as it was at this moment.")] = None,
) -> Board:
    """The board. It shows every write that has been answered."""
    service = Accountability.of(request)
    board = await service.look(caller, incident, board_of)
    if moment := local(at, caller, service.directory, agency_of(board.incident)):
        return await _board_at(service, board.incident, moment)
    board.as_of = service.host.clock()
    board.stalled = service.host.troubles()
    if board.status == "open":
        unplaced = await service.database.rows(
            """SELECT unplaced_maydays FROM accountability.incidents
               WHERE unplaced_maydays IS NOT NULL AND agency = ANY(%s) AND incident <> %s ORDER BY opened_at""",
            [[agency for agency in board.agencies if caller.acts_for(agency)], board.incident],
        )
        board.unplaced_maydays = [BoardMayday(**mayday) for (maydays,) in unplaced for mayday in maydays]
    return board


async def _board_at(service: Accountability, incident: str, moment: datetime) -> Board:
    rows = await service.host.slow_database.rows(
        f"SELECT {store.ENTRY} FROM accountability.journal WHERE stream = %s AND occurred_at <= %s ORDER BY version",
        [incident, moment],
    )

    def fold() -> Board:
        chain = service.new_chain(incident)
        for row in rows:
            chain.absorb(store.entry_of(row))
        return board_of(chain.state).model_copy(update={"as_of": moment})

    return await asyncio.to_thread(fold)
