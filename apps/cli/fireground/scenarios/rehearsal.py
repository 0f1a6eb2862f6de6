"""Accountability and dispatch on a virtual clock, with no database: the same deciding code that serves."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from fireground_accountability.domain import decider as accountability
from fireground_accountability.domain.board import Board, board_of
from fireground_accountability.domain.incident import Origin
from fireground_contracts.chain import Chain, Entry
from fireground_contracts.events import Event
from fireground_contracts.names import agency_of, in_utc
from fireground_contracts.problems import Refusal
from fireground_contracts.reading import read_submission
from fireground_contracts.region import Roster
from fireground_contracts.reports import is_for_dispatch
from fireground_dispatch.domain import decider as dispatch
from fireground_dispatch.domain.pool import Pool
from fireground_sop.profile import Profile

from .file import Scenario

ACTOR = "scenario"


class Refused(NamedTuple):
    at: datetime
    type: str
    code: str
    detail: str


class Rehearsal:
    def __init__(
        self, incident: str, profile: Profile, channels: Sequence[str], start: datetime, zone: tzinfo = UTC
    ) -> None:
        self.profile, self.start, self.now, self.zone = profile, start, start, zone
        self.pool = Pool(lambda agency: channels)
        self.command = accountability.new_chain(incident, lambda pin: profile)
        self.desk = dispatch.new_chain(incident, lambda pin: profile, self.pool)
        self.rosters: dict[str, Roster] = {}
        self.refused: list[Refused] = []
        self._passed_on = {self.command.source: 0, self.desk.source: 0}

    def report(self, sent: dict[str, Any], agency: str | None = None) -> list[Event]:
        """Take a report now. Raises the refusal, if there is one."""
        agency = agency or agency_of(self.command.stream)
        submission = read_submission(sent)
        report, at = submission.report, submission.time(self.now, self.zone)
        chain: Chain[Any] = self.desk if is_for_dispatch(report) else self.command
        receipt = submission.receipt(agency)
        if chain.answered(receipt, submission.never_refused, submission.occurred_at is not None):
            return []
        if chain is self.desk:
            roster = self.rosters.get(agency) or Roster()
            facts = dispatch.decide(chain.state, report, agency, roster, self.profile.pin)
        else:
            facts = accountability.decide(
                chain.state, report, Origin(agency, at, self.profile.pin, self.rosters, self.zone)
            )
        events = chain.record(facts, at, self.now, ACTOR, receipt)
        self.run_until(self.now)
        return events

    def run_until(self, moment: datetime) -> None:
        self._exchange()
        chains: tuple[Chain[Any], ...] = (self.command, self.desk)
        while due := min((chain.due_at for chain in chains if chain.due_at and chain.due_at <= moment), default=None):
            self.now = max(self.now, due)
            for chain in chains:
                chain.tick(self.now)
            self._exchange()
        self.now = max(self.now, moment)

    @property
    def timeline(self) -> list[Event]:
        return sorted((entry.event for entry in self.command.unsaved), key=lambda event: event.occurred_at)

    @property
    def board(self) -> Board:
        return board_of(self.command.state)

    def _exchange(self) -> None:
        while self._pass_on(self.command, self.desk) + self._pass_on(self.desk, self.command):
            pass

    def _pass_on(self, writer: Chain[Any], reader: Chain[Any]) -> int:
        fresh: list[Entry] = writer.unsaved[self._passed_on[writer.source] :]
        self._passed_on[writer.source] += len(fresh)
        for entry in fresh:
            if entry.event.source == writer.source:
                reader.consume(entry, self.now)
        return len(fresh)


def play(scenario: Scenario, profile: Profile) -> Rehearsal:
    zone = ZoneInfo(scenario.timezone)
    start = in_utc(scenario.start, zone)
    rehearsal = Rehearsal(scenario.incident_id, profile, scenario.channels, start, zone)
    rehearsal.report({"type": "incident.opened", "data": scenario.incident.model_dump()})
    for step in scenario.in_order():
        rehearsal.run_until(start + step.at)
        occurred_at = None if step.occurred is None else start + step.occurred
        try:
            rehearsal.report({"id": step.id, "type": step.type, "occurred_at": occurred_at, "data": step.data})
        except Refusal as refusal:
            rehearsal.refused.append(Refused(rehearsal.now, step.type, refusal.code, refusal.detail))
    rehearsal.run_until(start + (scenario.until or timedelta()))
    return rehearsal
