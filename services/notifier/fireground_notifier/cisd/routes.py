"""Referrals, for the `cisd` role alone. Every look at one is logged before it is answered."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Literal

from fastapi import Query

from fireground_chassis.auth.caller import Caller
from fireground_chassis.http.paging import After, Limit
from fireground_chassis.http.routing import new_router
from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Unknown
from fireground_eventlog.postgres.statements import insert

from ..context import Context, ContextDep
from ..domain.delivery import Status
from ..domain.referral import Referral, ReferralSummary
from ..domain.support import Person
from ..pages.routes import CisdCaller
from .referrals import TABLE

router = new_router(prefix="/v1/cisd", tags=["cisd"])
Action = Literal["listed", "read", "handled", "erased"]


class ReferralList(OutputModel):
    referrals: list[ReferralSummary]
    next: str | None


class CoordinatorPage(OutputModel):
    recipient: str
    status: Status
    reason: str | None
    created_at: datetime
    acknowledged_at: datetime | None


class ReferralDetail(ReferralSummary):
    referred_by: str | None
    people: list[Person]
    """The agency's own people, to whom support is offered. Whether they take it is not recorded."""
    pages: list[CoordinatorPage]


class Read(OutputModel):
    number: int
    referral: str
    agency: str
    action: Action
    key: str
    key_name: str
    at: datetime


class Reads(OutputModel):
    reads: list[Read]
    next: str | None


@router.get("/referrals")
async def list_referrals(
    service: ContextDep,
    caller: CisdCaller,
    status: Literal["open", "handled"] | None = None,
    after: After = None,
    limit: Limit = 100,
) -> ReferralList:
    """Lists referrals, newest first, without their people."""
    last = await _find(service, caller, after) if after else None
    rows = await service.database.records(
        f"""SELECT * FROM {TABLE} WHERE agency = ANY(%s) AND (handled_at IS NULL) = ANY(%s)
            AND coalesce((opened_at, id) < (%s::timestamptz, %s::text), true)
            ORDER BY opened_at DESC, id DESC LIMIT {limit + 1}""",
        [caller.agencies, [status != "handled", status == "open"], last and last.opened_at, after],
    )
    shown = [ReferralSummary(**row) for row in rows[:limit]]
    await _log(service, caller, "listed", shown)
    return ReferralList(referrals=shown, next=shown[-1].id if len(rows) > limit else None)


@router.get("/referrals/{referral}")
async def read_referral(service: ContextDep, caller: CisdCaller, referral: str) -> ReferralDetail:
    found = await _find(service, caller, referral)
    await _log(service, caller, "read", [found])
    people = found.members
    if found.incident and found.origin != "referred":
        people = await service.referrals.people(found.incident, everyone=found.origin == "flagged")
    pages = await service.database.records(
        f"""SELECT {", ".join(CoordinatorPage.model_fields)} FROM notifier.deliveries
            WHERE referral = %s ORDER BY created_at, step""",
        [found.id],
    )
    theirs = [person for person in people if person.agency == found.agency]
    return ReferralDetail(**vars(found), people=theirs, pages=[CoordinatorPage(**page) for page in pages])


@router.post("/referrals/{referral}/handling", status_code=204)
async def mark_referral_handled(service: ContextDep, caller: CisdCaller, referral: str) -> None:
    """Records that support has been offered, which stops the reminders."""
    found = await _find(service, caller, referral)
    await _log(service, caller, "handled", [found])
    await service.referrals.handle(found)


@router.delete("/referrals/{referral}", status_code=204)
async def erase_referral(service: ContextDep, caller: CisdCaller, referral: str) -> None:
    """Erases a referral and its pages. The log of reads keeps its id, and nothing else of it."""
    found = await _find(service, caller, referral)
    await _log(service, caller, "erased", [found])
    await service.referrals.erase(found)


@router.get("/reads")
async def list_referral_reads(
    service: ContextDep,
    caller: CisdCaller,
    referral: str | None = None,
    after: Annotated[int | None, Query(ge=1, le=2**53, description="The `next` of the page before.")] = None,
    limit: Limit = 100,
) -> Reads:
    """Lists who has looked at the agency's referrals, newest first."""
    rows = await service.database.records(
        f"""SELECT * FROM notifier.referral_reads WHERE agency = ANY(%s)
            AND coalesce(referral = %s, true) AND coalesce(number < %s, true) ORDER BY number DESC LIMIT {limit + 1}""",
        [caller.agencies, referral, after],
    )
    shown = [Read(**row) for row in rows[:limit]]
    return Reads(reads=shown, next=str(shown[-1].number) if len(rows) > limit else None)


async def _find(service: Context, caller: Caller, wanted: str) -> Referral:
    query = f"SELECT * FROM {TABLE} WHERE id = %s AND agency = ANY(%s)"
    if not (rows := await service.database.records(query, [wanted, caller.agencies])):
        raise Unknown(f"there is no referral {wanted[:80]}")
    return Referral(**rows[0])


async def _log(service: Context, caller: Caller, action: Action, referrals: Sequence[ReferralSummary]) -> None:
    by = {"action": action, "key": caller.key.id, "key_name": caller.name}
    if rows := [by | {"referral": one.id, "agency": one.agency} for one in referrals]:
        await service.database.rows(*insert("notifier.referral_reads", rows))
