"""Reads what deciding a request's reports needs, before the journal is locked."""

from collections.abc import Sequence

from fireground_chassis.auth.caller import Caller
from fireground_chassis.directory import Directory
from fireground_chassis.intake.append import Rosters
from fireground_contracts.names import agency_of
from fireground_contracts.reports import Report
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.cad import Snapshot
from fireground_contracts.subjects.channels import MoveChannel
from fireground_contracts.subjects.crews import CheckInMember, UnitWithCrew
from fireground_contracts.subjects.maydays import MaydayCall
from fireground_contracts.subjects.par import StartPar
from fireground_eventlog.inbox import Inbox

from ..incidents.elsewhere import CallsElsewhere


async def prepare_reports(
    directory: Directory,
    inbox: Inbox,
    elsewhere: CallsElsewhere,
    caller: Caller,
    incident: str,
    reports: Sequence[Report],
) -> Rosters:
    kinds, host = set(map(type, reports)), agency_of(incident)
    if MoveChannel in kinds:
        await inbox.pull(incident)  # A move needs the channel that dispatch has just assigned.
    if StartPar in kinds:
        await elsewhere.flag()  # The PAR must know of a call that one of its units has just made elsewhere.
    agencies = {agency for report in reports for agency in _rosters_needed(caller, report, host)}
    # A key reads only its own agencies' rosters. Another agency's crew is told by that agency, or in the report.
    readable = [agency for agency in agencies if caller.acts_for(agency)]
    return await directory.rosters_for_deciding(readable) if readable else {}


def _rosters_needed(caller: Caller, report: Report, host: str) -> list[str]:
    if isinstance(report, Snapshot):
        return [agency for unit in report.units for agency in _rosters_needed(caller, unit, host)]
    if isinstance(report, CheckInMember):
        name = report.member
    elif isinstance(report, UnitWithCrew):
        name = report.unit
    elif isinstance(report, (MaydayCall, PressButton)) and (report.member or report.radio):
        name = report.member or ""
    else:
        return []
    if ":" in name:
        return [agency_of(name)]
    return [host] if caller.acts_for(host) else caller.agencies
