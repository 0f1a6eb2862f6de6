"""Figures over many incidents. They come from the analysts' views, so that the two agree."""

from collections import Counter, defaultdict
from typing import Any, Literal, get_args

from fireground_chassis.http.routing import new_router
from fireground_contracts.models import OutputModel
from fireground_contracts.subjects.tasks import Level, Owner

from ..analysis.scores import DONE, SCORED, Result
from .query import CSV, QueryDep

router = new_router(prefix="/v1/analytics", tags=["analytics"])
_SINCE_ARRIVAL = """CASE width_bucket(seconds_since_arrival / 60, '{5, 10, 15, 20, 30, 60}'::float8[])
    WHEN 0 THEN '0 to 5' WHEN 1 THEN '5 to 10' WHEN 2 THEN '10 to 15' WHEN 3 THEN '15 to 20'
    WHEN 4 THEN '20 to 30' WHEN 5 THEN '30 to 60' WHEN 6 THEN '60 or more' END"""


class MaydayRow(OutputModel):
    group: str | None
    """Null where it is not known, or for the outcome of an open mayday."""
    maydays: int
    acknowledged: int
    median_seconds_to_acknowledge: float | None
    p90_seconds_to_acknowledge: float | None
    with_rit: int
    median_seconds_to_rit: float | None
    p90_seconds_to_rit: float | None
    ended: int
    median_seconds_to_end: float | None
    p90_seconds_to_end: float | None


class ParRow(OutputModel):
    group: str
    pars: int
    completed: int
    all_accounted: int
    median_seconds: float | None
    p90_seconds: float | None


class ComplianceRow(OutputModel):
    task: str
    owner: Owner
    level: Level
    met: int
    late: int
    declined: int
    missed: int
    not_needed: int
    open: int
    late_by_default: int
    """Always zero: a duty is late only against a time that its SOP states."""
    percent_done: float | None
    """Met or late, of those met, late, declined or missed. Null for a `consider`."""
    percent_on_time: float | None
    unrecorded: int
    """Only a tick could show these, and there is none. They count in neither percentage."""


class _Tally(OutputModel):
    task: str
    owner: Owner
    level: Level
    result: Result
    count: int


class MaydayStats(OutputModel):
    rows: list[MaydayRow]


class ParStats(OutputModel):
    rows: list[ParRow]


class ComplianceStats(OutputModel):
    rows: list[ComplianceRow]


@router.get("/maydays", response_model=MaydayStats, responses=CSV)
async def count_maydays(
    query: QueryDep,
    by: Literal["all", "cause", "outcome", "injury", "trigger", "agency", "month", "minutes_since_arrival"] = "all",
) -> Any:
    """Maydays, without duplicates, and their times. Each percentile is of those that have that time."""
    groups = {
        "all": "'all'::text",
        "month": "to_char(declared_local, 'YYYY-MM')",
        "minutes_since_arrival": _SINCE_ARRIVAL,
    }
    times = (
        f"count(seconds_to_{step}), {_median_and_p90(f'seconds_to_{step}')}" for step in ("acknowledge", "rit", "end")
    )
    order = "min(seconds_since_arrival)" if by == "minutes_since_arrival" else "1"
    select, source = f"{groups.get(by, by)}, count(*), {', '.join(times)}", "analytics.maydays WHERE NOT duplicate"
    rows = await query.rows(MaydayRow, select, source, "declared_at", f"GROUP BY 1 ORDER BY {order}")
    return query.answer(MaydayStats, MaydayRow, rows)


@router.get("/pars", response_model=ParStats, responses=CSV)
async def time_pars(query: QueryDep, by: Literal["all", "agency", "month"] = "all") -> Any:
    """How long PARs took. One that another replaced is counted, and not timed."""
    group = {"all": "'all'::text", "month": "to_char(started_local, 'YYYY-MM')"}.get(by, by)
    select = f"{group}, count(*), count(seconds), count(*) FILTER (WHERE all_accounted), {_median_and_p90('seconds')}"
    rows = await query.rows(ParRow, select, "analytics.pars WHERE true", "started_at", "GROUP BY 1 ORDER BY 1")
    return query.answer(ParStats, ParRow, rows)


@router.get("/compliance", response_model=ComplianceStats, responses=CSV)
async def score_tasks(query: QueryDep) -> Any:
    """Each task's results, without the tasks of duplicate maydays."""
    kinds = "task, owner, level, result"
    source = "analytics.obligations WHERE NOT duplicate"
    tallies: defaultdict[tuple[str, Owner, Level], Counter[str]] = defaultdict(Counter)
    # Few groups and no order, so that Postgres counts in one pass and sorts nothing.
    for one in await query.rows(_Tally, f"{kinds}, count(*)", source, "opened_at", f"GROUP BY {kinds}"):
        tallies[one.task, one.owner, one.level][one.result] += one.count
    rows = sorted((_compliance(*task, tally) for task, tally in tallies.items()), key=_shall_first)
    return query.answer(ComplianceStats, ComplianceRow, rows)


def _compliance(task: str, owner: Owner, level: Level, tally: Counter[str]) -> ComplianceRow:
    scored = sum(tally[result] for result in SCORED) if level == "shall" else 0
    return ComplianceRow(
        task=task,
        owner=owner,
        level=level,
        **{name: tally[name] for name in get_args(Result)},
        late_by_default=0,
        percent_done=round(100 * sum(tally[result] for result in DONE) / scored, 1) if scored else None,
        percent_on_time=round(100 * tally["met"] / scored, 1) if scored else None,
    )


def _shall_first(row: ComplianceRow) -> tuple[bool, str, str]:
    return row.level != "shall", row.owner, row.task


def _median_and_p90(column: str) -> str:
    return ", ".join(
        f"round((percentile_cont({at}) WITHIN GROUP (ORDER BY {column}))::numeric, 3)" for at in (0.5, 0.9)
    )
