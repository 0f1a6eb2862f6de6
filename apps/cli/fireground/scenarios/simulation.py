"""Accountability and dispatch on a virtual clock, with no database: the same deciding code that serves."""

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from fireground_accountability.domain import decider as accountability
from fireground_accountability.domain.board import board_of
from fireground_accountability.domain.board_models import Board
from fireground_chassis.intake.parse import parse_report
from fireground_chassis.intake.retries import earlier_answer
from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Dated, Fact
from fireground_contracts.fields import in_utc
from fireground_contracts.names import ACCOUNTABILITY, agency_of
from fireground_contracts.problems import Refusal
from fireground_contracts.reports import ROLES
from fireground_contracts.subjects.region import Roster
from fireground_dispatch.domain import decider as dispatch
from fireground_dispatch.domain.pool import Pool
from fireground_eventlog.stream import Entry, Stream
from fireground_sop.language.profile import Profile

from .file import Scenario

ACTOR = "scenario"


class Refused(NamedTuple):
    at: datetime
    type: str
    code: str
    detail: str


class Simulation:
    def __init__(
        self, incident: str, profile: Profile, channels: Sequence[str], start: datetime, zone: tzinfo = UTC
    ) -> None:
        self.profile, self.start, self.now, self.zone = profile, start, start, zone
        self.pool = Pool(lambda agency: channels)
        self.accountability = accountability.new_stream(incident, lambda pin: profile)
        self.dispatch = dispatch.new_stream(incident, lambda pin: profile, self.pool)
        self.roles: Collection[str] = ROLES
        """The roles of whoever sends the reports."""
        self.rosters: dict[str, Roster] = {}
        self.refused: list[Refused] = []
        self._passed_on = {self.accountability.source: 0, self.dispatch.source: 0}

    def report(self, sent: dict[str, Any], agency: str | None = None) -> list[Event]:
        """Take a report now. Raises the refusal, if there is one."""
        agency = agency or agency_of(self.accountability.name)
        parsed = parse_report(sent)
        is_for_dispatch = ACCOUNTABILITY not in parsed.report.services_that_take_it()
        stream: Stream[Any] = self.dispatch if is_for_dispatch else self.accountability
        if earlier_answer(stream, parsed, agency):
            return []
        report, at = parsed.as_of(self.now, self.zone, stream.state)
        context = ReportContext(
            agency, at, self.profile.pin, self.rosters, self.zone, None, self.pool.of_agency(agency), self.roles
        )
        decide: Callable[..., Iterable[Fact | Dated]] = dispatch.decide if is_for_dispatch else accountability.decide
        events = stream.append(
            decide(stream.state, report, context), context.at, self.now, ACTOR, parsed.receipt(agency)
        )
        self.run_until(self.now)
        return events

    def run_until(self, moment: datetime) -> None:
        self._exchange()
        streams: tuple[Stream[Any], ...] = (self.accountability, self.dispatch)
        while due := min(
            (stream.due_at for stream in streams if stream.due_at and stream.due_at <= moment), default=None
        ):
            self.now = max(self.now, due)
            for stream in streams:
                stream.fire_timers(self.now)
            self._exchange()
        self.now = max(self.now, moment)

    @property
    def timeline(self) -> list[Event]:
        return sorted((entry.event for entry in self.accountability.unsaved), key=lambda event: event.occurred_at)

    @property
    def board(self) -> Board:
        return board_of(self.accountability.state)

    def _exchange(self) -> None:
        while self._pass_on(self.accountability, self.dispatch) + self._pass_on(self.dispatch, self.accountability):
            pass

    def _pass_on(self, writer: Stream[Any], reader: Stream[Any]) -> int:
        fresh: list[Entry] = writer.unsaved[self._passed_on[writer.source] :]
        self._passed_on[writer.source] += len(fresh)
        for entry in fresh:
            if entry.event.source == writer.source:
                reader.receive(entry, self.now)
        return len(fresh)


def play(scenario: Scenario, profile: Profile) -> Simulation:
    zone = ZoneInfo(scenario.timezone)
    start = in_utc(scenario.start, zone)
    simulation = Simulation(scenario.incident_id, profile, scenario.channels, start, zone)
    simulation.report({"type": "incident.opened", "data": scenario.incident.model_dump()})
    for step in scenario.in_order():
        simulation.run_until(start + step.at)
        occurred_at = None if step.occurred is None else start + step.occurred
        try:
            simulation.report({"id": step.id, "type": step.type, "occurred_at": occurred_at, "data": step.data})
        except Refusal as refusal:
            simulation.refused.append(Refused(simulation.now, step.type, refusal.code, refusal.detail))
    simulation.run_until(start + (scenario.until or timedelta()))
    return simulation
