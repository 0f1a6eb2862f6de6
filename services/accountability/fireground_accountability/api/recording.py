"""Record accountability's reports, and find a mayday its incident."""

import asyncio
from collections.abc import Collection, Iterable
from datetime import datetime
from functools import cache

from fastapi import Request

from fireground_chassis.storage.turn import Turn
from fireground_chassis.web.auth import ROLES, authenticate
from fireground_chassis.web.recorder import NO_AGENCY, Outcome, Recorder
from fireground_contracts import reports
from fireground_contracts.chain import Chain
from fireground_contracts.facts import Fact
from fireground_contracts.names import agency_of, bare, qualify
from fireground_contracts.problems import Unknown
from fireground_contracts.reading import Submission

from ..domain.decider import decide
from ..domain.incident import Incident, Origin
from ..domain.rescue import NoChannelYet
from ..projections.incidents import PRESENT
from ..service import Accountability

_DISPATCHERS_TOO = (
    reports.OpenIncident,
    reports.ShareIncident,
    reports.UnitWithCrew,
    reports.CheckOut,
    reports.UpdateMayday,
    reports.ReportMissing,
    reports.DeclarePriorityTraffic,
)
_FROM_THE_ROSTER = (reports.UnitWithCrew, reports.CheckInMember)
CHANNEL_WAITS = (0.02, 0.05, 0.1, 0.3, 0.5, 0.5)


@cache
def roles_for(report: type[reports.Report]) -> tuple[str, ...]:
    if issubclass(report, reports.DeclareMayday):
        return ROLES
    if issubclass(report, reports.Hindsight):
        return ("cad", "command", "analyst")
    return ("cad", "command", "dispatcher") if issubclass(report, _DISPATCHERS_TOO) else ("cad", "command")


async def recording_of(request: Request) -> "Recording":
    return Recording(Accountability.of(request), await authenticate(request))


class Recording(Recorder[Accountability]):
    prefix = "MAYDAY"
    calls = "type IN ('mayday.declared', 'mayday.repeated')"
    other_route = "/v1/dispatch"

    def takes(self, report: reports.Report) -> bool:
        return not reports.is_for_dispatch(report)

    def roles(self, report: reports.Report) -> Collection[str]:
        return roles_for(type(report))

    def is_urgent(self, report: reports.Report) -> bool:
        return report.named.startswith("mayday.")

    async def record_in(self, name: str, submissions: list[Submission], is_new: bool = False) -> list[Outcome] | None:
        service, caller = self.service, self.caller
        for submission in submissions:
            if isinstance(submission.report, _FROM_THE_ROSTER):
                await self.read_rosters(self._rosters_for(submission.report, agency_of(name)))
        if any(isinstance(submission.report, reports.MoveChannel) for submission in submissions):
            await service.inbox.pull(name)

        def work(chain: Chain[Incident], turn: Turn) -> list[Outcome] | None:
            incident, directory = chain.state, service.directory
            agency = caller.among(incident.host, incident.guests)
            if agency is None or (incident.pin is None and agency not in (caller.agencies or [NO_AGENCY])):
                return None
            pin, zone = incident.pin or directory.profile_of(incident.host), directory.timezone_of(agency)

            def decided(report: reports.Report, at: datetime) -> Iterable[Fact]:
                if isinstance(report, reports.ShareIncident) and report.agency not in directory.agencies:
                    raise Unknown(f"there is no agency {report.agency} to share with")
                return decide(incident, report, Origin(agency, at, pin, self.rosters, zone))

            return [self.write(chain, turn, one, agency, zone, decided) for one in submissions]

        outcomes = await service.journal.write(name, work, len(submissions), self.are_urgent(submissions))
        # A move sent straight after a mayday can overtake dispatch's answer to it.
        for wait in CHANNEL_WAITS:
            if not (outcomes and len(outcomes) == 1 and isinstance(outcomes[0], NoChannelYet)):
                break
            await asyncio.sleep(wait)
            await service.inbox.pull(name)
            outcomes = await service.journal.write(name, work)
        return outcomes

    async def find(self, call: reports.MaydayCall, named_one: bool) -> str | None:
        """Where the member, or else the unit, is. A call is a drill's only if it is sent to the drill."""
        if named_one:
            return None
        caller = self.caller
        clues = [("member", name) for name in (call.member, *(call.members or ())) if name]
        clues += [("unit", name) for name in (call.unit, call.reporting_unit) if name]
        rows = await self.service.database.rows(
            f"""SELECT incident, kind, name FROM {PRESENT} AND (mode = 'live' OR %s)
                AND (%s OR agencies && %s::text[]) AND split_part(name, ':', 2) = ANY(%s::text[])
                ORDER BY on_scene DESC, since DESC NULLS LAST""",
            [call.real, caller.sees_all, caller.agencies, [bare(name) for _, name in clues]],
        )
        for kind, clue in clues:
            alike = [(incident, name) for incident, found, name in rows if found == kind and clue in (name, bare(name))]
            own_names = {qualify(clue, agency) for agency in caller.agencies}
            places = [(incident, name) for incident, name in alike if name in own_names] or alike
            if len({name for _, name in places}) == 1 or len({incident for incident, _ in places}) == 1:
                return str(places[0][0])
        return None

    async def whose(self, call: reports.MaydayCall) -> Iterable[str | None]:
        return call.unit, call.member

    def _rosters_for(self, report: reports.UnitWithCrew | reports.CheckInMember, host: str) -> list[str]:
        if isinstance(report, reports.CheckInMember):
            named = report.member
        elif report.members and all(member.name and member.radio for member in report.members):
            return []
        else:
            named = report.unit
        if ":" in named:
            return [agency_of(named)]
        return [host] if self.caller.acts_for(host) else self.caller.agencies
