"""The first half of moving a mayday: declaring it at its fire. The second half ends it where it was."""

from copy import copy

from fireground_chassis.auth.caller import Caller, no_such_incident
from fireground_chassis.intake.append import Intake
from fireground_chassis.intake.parse import ParsedReport
from fireground_chassis.intake.retries import earlier_answer
from fireground_contracts.context import ReportContext
from fireground_contracts.names import agency_of, qualify
from fireground_contracts.problems import DrillOver, Invalid
from fireground_contracts.subjects.maydays import MoveMayday
from fireground_eventlog.postgres.transaction import Transaction
from fireground_eventlog.stream import Stream

from ..domain.maydays.answers import mayday_to_move
from ..domain.maydays.calls import take_over
from ..domain.state import Incident, Mayday


async def declare_at_its_fire(intake: Intake, caller: Caller, source: str, parsed: ParsedReport) -> None:
    """If the second half fails, the mayday is open at both incidents until the report is sent again."""
    report, journal = parsed.report, intake.journal
    assert isinstance(report, MoveMayday)

    def find(stream: Stream[Incident]) -> tuple[Mayday, str] | None:
        state = stream.state
        agency = caller.agency_for(state.host, state.guests)
        if agency is None or state.opening is None:
            raise no_such_incident(source)
        if earlier_answer(stream, parsed, agency):
            return None
        if parsed.scripted and state.mode != "drill":
            raise DrillOver(f"{source} is not a drill, or no longer is; stop the script")
        _, at = parsed.as_of(journal.clock(), intake.directory.timezone_of(agency), state)
        return copy(mayday_to_move(state, report, ReportContext(agency, at))), qualify(report.incident, agency)

    if (found := await journal.read(source, find)) is None:
        return
    mayday, fire = found
    rosters = await intake.directory.rosters_for_deciding([agency_of(fire)] if caller.acts_for(agency_of(fire)) else [])

    def declare(stream: Stream[Incident], transaction: Transaction) -> None:
        state = stream.state
        agency = caller.agency_for(state.host, state.guests)
        if agency is None or state.opening is None:
            raise no_such_incident(fire)
        if state.mode == "history" or (mayday.mode != "live" and state.mode != mayday.mode):
            raise Invalid(
                f"incident: a {mayday.mode} mayday cannot go to {fire}, which is {state.mode}", field="incident"
            )
        context = ReportContext(agency, mayday.declared_at, rosters=rosters)
        stream.append(take_over(state, mayday, source, context), context.at, transaction.now, caller.name)

    await journal.write(fire, declare, urgent=True)
