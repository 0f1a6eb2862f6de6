"""Notes, corrections, and the reviews that are owed."""

from datetime import datetime
from typing import Any, Literal

from fireground_chassis.auth.dependencies import Reader
from fireground_chassis.http.paging import After, Limit, make_cursor, read_cursor
from fireground_chassis.http.routing import new_router
from fireground_chassis.intake.routes import add_data_route
from fireground_contracts.facts import Mode
from fireground_contracts.models import OutputModel
from fireground_contracts.reports import Report
from fireground_contracts.subjects.review import Action, AddNote, CompleteReview, MakeCorrection, SettleTask
from fireground_eventlog.postgres.statements import where

from ..context import ContextDep
from ..reports.routes import submit

router = new_router(prefix="/v1", tags=["analysis"])


class ListedReview(OutputModel):
    incident: str
    agency: str
    mode: Mode
    required_at: datetime
    reasons: list[str]
    completed_at: datetime | None
    author: str | None
    findings: str | None
    actions: list[Action] | None


class Reviews(OutputModel):
    reviews: list[ListedReview]
    next: str | None


@router.get("/reviews")
async def list_reviews(
    service: ContextDep,
    caller: Reader,
    status: Literal["required", "completed"] = "required",
    after: After = None,
    limit: Limit = 100,
) -> Reviews:
    """Lists the reviews of the incidents that the key's agencies hosted, oldest first."""
    conditions, values = where(
        {
            "(completed_at IS NULL) = %s": status == "required",
            "agency = ANY(%s::text[])": caller.scope,
            "(required_at, incident || mode) > (%s, %s)": read_cursor(after),
        }
    )
    rows = await service.slow_database.records(
        f"""SELECT {", ".join(ListedReview.model_fields)} FROM accountability.reviews WHERE {conditions}
            ORDER BY required_at, incident || mode LIMIT {limit + 1}""",
        values,
    )
    page = [ListedReview(**row) for row in rows[:limit]]
    following = make_cursor(page[-1].required_at, page[-1].incident + page[-1].mode) if rows[limit:] else None
    return Reviews(reviews=page, next=following)


def _add_route(path: str, name: str, report: type[Report], example: dict[str, Any]) -> None:
    description = f"Takes the data of `{report.event_type}`. The board does not change."
    example = {"author": "Chief Alder"} | example
    add_data_route(router, submit, f"/incidents/{{incident}}/{path}", name, report, example, description)


_add_route("notes", "add_note", AddNote, {"text": "Side C was blocked by a parked van."})
_add_route(
    "corrections",
    "make_correction",
    MakeCorrection,
    {"type": "mayday.acknowledged", "time": "2026-03-14T02:21:04Z", "reason": "From the radio recording."},
)
_add_route(
    "review",
    "complete_review",
    CompleteReview,
    {"findings": "The RIT had no saw.", "actions": [{"text": "Add a saw to each RIT cache.", "due": "2026-05-01"}]},
)
_add_route(
    "settlements",
    "settle_task",
    SettleTask,
    {"owner": "command", "number": 3, "result": "done", "time": "2026-03-14T02:21:20Z", "source": "Radio recording"},
)
