"""Dispatch's routes."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime

from fastapi import APIRouter, Request, Response

from fireground_chassis import intake, placing
from fireground_chassis.auth import ROLES, Caller, admit, authenticate
from fireground_chassis.intake import Outcome
from fireground_chassis.turn import Turn
from fireground_contracts import reports
from fireground_contracts.chain import Chain
from fireground_contracts.events import ACCOUNTABILITY
from fireground_contracts.facts import Fact
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.problems import Refusal, Unavailable
from fireground_contracts.reading import Submission
from fireground_contracts.region import Roster

from .domain.decider import decide
from .domain.desk import Desk
from .service import Dispatch

router = APIRouter(prefix="/v1/dispatch", tags=["dispatch"])
DESK_ROLES = ("cad", "dispatcher")


async def send_dispatch_reports(request: Request) -> Response:
    service, caller = Dispatch.of(request), await authenticate(request)
    readings, is_list = await intake.read_reports(request)
    if not any(isinstance(one, Submission) and isinstance(one.report, reports.ONLY_FOR_DISPATCH) for one in readings):
        admit(request, caller)
    name, unknown = placing.incident_if_named(request.path_params["incident"], caller)
    outcomes = await _record(service, caller, name, readings) if name else None
    if outcomes is None:
        outcomes = [
            await _place(service, caller, one)
            if isinstance(one, Submission) and isinstance(one.report, reports.PressButton) and one.never_refused
            else _refusal(caller, one) or unknown
            for one in readings
        ]
    return await intake.answer(service, outcomes, is_list)


async def press_button(request: Request) -> Response:
    service, caller = Dispatch.of(request), await authenticate(request)
    submission = await intake.read_data(request, reports.PressButton)
    return await intake.answer(service, [await _place(service, caller, submission)])


def _refusal(caller: Caller, reading: Submission | Refusal) -> Refusal | None:
    if isinstance(reading, Refusal):
        return reading
    is_press = isinstance(reading.report, reports.PressButton)
    return None if is_press else caller.lacking(DESK_ROLES, reading.report.named)


async def _record(
    service: Dispatch, caller: Caller, name: str, readings: Sequence[Submission | Refusal], may_open: bool = False
) -> list[Outcome] | None:
    """None if there is no such incident that the key may see."""
    await service.inbox.pull(name)
    presses = any(isinstance(one, Submission) and isinstance(one.report, reports.PressButton) for one in readings)
    agencies = [agency_of(name)] if caller.acts_for(agency_of(name)) else caller.agencies
    rosters = {agency: await service.directory.roster(agency) for agency in agencies if presses}

    def work(chain: Chain[Desk], turn: Turn) -> list[Outcome] | None:
        desk, directory = chain.state, service.directory
        agency = caller.among(desk.host, desk.guests)
        if agency is None or not (desk.pin or may_open):
            return None

        def decided(report: reports.Report, at: datetime) -> Iterable[Fact]:
            return decide(desk, report, agency, rosters.get(agency) or Roster(), directory.profile_of(desk.host))

        zone = directory.timezone_of(agency)
        return [
            one
            if isinstance(one, Refusal)
            else _refusal(caller, one) or intake.record(chain, turn, one, caller, agency, zone, decided)
            for one in readings
        ]

    return await service.journal.write(name, work, len(readings), urgent=presses)


async def _place(service: Dispatch, caller: Caller, submission: Submission) -> Outcome:
    press = submission.report
    assert isinstance(press, reports.PressButton)
    # One at a time, so that a radio that signals twice opens one incident.
    async with service.placing:
        clues, holder = await _clues(service, caller, press)
        name = await placing.recorded_in(service, caller, submission) or await _find(service, caller, clues)
        outcomes = await _record(service, caller, name, [submission]) if name else None
        if outcomes is None:
            name = placing.new_incident(caller, submission, "BUTTON", press.member, press.unit, holder)
            outcomes = await _record(service, caller, name, [submission], may_open=True)
    assert outcomes
    return outcomes[0]


async def _clues(service: Dispatch, caller: Caller, press: reports.PressButton) -> tuple[list[str], str | None]:
    """What to look for, best first, and who has the radio by the rosters."""
    clues = [f"member {qualify(press.member, agency)}" for agency in caller.agencies if press.member]
    clues += [f"radio {press.radio}"] if press.radio else []
    clues += [f"unit {qualify(press.unit, agency)}" for agency in caller.agencies if press.unit]
    listed = []
    for agency in caller.agencies:
        roster = await service.directory.roster(agency)
        listed += roster.carrying(press.radio, press.member and qualify(press.member, agency))
    if len(listed) != 1:
        return clues, None
    ((unit, member),) = listed
    return [*clues, f"member {member.id}", f"unit {unit}"], member.id


async def _find(service: Dispatch, caller: Caller, clues: list[str]) -> str | None:
    # A check-in that accountability has answered counts, however far behind dispatch is.
    with suppress(Unavailable):
        await service.inbox.pull_mentioning(ACCOUNTABILITY, [clue.partition(" ")[2] for clue in clues])
    found = await service.database.rows(
        """SELECT incident FROM dispatch.incidents, unnest(%s::text[]) WITH ORDINALITY AS clues (clue, worth)
           WHERE present IS NOT NULL AND present ? clue AND mode = 'live' AND (%s OR agencies && %s::text[])
           ORDER BY present->clue, worth, opened_at DESC LIMIT 1""",
        [clues, caller.sees_all, caller.agencies],
    )
    return found[0][0] if found else None


intake.add_report_route(
    router,
    "/incidents/{incident}/events",
    send_dispatch_reports,
    "send_dispatch_reports",
    "DispatchReports",
    {"type": "contact.attempted", "data": {"target": "unit", "reached": True, "result": "accidental"}},
    ROLES,
    "One of dispatch's reports, or a list. Any key can press a button; the rest need `cad` or `dispatcher`.",
)
intake.add_report_route(
    router,
    "/emergency-buttons",
    press_button,
    "press_button",
    "PressButtonBody",
    {"radio": 7102, "channel": "TAC1"},
    ROLES,
    "Finds the live incident from the radio, the member or the unit, or opens one. Never refused.",
)
