"""Record reports: check each one's role, find a mayday its incident, and hand them to the journal."""

import asyncio
from collections.abc import Iterable, Sequence
from datetime import datetime

from fastapi import Request

from fireground_chassis import intake, placing
from fireground_chassis.auth import ROLES, Caller, admit
from fireground_chassis.intake import Outcome
from fireground_chassis.turn import Turn
from fireground_contracts import reports
from fireground_contracts.chain import Chain
from fireground_contracts.facts import Fact
from fireground_contracts.names import agency_of, bare, qualify
from fireground_contracts.problems import Refusal, Unknown
from fireground_contracts.reading import Submission
from fireground_contracts.region import Roster

from ..domain.decider import decide
from ..domain.incident import Incident, Origin
from ..domain.rescue import NoChannelYet
from ..projections.incidents import PRESENT
from ..service import Accountability

Reading = Submission | Refusal
_DISPATCHERS_TOO = (
    reports.OpenIncident,
    reports.ShareIncident,
    reports.UnitWithCrew,
    reports.CheckOut,
    reports.UpdateMayday,
    reports.ReportMissing,
    reports.DeclarePriorityTraffic,
)
CHANNEL_WAITS = (0.02, 0.05, 0.1, 0.3, 0.5, 0.5)


def roles_for(report: type[reports.Report]) -> tuple[str, ...]:
    if issubclass(report, reports.DeclareMayday):
        return ROLES
    if issubclass(report, reports.Hindsight):
        return ("cad", "command", "analyst")
    return ("cad", "command", "dispatcher") if issubclass(report, _DISPATCHERS_TOO) else ("cad", "command")


async def record(request: Request, caller: Caller, incident: str | None, readings: Sequence[Reading]) -> list[Outcome]:
    """With no `incident`, a mayday's is looked for."""
    service = Accountability.of(request)
    is_urgent = any(isinstance(one, Submission) and one.report.named.startswith("mayday.") for one in readings)
    if not is_urgent:
        admit(request, caller)
    name, unknown = placing.incident_if_named(incident, caller)
    outcomes: list[Outcome | None] = [_forbidden(caller, reading) for reading in readings]
    allowed = [(n, one) for n, one in enumerate(readings) if isinstance(one, Submission) and outcomes[n] is None]
    submissions = [submission for _, submission in allowed]
    recorded = await _record_in(service, caller, name, submissions, is_urgent) if name and allowed else None
    for index, (place, submission) in enumerate(allowed):
        outcome = recorded[index] if recorded else unknown
        if recorded is None and submission.never_refused:
            outcome = await _place(service, caller, submission, search=incident is None)
        outcomes[place] = outcome
    return [outcome for outcome in outcomes if outcome is not None]


def _forbidden(caller: Caller, reading: Reading) -> Refusal | None:
    if isinstance(reading, Refusal):
        return reading
    return None if reading.never_refused else caller.lacking(roles_for(type(reading.report)), reading.report.named)


async def _record_in(
    service: Accountability, caller: Caller, name: str, submissions: list[Submission], is_urgent: bool
) -> list[Outcome] | None:
    """None if the key may not see the incident."""
    rosters = await _rosters(service, caller, name, submissions)

    def work(chain: Chain[Incident], turn: Turn) -> list[Outcome] | None:
        incident, directory = chain.state, service.directory
        agency = caller.among(incident.host, incident.guests)
        if agency is None or (incident.pin is None and agency not in (caller.agencies or [placing.NO_AGENCY])):
            return None
        pin, zone = incident.pin or directory.profile_of(incident.host), directory.timezone_of(agency)

        def decided(report: reports.Report, at: datetime) -> Iterable[Fact]:
            if isinstance(report, reports.ShareIncident) and report.agency not in directory.agencies:
                raise Unknown(f"there is no agency {report.agency} to share with")
            return decide(incident, report, Origin(agency, at, pin, rosters, zone))

        return [intake.record(chain, turn, one, caller, agency, zone, decided) for one in submissions]

    if any(isinstance(one.report, reports.MoveChannel) for one in submissions):
        await service.inbox.pull(name)
    outcomes = await service.journal.write(name, work, len(submissions), is_urgent)
    # A move sent straight after a mayday can overtake dispatch's answer to it.
    for wait in CHANNEL_WAITS:
        if not (outcomes and len(outcomes) == 1 and isinstance(outcomes[0], NoChannelYet)):
            break
        await asyncio.sleep(wait)
        await service.inbox.pull(name)
        outcomes = await service.journal.write(name, work)
    return outcomes


async def _rosters(
    service: Accountability, caller: Caller, name: str, submissions: list[Submission]
) -> dict[str, Roster]:
    """Only those that the key may read: another agency's crew is told by that agency, or in the report."""
    agencies = set()
    for report in (submission.report for submission in submissions):
        if (
            isinstance(report, reports.UnitWithCrew)
            and report.members
            and all(m.name and m.radio for m in report.members)
        ):
            continue
        if isinstance(report, reports.UnitWithCrew | reports.CheckInMember):
            named = report.unit if isinstance(report, reports.UnitWithCrew) else report.member
            if ":" in named:
                agencies.add(agency_of(named))
            else:
                agencies |= {agency_of(name)} if caller.acts_for(agency_of(name)) else set(caller.agencies)
    return {agency: await service.directory.roster(agency) for agency in agencies if caller.acts_for(agency)}


async def _place(service: Accountability, caller: Caller, submission: Submission, search: bool) -> Outcome:
    call = submission.report
    assert isinstance(call, reports.MaydayCall)
    name = await placing.recorded_in(service, caller, submission) or (search and await _find(service, caller, call))
    outcomes = await _record_in(service, caller, name, [submission], True) if name else None
    if outcomes is None:
        name = placing.new_incident(caller, submission, "MAYDAY", call.unit, call.member)
        outcomes = await _record_in(service, caller, name, [submission], True)
    assert outcomes
    return outcomes[0]


async def _find(service: Accountability, caller: Caller, call: reports.MaydayCall) -> str | None:
    """Where the member, or else the unit, is. A call is a drill's only if it is sent to the drill."""
    clues = [("member", name) for name in (call.member, *(call.members or ())) if name]
    clues += [("unit", name) for name in (call.unit, call.reporting_unit) if name]
    rows = await service.database.rows(
        f"""SELECT incident, kind, name, on_scene, since FROM {PRESENT} AND (mode = 'live' OR %s)
            AND (%s OR agencies && %s::text[]) AND split_part(name, ':', 2) = ANY(%s::text[])
            ORDER BY on_scene DESC, since DESC NULLS LAST""",
        [call.real, caller.sees_all, caller.agencies, [bare(name) for _, name in clues]],
    )
    for kind, clue in clues:
        alike = [
            (incident, name) for incident, found, name, _, _ in rows if found == kind and clue in (name, bare(name))
        ]
        own = [(incident, name) for incident, name in alike if name in {qualify(clue, one) for one in caller.agencies}]
        places = own or alike
        if len({name for _, name in places}) == 1 or len({incident for incident, _ in places}) == 1:
            return str(places[0][0])
    return None
