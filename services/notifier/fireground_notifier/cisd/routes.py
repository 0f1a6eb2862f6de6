"""Referrals, for the `cisd` role alone. Every look at one is logged before it is answered."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Literal

from fastapi import Query

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import Admin
from fireground_chassis.http.paging import After, Limit
from fireground_chassis.http.routing import new_router
from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Unknown
from fireground_eventlog.postgres.statements import insert, where

from ..context import Context, ContextDep
from ..domain.delivery import Status
from ..domain.referral import Referral, ReferralSummary
from ..domain.support import Person
from ..pages.routes import CisdCaller
from .readers import ReferralReader, holder_of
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


class SupportOffer(OutputModel):
    person: str
    """An id that stands for the person within this referral."""
    offered_at: datetime | None
    """When they were marked as having been offered support."""


class ReferralDetail(ReferralSummary):
    referred_by: str | None
    people: list[Person]
    """The agency's own people, to whom support is offered. Whether they take it is not recorded."""
    offers: list[SupportOffer]
    """One for each of `people`, in the same order."""
    pages: list[CoordinatorPage]


class Read(OutputModel):
    number: int
    referral: str
    agency: str
    action: Action
    key: str
    key_name: str
    key_issued_by: str | None
    """Who gave the reader access. Two keys can have the same name."""
    at: datetime


class Reads(OutputModel):
    reads: list[Read]
    next: str | None


class ReferralReaders(OutputModel):
    readers: list[ReferralReader]


class CisdCoverage(OutputModel):
    agencies_without_coordinator: list[str]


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
    conditions, values = where(
        {
            "agency = ANY(%s)": caller.agencies,
            "(handled_at IS NULL) = %s": status and status == "open",
            "(opened_at, id) < (%s, %s)": last and (last.opened_at, last.id),
        }
    )
    rows = await service.database.records(
        f"SELECT * FROM {TABLE} WHERE {conditions} ORDER BY opened_at DESC, id DESC LIMIT {limit + 1}", values
    )
    shown = [ReferralSummary(**row) for row in rows[:limit]]
    await _log_access(service, caller, "listed", shown)
    return ReferralList(referrals=shown, next=shown[-1].id if len(rows) > limit else None)


@router.get("/referrals/{referral}")
async def read_referral(service: ContextDep, caller: CisdCaller, referral: str) -> ReferralDetail:
    found = await _find(service, caller, referral)
    await _log_access(service, caller, "read", [found])
    people = await _people(service, found)
    pages = await service.database.records(
        f"""SELECT {", ".join(CoordinatorPage.model_fields)} FROM notifier.deliveries
            WHERE referral = %s ORDER BY created_at, step""",
        [found.id],
    )
    return ReferralDetail(
        **vars(found),
        people=people,
        offers=await _offers(service, found, people),
        pages=[CoordinatorPage(**page) for page in pages],
    )


@router.put("/referrals/{referral}/offers/{person}", status_code=204)
async def mark_support_offered(service: ContextDep, caller: CisdCaller, referral: str, person: str) -> None:
    """Records that one person has been offered support. `person` is from the referral's `offers`."""
    await _set_offer(service, caller, referral, person, True)


@router.delete("/referrals/{referral}/offers/{person}", status_code=204)
async def unmark_support_offered(service: ContextDep, caller: CisdCaller, referral: str, person: str) -> None:
    await _set_offer(service, caller, referral, person, False)


@router.post("/referrals/{referral}/handling", status_code=204)
async def mark_referral_handled(service: ContextDep, caller: CisdCaller, referral: str) -> None:
    """Records that support has been offered, which stops the reminders."""
    found = await _find(service, caller, referral)
    await _log_access(service, caller, "handled", [found])
    await service.referrals.handle(found)


@router.delete("/referrals/{referral}", status_code=204)
async def erase_referral(service: ContextDep, caller: CisdCaller, referral: str) -> None:
    """Erases a referral and its pages. The log of reads keeps its id, and nothing else of it."""
    found = await _find(service, caller, referral)
    await _log_access(service, caller, "erased", [found])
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
    conditions, values = where(
        {"reads.agency = ANY(%s)": caller.agencies, "referral = %s": referral, "number < %s": after}
    )
    rows = await service.database.records(
        f"""SELECT reads.*, issued_by AS key_issued_by FROM notifier.referral_reads AS reads
            LEFT JOIN notifier.referral_readers AS readers ON (readers.agency, holder) = (reads.agency, key)
            WHERE {conditions} ORDER BY number DESC LIMIT {limit + 1}""",
        values,
    )
    shown = [Read(**row) for row in rows[:limit]]
    return Reads(reads=shown, next=str(shown[-1].number) if len(rows) > limit else None)


@router.get("/readers")
async def list_referral_readers(service: ContextDep, caller: CisdCaller) -> ReferralReaders:
    """Lists everyone who has been given access to the agency's referrals, newest first, even if it has since ended."""
    await service.readers.register(caller.key)
    return ReferralReaders(readers=await service.readers.listed(caller.agencies))


@router.get("/coverage")
async def get_cisd_coverage(service: ContextDep, caller: Admin) -> CisdCoverage:
    """Tells an admin which agencies have nobody to page about a referral. It says nothing of any referral."""
    covered = {one.agency for one in await service.book.listed("coordinator", caller.agencies)}
    return CisdCoverage(agencies_without_coordinator=[one for one in caller.agencies if one not in covered])


async def _people(service: Context, referral: Referral) -> list[Person]:
    people = referral.members
    if referral.incident and referral.origin != "referred":
        people = await service.referrals.people(referral.incident, everyone=referral.origin == "flagged")
    return [person for person in people if person.agency == referral.agency]


async def _offers(service: Context, referral: Referral, people: Sequence[Person]) -> list[SupportOffer]:
    offered_at = await service.referrals.offers(referral)
    ids = [
        await service.referrals.digest(referral.id, one.member or one.name or one.unit or one.part) for one in people
    ]
    return [SupportOffer(person=one, offered_at=offered_at.get(one)) for one in ids]


async def _set_offer(service: Context, caller: Caller, referral: str, person: str, is_offered: bool) -> None:
    found = await _find(service, caller, referral)
    await _log_access(service, caller, "read", [found])
    if person not in {offer.person for offer in await _offers(service, found, await _people(service, found))}:
        raise Unknown(f"this referral has no person {person[:80]}")
    await service.referrals.set_offer(found, person, is_offered)


async def _find(service: Context, caller: Caller, wanted: str) -> Referral:
    query = f"SELECT * FROM {TABLE} WHERE id = %s AND agency = ANY(%s)"
    if not (rows := await service.database.records(query, [wanted, caller.agencies])):
        raise Unknown(f"there is no referral {wanted[:80]}")
    return Referral(**rows[0])


async def _log_access(service: Context, caller: Caller, action: Action, referrals: Sequence[ReferralSummary]) -> None:
    await service.readers.register(caller.key)
    by = {"action": action, "key": holder_of(caller.key), "key_name": caller.key.name}
    if rows := [by | {"referral": one.id, "agency": one.agency} for one in referrals]:
        await service.database.rows(*insert("notifier.referral_reads", rows))
