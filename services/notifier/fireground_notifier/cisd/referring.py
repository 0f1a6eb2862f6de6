"""An officer refers people, or flags an incident. The answer says nothing of any referral."""

import secrets
from collections.abc import Iterator
from typing import Annotated, Literal

from fastapi import Body, Response
from pydantic import Field

from fireground_chassis.auth.caller import Caller, no_such_incident
from fireground_chassis.auth.dependencies import allow
from fireground_chassis.http.routing import new_router
from fireground_contracts.facts import Mode
from fireground_contracts.fields import AsKeyword, Id, Line
from fireground_contracts.models import InputModel
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.problems import Invalid
from fireground_contracts.subjects.incidents import Pin

from ..context import Context, ContextDep
from ..domain.referral import Priority, Referral
from ..domain.support import Person

router = new_router(prefix="/v1/cisd", tags=["cisd"], default_response_class=Response)
Officer = Annotated[Caller, allow("command", "dispatcher", "cisd")]
Flag = Literal["child_death", "mass_casualties", "member_death", "member_serious_injury", "other"]
_FLAGS: dict[Flag, str] = {
    "child_death": "a child died",
    "mass_casualties": "there were mass casualties",
    "member_death": "a member died",
    "member_serious_injury": "a member was seriously injured",
    "other": "an officer flagged the incident",
}


class ReferredMember(InputModel):
    id: Id
    name: Line | None = None


class ReferralRequest(InputModel):
    """There is no field for notes, on purpose."""

    members: Annotated[list[ReferredMember], Field(min_length=1, max_length=200)]
    """The members, who must be of an agency that the key acts for."""
    incident: Id | None = None
    priority: Annotated[Priority, AsKeyword] = "routine"


class FlagRequest(InputModel):
    incident: Id
    reason: Annotated[Flag, AsKeyword]
    priority: Annotated[Priority, AsKeyword] = "urgent"


@router.post("/referrals", status_code=204)
async def refer_members(
    service: ContextDep,
    caller: Officer,
    wanted: Annotated[ReferralRequest, Body(examples=[{"members": [{"id": 102}]}])],
) -> None:
    incident, pin, _ = await _find_incident(service, caller, wanted.incident) if wanted.incident else (None, None, None)
    named = {one.id if ":" in one.id else qualify(one.id, caller.agency): one.name for one in wanted.members}
    people = [Person(agency=agency_of(one), part="referred", member=one, name=name) for one, name in named.items()]

    def referrals() -> Iterator[Referral]:
        for agency in {person.agency for person in people}:
            caller.require_agency(agency)
            yield service.referrals.new(
                secrets.token_hex(12),
                agency,
                (pin or service.directory.profile_of(agency)).version,
                service.clock(),
                origin="referred",
                incident=incident,
                priority=wanted.priority,
                reasons=["an officer referred them"],
                members=[person for person in people if person.agency == agency],
                referred_by=caller.name,
            )

    await service.referrals.open(referrals())


@router.post("/flags", status_code=204)
async def flag_incident(
    service: ContextDep,
    caller: Officer,
    wanted: Annotated[FlagRequest, Body(examples=[{"incident": "26-1042", "reason": "child_death"}])],
) -> None:
    """Flags an incident that was hard for a reason other than a mayday. Each agency there gets a referral.

    A drill cannot be flagged.
    """
    incident, pin, mode = await _find_incident(service, caller, wanted.incident)
    if mode == "drill":
        raise Invalid(
            f"incident: {incident} is a drill, so nobody was referred; if someone needs support, refer them by name",
            field="incident",
        )
    ((since,),) = await service.database.rows(
        "SELECT coalesce(max(occurred_at), now()) FROM accountability.feed WHERE stream = %s", [incident]
    )
    agencies = {person.agency for person in await service.referrals.people(incident, everyone=True)}
    about = {"origin": "flagged", "incident": incident, "priority": wanted.priority, "referred_by": caller.name}
    ids = {agency: await service.referrals.id_for(incident, agency, "flagged") for agency in agencies}
    await service.referrals.open(
        service.referrals.new(ids[agency], agency, pin.version, since, reasons=[_FLAGS[wanted.reason]], **about)
        for agency in agencies
    )


async def _find_incident(service: Context, caller: Caller, given: str) -> tuple[str, Pin, Mode]:
    name = caller.incident_named(given)
    await service.inbox.pull(name)
    pin, audience, mode = await service.journal.read(
        name, lambda stream: (stream.state.pin, set(stream.state.audience), stream.state.mode)
    )
    if pin is None or caller.agency_for(agency_of(name), audience) is None:
        raise no_such_incident(name)
    return name, pin, mode
