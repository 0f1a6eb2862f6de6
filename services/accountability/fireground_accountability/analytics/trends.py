"""Mayday times, PARs and compliance side by side, for each month or each company."""

import re
from typing import Annotated, Any, Literal

from fastapi import Query, Response

from fireground_chassis.auth.dependencies import Reader
from fireground_chassis.http.routing import new_router
from fireground_contracts.models import OutputModel
from fireground_eventlog.postgres.statements import where
from fireground_files.spreadsheet import as_csv

from ..analysis.scores import DONE, SCORED
from ..context import ContextDep
from ..incidents.filters import When, from_local
from .query import CSV

router = new_router(prefix="/v1/analytics", tags=["analytics"])
Subject = Literal["maydays", "pars", "duties"]
_GROUPS = {"month": "ARRAY[to_char(opened_at AT TIME ZONE coalesce(timezone, 'UTC'), 'YYYY-MM')]", "company": "units"}
_MEDIAN = "round((percentile_cont(0.5) WITHIN GROUP (ORDER BY {}))::numeric, 1)"
_PERCENT = "round(100.0 * count(*) FILTER (WHERE {}) / count(*), 1)"
_MEASURES = {
    "maydays": f"""count(*) AS maydays, {_MEDIAN.format("seconds_to_acknowledge")} AS median_seconds_to_acknowledge,
        {_MEDIAN.format("seconds_to_rit")} AS median_seconds_to_rit,
        {_MEDIAN.format("seconds_to_end")} AS median_seconds_to_end""",
    "pars": f"""count(*) AS pars, {_MEDIAN.format("seconds")} AS median_par_seconds,
        {_PERCENT.format("all_accounted")} AS percent_all_accounted""",
    "duties": f"""count(*) AS duties_scored,
        {_PERCENT.format(f"result IN {DONE}")} AS percent_duties_done""",
}
_COUNTED = {
    "maydays": "NOT duplicate",
    "pars": "seconds IS NOT NULL",
    "duties": f"NOT duplicate AND level = 'shall' AND result IN {SCORED}",
}


class TrendRow(OutputModel):
    group: str
    """A month such as `2026-03`, or a unit."""
    maydays: int = 0
    median_seconds_to_acknowledge: float | None = None
    median_seconds_to_rit: float | None = None
    median_seconds_to_end: float | None = None
    pars: int = 0
    """The PARs that were completed."""
    median_par_seconds: float | None = None
    percent_all_accounted: float | None = None
    duties_scored: int = 0
    """The `shall` duties that were met, late, declined or missed."""
    percent_duties_done: float | None = None


class Trends(OutputModel):
    rows: list[TrendRow]


@router.get("/trends", response_model=Trends, responses=CSV)
async def get_trends(
    service: ContextDep,
    caller: Reader,
    by: Literal["month", "company"] = "month",
    since: Annotated[When | None, Query(description="Incidents that opened at or after this.")] = None,
    until: Annotated[When | None, Query(description="Incidents that opened before this.")] = None,
    mode: Annotated[Literal["real", "drill"], Query(description="`real` is live and imported incidents.")] = "real",
    subject: Annotated[Subject | None, Query(description="Only these figures. A CSV has only their columns.")] = None,
    format: Literal["json", "csv"] = "json",
) -> Any:
    """Groups the incidents that the key's agencies hosted by the month that they opened, or by company.

    A company's figures are those of every incident that it was sent to, whoever called the mayday or had the duty.
    """
    conditions, values = where(
        {
            "incidents.agency = ANY(%s::text[])": caller.scope,
            "(figures.mode = 'drill') = %s": mode == "drill",
            "incidents.opened_at >= %s": from_local(since, caller, service.directory),
            "incidents.opened_at < %s": from_local(until, caller, service.directory),
        }
    )
    groups: dict[str, dict[str, Any]] = {}
    for name in [subject] if subject else _MEASURES:
        view = "obligations" if name == "duties" else name
        query = f"""SELECT label AS "group", {_MEASURES[name]} FROM analytics.{view} AS figures
                    JOIN (SELECT incident, agency, opened_at, {_GROUPS[by]} AS labels
                          FROM accountability.incidents LEFT JOIN analytics.agencies USING (agency)
                    ) AS incidents USING (incident), unnest(labels) AS label
                    WHERE {_COUNTED[name]} AND {conditions} GROUP BY label"""
        for row in await service.slow_database.records(query, values):
            groups.setdefault(row["group"], {}).update(row)
    rows = [TrendRow(**groups[group]) for group in sorted(groups)]
    if format == "csv":
        columns = ["group", *re.findall(r" AS (\w+)", _MEASURES[subject])] if subject else list(TrendRow.model_fields)
        text = as_csv(columns, ([getattr(row, column) for column in columns] for row in rows))
        return Response(text, media_type="text/csv")
    return Trends(rows=rows)
