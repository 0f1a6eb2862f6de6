"""Each member's time in the hazard zone, by incident. It is worked out from the log, so corrections count."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from itertools import groupby
from typing import Annotated, Any

from fastapi import Query
from pydantic import TypeAdapter

from fireground_chassis.http.routing import new_router
from fireground_contracts.events import Event
from fireground_contracts.fields import Id
from fireground_contracts.models import OutputModel
from fireground_contracts.names import agency_of, bare
from fireground_contracts.problems import Invalid
from fireground_contracts.subjects.incidents import IncidentOpened
from fireground_sop import library

from ..analysis.corrected import ending_of, opening_time, replay_with_corrections
from ..analysis.movements import Movements
from ..analysis.worker import run_in_worker
from .query import CSV, QueryDep

router = new_router(prefix="/v1/analytics", tags=["analytics"])
MOST_INCIDENTS, INCIDENTS_AT_A_TIME = 5000, 100


class ExposureRow(OutputModel):
    member: str
    name: str | None
    incident: str
    opened_at: datetime
    type: str | None
    units: str
    """The crews that the member was inside with."""
    entries: int
    seconds_inside: float
    minutes_inside: float
    incident_is_open: bool
    never_reported_out: bool
    """The last entry is counted up to the closing, or up to now if the incident is open."""


class Exposure(OutputModel):
    rows: list[ExposureRow]


_ROWS = TypeAdapter(list[ExposureRow])


@router.get("/exposure", response_model=Exposure, responses=CSV)
async def list_exposure(
    query: QueryDep,
    member: Annotated[Id | None, Query(description="Only this member.")] = None,
) -> Any:
    """Lists each listed member's entries and time in the hazard zone, by incident. Open incidents are included.

    An agency gets everyone at its own incidents, and its own members at other agencies' incidents.
    """
    service, scope = query.service, query.agencies()
    conditions, values = query.conditions("opened_at", of_agencies="agencies && %s::text[]")
    listed = await service.slow_database.rows(
        f"""SELECT incident FROM accountability.incidents WHERE {conditions} AND EXISTS (
                SELECT FROM accountability.journal
                WHERE stream = incident AND type IN ('unit.assigned', 'rit.deployed'))
            ORDER BY opened_at, incident LIMIT {MOST_INCIDENTS + 1}""",
        values,
    )
    if listed[MOST_INCIDENTS:]:
        raise Invalid(f"since: more than {MOST_INCIDENTS:,} incidents match; ask for a shorter time", field="since")
    await service.directory.refresh()
    rows: list[ExposureRow] = []
    for start in range(0, len(listed), INCIDENTS_AT_A_TIME):
        bodies = await service.slow_database.rows(
            """SELECT body FROM accountability.journal WHERE stream = ANY(%s::text[])
               AND type !~ '^(air|alert|task|timer|notification|radio)[.]' ORDER BY stream, version""",
            [[name for (name,) in listed[start : start + INCIDENTS_AT_A_TIME]]],
        )
        documents = dict(service.directory.profile_documents)
        made = await run_in_worker([body for (body,) in bodies], exposure_json, documents, service.clock())
        rows += _ROWS.validate_json(made)
    rows = [row for row in rows if scope is None or {agency_of(row.incident), agency_of(row.member)} & {*scope}]
    rows = [row for row in rows if member is None or member in (row.member, bare(row.member))]
    for row in rows:
        row.opened_at = row.opened_at.astimezone(service.directory.timezone_of(agency_of(row.incident)))
    return query.answer(Exposure, ExposureRow, sorted(rows, key=lambda row: (row.member, row.opened_at)))


def exposure_json(events: Iterable[Event], documents: Mapping[str, str], now: datetime) -> bytes:
    """Work out the rows for events that are grouped by incident."""
    incidents = (list(own) for _, own in groupby(events, lambda event: event.incident))
    return _ROWS.dump_json([row for own in incidents for row in _rows(own, documents, now)])


def _rows(events: list[Event], documents: Mapping[str, str], now: datetime) -> Iterable[ExposureRow]:
    pin = next(event.fact.profile for event in events if isinstance(event.fact, IncidentOpened))
    incident, _, happened = replay_with_corrections(events, library.stored(documents[pin.version]))
    movements = Movements(incident, happened)
    closed_at, last_at = ending_of(incident, happened)
    is_running = closed_at is None and incident.mode != "history"
    for person in movements.people.times(max(now, last_at) if is_running else last_at):
        if person.entries:
            yield ExposureRow(
                **vars(person),
                incident=incident.id,
                opened_at=opening_time(happened),
                type=incident.opening.type if incident.opening else None,
                units=" ".join(dict.fromkeys(place.unit for place in person.places if place.inside and place.unit)),
                minutes_inside=round(person.seconds_inside / 60, 1),
                incident_is_open=closed_at is None,
            )
