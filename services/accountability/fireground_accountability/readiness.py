"""Each company's readiness for a mayday: today's check of SCBA and radios, and the last mayday that it drilled."""

from datetime import date, datetime
from typing import Annotated

from fastapi import Body
from pydantic import Field

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import allow
from fireground_chassis.http.routing import new_router
from fireground_contracts.events import parse_event
from fireground_contracts.fields import Id, Line
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.names import qualify, suggestion
from fireground_contracts.problems import Invalid
from fireground_contracts.subjects.crews import Member
from fireground_contracts.subjects.readiness import Condition, CrewChecked, MemberCheck

from .analysis.scores import DONE, SCORED
from .context import Context, ContextDep

router = new_router(prefix="/v1/agencies/{agency}/readiness", tags=["readiness"])
Checker = Annotated[Caller, allow("officer", "command", "admin")]
Overseer = Annotated[Caller, allow("officer", "command", "trainer", "admin")]
_EXAMPLE = {"unit": "E1", "members": [{"id": 101, "scba": "ok", "radio": "ok"}]}
_LAST_CHECKS = """
    SELECT body FROM unnest(%s::text[]) AS streams (name), LATERAL (
        SELECT body FROM accountability.journal WHERE stream = name ORDER BY version DESC LIMIT 1
    ) AS latest"""
_LAST_DRILLS = f"""
    WITH drills AS (
        SELECT DISTINCT ON (company) company, incident, mayday, declared_at, seconds_to_acknowledge, seconds_to_rit
        FROM accountability.maydays JOIN accountability.incidents USING (incident), unnest(units) AS company
        WHERE maydays.mode = 'drill' AND outcome IS DISTINCT FROM 'duplicate'
            AND %(agency)s = ANY(agencies) AND company = ANY(%(units)s)
        ORDER BY company, opened_at DESC, declared_at
    )
    SELECT * FROM drills, LATERAL (
        SELECT count(*) FILTER (WHERE result IN {DONE}) AS duties_done, count(*) AS duties_scored
        FROM accountability.obligations
        WHERE incident = drills.incident AND mode = 'drill' AND level = 'shall'
            AND result IN {SCORED}
    ) AS scores"""


class CheckedMember(InputModel):
    id: Id
    scba: Condition | None = None
    """Leave it out if it was not checked."""
    radio: Condition | None = None
    is_floating: bool = False
    is_briefed: bool = False


class CrewCheckRequest(InputModel):
    unit: Id
    members: Annotated[list[CheckedMember], Field(min_length=1, max_length=200)]
    note: Line | None = None


class CrewCheck(OutputModel):
    at: datetime
    by: str
    is_today: bool
    members: list[MemberCheck]
    note: str | None


class LastDrill(OutputModel):
    incident: str
    declared_at: datetime
    """This and the two times are those of the drill's first mayday."""
    seconds_to_acknowledge: float | None
    seconds_to_rit: float | None
    duties_done: int
    duties_scored: int


class CompanyReadiness(OutputModel):
    unit: str
    members: list[Member]
    last_check: CrewCheck | None
    concerns: list[str]
    """What keeps the company from being ready today. It is empty only if everything has been checked and works."""
    last_drill: LastDrill | None
    """The latest drill with a mayday at which the company checked in."""


class Readiness(OutputModel):
    today: date
    """The date in the agency's time zone."""
    companies: list[CompanyReadiness]


@router.get("")
async def get_readiness(service: ContextDep, caller: Overseer, agency: str) -> Readiness:
    """Lists each company on the roster, with its last check and its last drill."""
    caller.require_agency(agency)
    today = service.clock().astimezone(service.directory.timezone_of(agency)).date()
    crews = await _crews(service, agency)
    checks = await _last_checks(service, agency, list(crews), today)
    rows = await service.slow_database.records(_LAST_DRILLS, {"agency": agency, "units": list(crews)})
    drills = {row["company"]: LastDrill(**row) for row in rows}
    companies = [
        CompanyReadiness(
            unit=unit,
            members=members,
            last_check=checks.get(unit),
            concerns=_concerns(members, checks.get(unit)),
            last_drill=drills.get(unit),
        )
        for unit, members in crews.items()
    ]
    return Readiness(today=today, companies=companies)


@router.post("/checks", status_code=204)
async def check_crew(
    service: ContextDep, caller: Checker, agency: str, given: Annotated[CrewCheckRequest, Body(examples=[_EXAMPLE])]
) -> None:
    """Records a company's check. It takes the place of the company's earlier one, which stays in the journal."""
    caller.require_agency(agency)
    unit, crews = qualify(given.unit, agency), await _crews(service, agency)
    if unit not in crews:
        raise Invalid(f"unit: {unit} is not on the roster{suggestion(unit, crews)}", field="unit")
    members = [MemberCheck(**vars(one) | {"id": qualify(one.id, agency)}) for one in given.members]
    waiting = {member.id for member in crews[unit]}
    for member in members:
        if member.id not in waiting:
            raise Invalid(f"members: {member.id} is listed twice, or is not on {unit}'s roster", field="members")
        waiting.remove(member.id)
    fact = CrewChecked(unit=unit, members=members, note=given.note)
    await service.write_to_directory(caller.name, lambda: [fact], _stream_of(unit))


def _stream_of(unit: str) -> str:
    return f"@checks:{unit}"


async def _crews(service: Context, agency: str) -> dict[str, list[Member]]:
    roster = await service.directory.roster(agency)
    return {crew.unit: crew.members for crew in roster.crews.values() if crew.members}


async def _last_checks(service: Context, agency: str, units: list[str], today: date) -> dict[str, CrewCheck]:
    zone, checks = service.directory.timezone_of(agency), {}
    for (body,) in await service.slow_database.rows(_LAST_CHECKS, [[_stream_of(unit) for unit in units]]):
        event = parse_event(body.encode())
        if isinstance(fact := event.fact, CrewChecked):
            is_today = event.occurred_at.astimezone(zone).date() == today
            checks[fact.unit] = CrewCheck(
                at=event.occurred_at, by=event.actor, is_today=is_today, members=fact.members, note=fact.note
            )
    return checks


def _concerns(members: list[Member], check: CrewCheck | None) -> list[str]:
    if check is None or not check.is_today:
        return ["Not checked today"]
    checked, concerns = {one.id: one for one in check.members}, []
    for member in members:
        found, name = checked.get(member.id, MemberCheck(id=member.id)), member.name or member.id
        for item, condition in (("SCBA", found.scba), ("radio", found.radio)):
            if condition != "ok":
                concerns.append(f"{name}: {item} {'has a fault' if condition else 'not checked'}")
        if found.is_floating and not found.is_briefed:
            concerns.append(f"{name}: floating, and not yet briefed")
    return concerns
