"""Record dispatch's reports, and find a button its incident."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import datetime

from fireground_chassis.storage.turn import Turn
from fireground_chassis.web.auth import ROLES
from fireground_chassis.web.recorder import Outcome, Recorder
from fireground_contracts import reports
from fireground_contracts.chain import Chain
from fireground_contracts.events import ACCOUNTABILITY
from fireground_contracts.facts import Fact, Member
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.problems import Unavailable
from fireground_contracts.reading import Submission
from fireground_contracts.region import Roster

from .domain.decider import decide
from .domain.desk import Desk
from .service import Dispatch


def roles_for(report: type[reports.Report]) -> tuple[str, ...]:
    return ROLES if report is reports.PressButton else ("cad", "dispatcher")


class Recording(Recorder[Dispatch]):
    prefix = "BUTTON"
    calls = "type = 'emergency_button.pressed'"
    other_route = "/v1"

    def takes(self, report: reports.Report) -> bool:
        return reports.is_for_dispatch(report) or (isinstance(report, reports.AboutTask) and report.owner is None)

    def roles(self, report: reports.Report) -> Collection[str]:
        return roles_for(type(report))

    def is_urgent(self, report: reports.Report) -> bool:
        return isinstance(report, reports.ONLY_FOR_DISPATCH)

    async def record_in(self, name: str, submissions: list[Submission], is_new: bool = False) -> list[Outcome] | None:
        service, caller = self.service, self.caller
        await service.inbox.pull(name)
        if any(isinstance(one.report, reports.PressButton) for one in submissions):
            await self.read_rosters([agency_of(name)] if caller.acts_for(agency_of(name)) else caller.agencies)

        def work(chain: Chain[Desk], turn: Turn) -> list[Outcome] | None:
            desk, directory = chain.state, service.directory
            agency = caller.among(desk.host, desk.guests)
            if agency is None or not (desk.pin or is_new):
                return None
            roster, zone = self.rosters.get(agency) or Roster(), directory.timezone_of(agency)

            def decided(report: reports.Report, at: datetime) -> Iterable[Fact]:
                return decide(desk, report, agency, roster, directory.profile_of(desk.host))

            return [self.write(chain, turn, one, agency, zone, decided) for one in submissions]

        return await service.journal.write(name, work, len(submissions), self.are_urgent(submissions))

    async def place(self, submission: Submission, named_one: bool) -> Outcome:
        """One at a time, so that a radio that signals twice opens one incident."""
        async with self.service.placing:
            return await super().place(submission, named_one)

    async def find(self, call: reports.PressButton, named_one: bool) -> str | None:
        caller, clues = self.caller, await self._clues(call)
        # A check-in that accountability has answered counts, however far behind dispatch is.
        with suppress(Unavailable):
            await self.service.inbox.pull_mentioning(ACCOUNTABILITY, [clue.partition(" ")[2] for clue in clues])
        found = await self.service.database.rows(
            """SELECT incident FROM dispatch.incidents, unnest(%s::text[]) WITH ORDINALITY AS clues (clue, worth)
               WHERE present IS NOT NULL AND present ? clue AND mode = 'live' AND (%s OR agencies && %s::text[])
               ORDER BY present->clue, worth, opened_at DESC LIMIT 1""",
            [clues, caller.sees_all, caller.agencies],
        )
        return found[0][0] if found else None

    async def whose(self, call: reports.PressButton) -> Iterable[str | None]:
        holder = await self._holder(call)
        return call.member, call.unit, holder and holder[1].id

    async def _clues(self, press: reports.PressButton) -> list[str]:
        """What to look for, best first."""
        agencies = self.caller.agencies
        clues = [f"member {qualify(press.member, agency)}" for agency in agencies if press.member]
        clues += [f"radio {press.radio}"] if press.radio else []
        clues += [f"unit {qualify(press.unit, agency)}" for agency in agencies if press.unit]
        if holder := await self._holder(press):
            clues += [f"member {holder[1].id}", f"unit {holder[0]}"]
        return clues

    async def _holder(self, press: reports.PressButton) -> tuple[str, Member] | None:
        """The unit and the member, if the rosters give the radio to just one."""
        await self.read_rosters(self.caller.agencies)
        listed = [
            carrier
            for agency, roster in self.rosters.items()
            for carrier in roster.carrying(press.radio, press.member and qualify(press.member, agency))
        ]
        return listed[0] if len(listed) == 1 else None
