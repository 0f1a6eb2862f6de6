"""Reads what deciding a request's reports needs, before the journal is locked."""

from collections.abc import Sequence

from fireground_chassis.auth.caller import Caller
from fireground_chassis.directory import Directory
from fireground_chassis.intake.submit import Rosters
from fireground_contracts.names import agency_of
from fireground_contracts.reports import Report
from fireground_contracts.subjects.channels import MoveChannel
from fireground_contracts.subjects.crews import CheckInMember, UnitWithCrew
from fireground_eventlog.inbox import Inbox


async def prepare_reports(
    directory: Directory, inbox: Inbox, caller: Caller, incident: str, reports: Sequence[Report]
) -> Rosters:
    if any(isinstance(report, MoveChannel) for report in reports):
        await inbox.pull(incident)  # A move needs the channel that dispatch has just assigned.
    agencies = {agency for report in reports for agency in _rosters_needed(caller, report, agency_of(incident))}
    # A key reads only its own agencies' rosters. Another agency's crew is told by that agency, or in the report.
    return {agency: await directory.roster(agency) for agency in agencies if caller.acts_for(agency)}


def _rosters_needed(caller: Caller, report: Report, host: str) -> list[str]:
    if isinstance(report, CheckInMember):
        name = report.member
    elif isinstance(report, UnitWithCrew) and not (
        report.members and all(one.name and one.radio for one in report.members)
    ):
        name = report.unit
    else:
        return []
    if ":" in name:
        return [agency_of(name)]
    return [host] if caller.acts_for(host) else caller.agencies
