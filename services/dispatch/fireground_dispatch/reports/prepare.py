"""Reads what deciding a request's reports needs, before the journal is locked."""

from collections.abc import Sequence

from fireground_chassis.auth.caller import Caller
from fireground_chassis.directory import Directory
from fireground_chassis.intake.append import Rosters
from fireground_contracts.names import agency_of
from fireground_contracts.reports import Distress, Report
from fireground_contracts.subjects.radio import HearRadio
from fireground_eventlog.inbox import Inbox


async def prepare_reports(
    directory: Directory, inbox: Inbox, caller: Caller, incident: str, reports: Sequence[Report]
) -> Rosters:
    await inbox.pull(incident)
    if not any(isinstance(report, Distress | HearRadio) for report in reports):
        return {}
    agencies = [agency_of(incident)] if caller.acts_for(agency_of(incident)) else caller.agencies
    return await directory.rosters_for_deciding(agencies)
