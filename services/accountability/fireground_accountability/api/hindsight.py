"""Notes, corrections, and the reviews that are owed."""

from datetime import datetime
from typing import Any, Literal

from fastapi import APIRouter, Request, Response

from fireground_chassis.web import intake
from fireground_chassis.web.auth import Reader
from fireground_chassis.web.paging import After, Limit, cursor, place_of
from fireground_contracts import reports
from fireground_contracts.facts import Action
from fireground_contracts.names import Mode
from fireground_contracts.shapes import Shape

from ..service import Accountability
from .recording import recording_of, roles_for

router = APIRouter(prefix="/v1", tags=["analysis"])


class ListedReview(Shape):
    incident: str
    agency: str
    mode: Mode
    required_at: datetime
    reasons: list[str]
    completed_at: datetime | None
    author: str | None
    findings: str | None
    actions: list[Action] | None


class Reviews(Shape):
    reviews: list[ListedReview]
    next: str | None


@router.get("/reviews")
async def list_reviews(
    request: Request,
    caller: Reader,
    status: Literal["required", "completed"] = "required",
    after: After = None,
    limit: Limit = 100,
) -> Reviews:
    """The reviews of incidents that the key's agencies hosted, oldest first."""
    at, name = place_of(after)
    rows = await Accountability.of(request).host.slow_database.records(
        f"""SELECT {", ".join(ListedReview.model_fields)} FROM accountability.reviews
            WHERE (completed_at IS NULL) = %s AND (%s OR agency = ANY(%s::text[]))
            AND (%s OR (required_at, incident || mode) > (%s::timestamptz, %s::text))
            ORDER BY required_at, incident || mode LIMIT {limit + 1}""",
        [status == "required", caller.sees_all, caller.agencies, at is None, at, name],
    )
    page = [ListedReview(**row) for row in rows[:limit]]
    following = cursor(page[-1].required_at, page[-1].incident + page[-1].mode) if rows[limit:] else None
    return Reviews(reviews=page, next=following)


def _add_route(path: str, name: str, report: type[reports.Report], example: dict[str, Any]) -> None:
    async def take(request: Request) -> Response:
        return await intake.take_data(request, await recording_of(request), report)

    body, description = f"{report.__name__}Body", f"The data of `{report.named}`. The board does not change."
    example = {"author": "Chief Alder"} | example
    intake.add_report_route(
        router, f"/incidents/{{incident}}/{path}", take, name, body, example, roles_for(report), description
    )


_add_route("notes", "add_note", reports.AddNote, {"text": "Side C was blocked by a parked van."})
_add_route(
    "corrections",
    "make_correction",
    reports.MakeCorrection,
    {"type": "mayday.acknowledged", "time": "2026-03-14T02:21:04Z", "reason": "From the radio recording."},
)
_add_route(
    "review",
    "complete_review",
    reports.CompleteReview,
    {"findings": "The RIT had no saw.", "actions": [{"text": "Add a saw to each RIT cache.", "due": "2026-05-01"}]},
)
