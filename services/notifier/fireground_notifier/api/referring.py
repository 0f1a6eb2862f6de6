"""An officer refers people, or flags an incident. The answer says nothing of any referral."""

import secrets
from collections.abc import Iterator
from typing import Annotated, Literal

from fastapi import APIRouter, Request, Response
from pydantic import Field

from fireground_chassis.web.auth import Caller, allow
from fireground_chassis.web.bodies import body_as
from fireground_chassis.web.naming import incident_named, no_such_incident
from fireground_chassis.web.openapi import accepts
from fireground_contracts.facts import Pin
from fireground_contracts.names import AsKeyword, Id, IncidentId, Line, agency_of, qualify
from fireground_contracts.shapes import Input

from ..domain.delivery import digest
from ..domain.referral import Priority, Referral
from ..domain.support import Person
from ..service import Notifier

router = APIRouter(prefix="/v1/cisd", tags=["cisd"], default_response_class=Response)
Officer = Annotated[Caller, allow("command", "dispatcher", "cisd")]
Flag = Literal["child_death", "mass_casualties", "member_death", "member_serious_injury", "other"]
_FLAGS: dict[Flag, str] = {
    "child_death": "a child died",
    "mass_casualties": "there were mass casualties",
    "member_death": "a member died",
    "member_serious_injury": "a member was seriously injured",
    "other": "an officer flagged the incident",
}


class ReferredMember(Input):
    id: Id
    name: Line | None = None


class ReferralRequest(Input):
    """There is no field for notes, on purpose."""

    members: Annotated[list[ReferredMember], Field(min_length=1, max_length=200)]
    """Of an agency that the key acts for."""
    incident: IncidentId | None = None
    priority: Annotated[Priority, AsKeyword] = "routine"


class FlagRequest(Input):
    incident: IncidentId
    reason: Annotated[Flag, AsKeyword]
    priority: Annotated[Priority, AsKeyword] = "urgent"


@router.post("/referrals", status_code=204, openapi_extra=accepts(ReferralRequest, {"members": [{"id": 102}]}))
async def refer_members(request: Request, caller: Officer) -> None:
    service, wanted = Notifier.of(request), await body_as(request, ReferralRequest)
    incident, pin = await _visible(service, caller, wanted.incident) if wanted.incident else (None, None)
    named = {one.id if ":" in one.id else qualify(one.id, caller.agency): one.name for one in wanted.members}
    people = [Person(agency=agency_of(one), part="referred", member=one, name=name) for one, name in named.items()]

    def referrals() -> Iterator[Referral]:
        for agency in {person.agency for person in people}:
            caller.require_agency(agency)
            yield service.referrals.new(
                secrets.token_hex(12),
                agency,
                (pin or service.directory.profile_of(agency)).version,
                service.host.clock(),
                origin="referred",
                incident=incident,
                priority=wanted.priority,
                reasons=["an officer referred them"],
                members=[person for person in people if person.agency == agency],
                referred_by=caller.name,
            )

    await service.referrals.open(referrals())


@router.post(
    "/flags", status_code=204, openapi_extra=accepts(FlagRequest, {"incident": "26-1042", "reason": "child_death"})
)
async def flag_incident(request: Request, caller: Officer) -> None:
    """For what no mayday shows. Each agency that was there gets a referral for all its people."""
    service, wanted = Notifier.of(request), await body_as(request, FlagRequest)
    incident, pin = await _visible(service, caller, wanted.incident)
    ((since,),) = await service.database.rows(
        "SELECT coalesce(max(occurred_at), now()) FROM accountability.feed WHERE stream = %s", [incident]
    )
    agencies = {person.agency for person in await service.referrals.people(incident, everyone=True)}
    about = {"origin": "flagged", "incident": incident, "priority": wanted.priority, "referred_by": caller.name}
    await service.referrals.open(
        service.referrals.new(
            digest(incident, agency, "flagged"), agency, pin.version, since, reasons=[_FLAGS[wanted.reason]], **about
        )
        for agency in agencies
    )


async def _visible(service: Notifier, caller: Caller, given: str) -> tuple[str, Pin]:
    name = incident_named(given, caller)
    await service.inbox.pull(name)
    pin, audience = await service.journal.read(name, lambda chain: (chain.state.pin, set(chain.state.audience)))
    if pin is None or caller.among(agency_of(name), audience) is None:
        raise no_such_incident(name)
    return name, pin
