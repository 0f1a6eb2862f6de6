"""Finds the incident of an emergency button that names none, and reads what deciding a report needs."""

from collections.abc import Sequence
from contextlib import suppress

from fireground_chassis.auth.caller import Caller
from fireground_chassis.directory import Directory
from fireground_chassis.intake.submit import Location, Rosters
from fireground_contracts.names import ACCOUNTABILITY, agency_of, qualify
from fireground_contracts.problems import Unavailable
from fireground_contracts.reports import Report
from fireground_contracts.subjects.buttons import PressButton
from fireground_eventlog.inbox import Inbox
from fireground_eventlog.postgres.database import Database


async def locate_button(
    database: Database, directory: Directory, inbox: Inbox, caller: Caller, press: PressButton, named_one: bool
) -> Location:
    holders = [
        holder
        for agency in caller.agencies
        for holder in (await directory.roster(agency)).find(press.radio, press.member and qualify(press.member, agency))
    ]
    member = holders[0][1].id if len({person.id for _, person in holders}) == 1 else None
    clues = [f"member {qualify(press.member, agency)}" for agency in caller.agencies if press.member]
    clues += [f"radio {press.radio}"] if press.radio else []
    clues += [f"unit {qualify(press.unit, agency)}" for agency in caller.agencies if press.unit]
    clues += [f"member {member}", *(f"unit {unit}" for unit, _ in holders)] if member else []
    # A check-in that accountability has answered counts, however far behind dispatch is.
    with suppress(Unavailable):
        await inbox.pull_mentioning(ACCOUNTABILITY, [clue.partition(" ")[2] for clue in clues])
    found = await database.rows(
        """SELECT incident FROM dispatch.incidents, unnest(%s::text[]) WITH ORDINALITY AS clues (clue, worth)
           WHERE present IS NOT NULL AND present ? clue AND mode = 'live' AND (%s OR agencies && %s::text[])
           ORDER BY present->clue, worth, opened_at DESC LIMIT 1""",
        [clues, caller.sees_all, caller.agencies],
    )
    return Location(found[0][0] if found else None, (press.member, press.unit, member))


async def prepare_reports(
    directory: Directory, inbox: Inbox, caller: Caller, incident: str, reports: Sequence[Report]
) -> Rosters:
    await inbox.pull(incident)
    if not any(isinstance(report, PressButton) for report in reports):
        return {}
    agencies = [agency_of(incident)] if caller.acts_for(agency_of(incident)) else caller.agencies
    return {agency: await directory.roster(agency) for agency in agencies}
