"""Following up the actions that completed reviews call for."""

from datetime import datetime
from typing import Annotated, Literal

from fastapi import Body

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import Reader, allow
from fireground_chassis.http.routing import new_router
from fireground_contracts.events import parse_event
from fireground_contracts.fields import Line, Prose
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.problems import Unknown
from fireground_contracts.subjects.actions import ActionFollowedUp
from fireground_contracts.subjects.review import Action, CompleteReview
from fireground_eventlog.postgres.statements import where

from ..context import Context, ContextDep

router = new_router(prefix="/v1", tags=["analysis"])
Reviewer = Annotated[Caller, allow(*CompleteReview.roles)]
_STREAM = "@actions:"


class FollowUpRequest(InputModel):
    text: Prose
    """The action's text, exactly as the review gives it."""
    is_done: bool = True
    note: Line | None = None


class FollowUp(OutputModel):
    is_done: bool
    note: str | None
    by: str
    at: datetime


class FollowedAction(Action):
    incident: str
    follow_up: FollowUp | None
    """The latest word on the action."""


class FollowedActions(OutputModel):
    actions: list[FollowedAction]


@router.get("/review-actions")
async def list_review_actions(
    service: ContextDep, caller: Reader, status: Literal["open", "done"] = "open"
) -> FollowedActions:
    """Lists the actions of the reviews of the key's agencies. Those that are due soonest come first."""
    actions = await _actions(service, caller)
    return FollowedActions(
        actions=[one for one in actions if bool(one.follow_up and one.follow_up.is_done) == (status == "done")]
    )


@router.post("/incidents/{incident}/review/follow-ups", status_code=204)
async def follow_up_action(
    service: ContextDep,
    caller: Reviewer,
    incident: str,
    given: Annotated[FollowUpRequest, Body(examples=[{"text": "Add a saw to each RIT cache."}])],
) -> None:
    """Marks one of a review's actions as done, or as open again. Only the incident's host can."""
    name = caller.incident_named(incident)
    if given.text not in {action.text for action in await _actions(service, caller, name)}:
        raise Unknown(f"this key sees no review of {name} with that action")
    await service.write_to_directory(caller.name, lambda: [ActionFollowedUp(**vars(given))], _STREAM + name)


async def _actions(service: Context, caller: Caller, incident: str | None = None) -> list[FollowedAction]:
    conditions, values = where({"agency = ANY(%s::text[])": caller.scope, "incident = %s": incident})
    rows = await service.slow_database.rows(
        f"""SELECT incident, action, ARRAY(
                SELECT body FROM accountability.journal WHERE stream = '{_STREAM}' || incident ORDER BY version DESC
            )
            FROM accountability.reviews, json_array_elements(actions) AS action
            WHERE {conditions} ORDER BY action ->> 'due', completed_at""",
        values,
    )
    return [
        FollowedAction(**action, incident=name, follow_up=_latest(action["text"], bodies))
        for name, action, bodies in rows
    ]


def _latest(text: str, newest_first: list[str]) -> FollowUp | None:
    for event in (parse_event(body.encode()) for body in newest_first):
        if isinstance(fact := event.fact, ActionFollowedUp) and fact.text == text:
            return FollowUp(is_done=fact.is_done, note=fact.note, by=event.actor, at=event.occurred_at)
    return None
