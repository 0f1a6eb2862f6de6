"""Rosters: today's crews and radios."""

import asyncio
from collections.abc import Iterable
from typing import Annotated

from fastapi import Query, Request

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import allow
from fireground_chassis.http.bodies import file_body, parse_json
from fireground_chassis.http.openapi import FILE, accepts
from fireground_chassis.http.routing import new_router
from fireground_chassis.http.validation import validate
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.problems import Ambiguous, Invalid
from fireground_contracts.subjects import region
from fireground_contracts.subjects.crews import Member
from fireground_contracts.subjects.region import RosteredCrew, RosterSet, roster_stream
from fireground_files.layout import TableOptions
from fireground_files.reading import ChoiceNeeded

from ..context import Context, ContextDep
from .roster_file.crews import read_roster, same_name
from .roster_file.on_duty import DutyOptions
from .roster_models import CrewsToday, CrewToday, FileReading, Roster, RosterOptions, describe_reading

router = new_router(prefix="/v1/agencies/{agency}/roster", tags=["rosters"])
RosterEditor = Annotated[Caller, allow("cad", "command", "dispatcher", "officer", "admin")]
Options = Annotated[RosterOptions, Query()]

_BODY = accepts(CrewsToday, {"crews": [{"unit": "E1", "members": [{"id": 101, "name": "Alder", "radio": 7101}]}]})
_BODY["requestBody"]["content"] |= FILE


@router.get("")
async def get_roster(service: ContextDep, caller: RosterEditor, agency: str) -> Roster:
    caller.require_agency(agency)
    return Roster(crews=_staffed(await service.directory.roster(agency)))


@router.put("", openapi_extra=_BODY)
async def replace_roster(
    request: Request, service: ContextDep, caller: RosterEditor, agency: str, options: Options
) -> Roster:
    """Replaces the whole roster, from JSON or from a CSV or .xlsx file. Incidents keep their crews as they were.

    A file that can be read in several ways is refused as `ambiguous`. The problem's `field` is the query parameter
    that settles it, and its `candidates` are the values to choose from.
    """
    return await _set(request, service, caller, agency, options, replaces_all=True)


@router.patch("", openapi_extra=_BODY)
async def change_roster(
    request: Request, service: ContextDep, caller: RosterEditor, agency: str, options: Options
) -> Roster:
    """Replaces the crews of these units only. A member who is listed here leaves any unit that is not."""
    return await _set(request, service, caller, agency, options, replaces_all=False)


async def _set(
    request: Request, service: Context, caller: Caller, agency: str, options: RosterOptions, replaces_all: bool
) -> Roster:
    caller.require_agency(agency)
    raw = await file_body(request)
    is_json = raw.removeprefix(b"\xef\xbb\xbf").lstrip().startswith((b"{", b"["))
    crews, reading = _from_json(raw, options) if is_json else await asyncio.to_thread(_from_file, raw, options)
    fact = RosterSet(crews=_qualified(crews, agency), replaces_all=replaces_all)

    # This needs no lock. A request that changes nothing takes effect at this read, before any write that races it.
    before = list((await service.directory.roster(agency)).crews.values())
    after = region.Roster()
    after.apply(RosterSet(crews=before, replaces_all=True))
    after.apply(fact)
    changed = _not_blank(after.crews.values()) != _not_blank(before)
    if changed and not options.dry_run:
        await service.write_to_directory(caller.name, lambda: [fact], roster_stream(agency))
        after = await service.directory.roster(agency)
    return Roster(crews=_staffed(after), changed=changed, file=reading)


def _not_blank(crews: Iterable[RosteredCrew]) -> list[RosteredCrew]:
    """Leave out the crews that have neither members nor a kind, since listing one changes nothing."""
    return [crew for crew in crews if crew.members or crew.kind]


def _staffed(roster: region.Roster) -> list[RosteredCrew]:
    return [crew for crew in roster.crews.values() if crew.members]


def _from_json(raw: bytes, options: RosterOptions) -> tuple[list[CrewToday], None]:
    for name in options.model_dump(exclude_defaults=True, exclude={"dry_run"}):
        raise Invalid(f"{name}: applies only to a CSV or .xlsx file, and the body is JSON", field=name)
    return validate(CrewsToday, parse_json(raw)).crews, None


def _from_file(raw: bytes, options: RosterOptions) -> tuple[list[CrewToday], FileReading]:
    table = TableOptions(columns=options.column, sheets=options.sheet, hidden_rows=options.hidden_rows)
    duty = DutyOptions(options.date, options.shift, options.group, options.on_duty, options.at)
    try:
        crews, reading = read_roster(raw, table, duty)
    except ChoiceNeeded as choice:
        raise Ambiguous(str(choice), field=choice.option, candidates=choice.candidates) from None
    except ValueError as error:
        raise Invalid(str(error), field="body") from None
    return crews, describe_reading(reading)


def _qualified(crews: list[CrewToday], agency: str) -> list[RosteredCrew]:
    """Put the agency in front of each name. A member may be on several units, which they cross-staff."""
    listed: dict[str, RosteredCrew] = {}
    names: dict[str, str] = {}
    for crew in crews:
        unit = qualify(crew.unit, agency)
        if unit in listed:
            raise Invalid(f"crews: {unit} is listed twice", field="crews")
        if agency_of(unit) != agency:
            raise Invalid(f"crews: {unit} is not {agency}'s", field="crews")
        members: dict[str, Member] = {}
        for given in crew.members:
            member = Member(id=qualify(given.id, agency), name=given.name, role=given.role, radio=given.radio)
            if member.id in members:
                raise Invalid(f"crews: {member.id} is listed twice on {unit}", field="crews")
            if member.name and not same_name(names.setdefault(member.id, member.name), member.name):
                raise Invalid(f"crews: {member.id} is both {names[member.id]} and {member.name}", field="crews")
            members[member.id] = member
        listed[unit] = RosteredCrew(unit=unit, kind=crew.kind, members=list(members.values()))
    return list(listed.values())
