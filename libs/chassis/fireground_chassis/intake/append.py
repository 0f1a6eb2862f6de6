"""Decides reports at one incident, and writes their events."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import takewhile
from typing import Any, NamedTuple

from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Dated, Fact
from fireground_contracts.problems import DrillOver, Refusal
from fireground_contracts.reports import Report
from fireground_contracts.subjects.region import Roster
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.transaction import Transaction
from fireground_eventlog.stream import Stream
from fireground_runtime.logs import log_fault

from ..auth.caller import NO_AGENCY, Caller, no_such_incident
from ..directory import Directory
from ..http.warnings import no_timezone, warn
from .parse import ParsedReport
from .retries import earlier_answer

LONGEST_TURN_SECONDS = 0.006
"""A long list is written in several transactions, so that a mayday never waits behind more than this much deciding."""
PAST_RECORD_AFTER = timedelta(hours=1)


class Retry(NamedTuple):
    """The result of a report that was recorded before."""

    stream: str
    seqs: range


Rosters = Mapping[str, Roster]
ReportResult = list[Event] | Retry | Exception


@dataclass(frozen=True)
class Intake:
    """What one service supplies so that its reports can be submitted."""

    journal: Journal[Any]
    directory: Directory
    prepare: Callable[[Caller, str, Sequence[Report]], Awaitable[Rosters]]
    """Reads what deciding these reports at this incident needs, before the journal is locked."""
    decide: Callable[[Any, Report, ReportContext], Iterable[Fact | Dated]]
    call_types: tuple[str, ...]
    """The types of the events that record a call, as the journal's index `calls` lists them."""
    opens_named_incidents: bool
    """Whether a report can open the incident that it names."""
    first_steps: Mapping[type[Report], Callable[["Intake", Caller, str, ParsedReport], Awaitable[None]]] = field(
        default_factory=dict
    )
    """For a type of report, what must be written at another incident before the report is decided at its own."""
    opening_lock: asyncio.Lock = field(default_factory=asyncio.Lock)


async def append_reports(
    intake: Intake, caller: Caller, name: str, reports: Sequence[ParsedReport], calls_open_it: bool = False
) -> list[ReportResult]:
    """Write as many of the reports as fit one transaction, and return their results.

    This stops before a call for help that the incident cannot take, so the result is empty if that is the first report.
    """
    sent = [parsed.report for parsed in reports]
    rosters, directory = await intake.prepare(caller, name, sent), intake.directory
    read_as_utc: set[str] = set()

    def work(stream: Stream[Any], transaction: Transaction) -> list[ReportResult]:
        state, now = stream.state, transaction.now
        agency = caller.agency_for(state.host, state.guests)
        may_open = agency in (caller.agencies or [NO_AGENCY])
        if agency is None or not (state.pin or (may_open and (calls_open_it or intake.opens_named_incidents))):
            return [no_such_incident(name) for _ in takewhile(lambda one: not one.never_refused, reports)]
        pin, zone = state.pin or directory.profile_of(state.host), directory.timezone_of(agency)
        channels, roles = directory.channels_of(state.host), caller.key.roles
        results: list[ReportResult] = []
        deadline = time.monotonic() + LONGEST_TURN_SECONDS
        for parsed in reports:
            report, at = parsed.as_of(now, zone, state)
            if parsed.never_refused and not _takes_call(state, at, now, calls_open_it):
                break
            if parsed.occurred_at and not (parsed.occurred_at.tzinfo or directory.has_timezone(agency)):
                read_as_utc.add(agency)
            context = ReportContext(agency, at, pin, rosters, zone, directory.agencies, channels, roles)
            results.append(_append_one(intake, stream, parsed, report, context, now, caller.name))
            if time.monotonic() > deadline:
                break
        return results

    urgent = any(report.is_urgent for report in sent)
    results = await intake.journal.write(name, work, len(reports), urgent)
    for agency in read_as_utc:
        warn(no_timezone(agency))
    return results


def _takes_call(state: Any, at: datetime, now: datetime, calls_open_it: bool) -> bool:
    """Imported history takes no call. It takes only the record of a past one, dated after its opening and long ago."""
    if state.pin is None:
        return calls_open_it
    return state.mode != "history" or bool(state.opened_at <= at < now - PAST_RECORD_AFTER)


def _append_one(
    intake: Intake,
    stream: Stream[Any],
    parsed: ParsedReport,
    report: Report,
    context: ReportContext,
    now: datetime,
    actor: str,
) -> ReportResult:
    try:
        if seqs := earlier_answer(stream, parsed, context.agency):
            return Retry(stream.name, seqs)
        if parsed.scripted and stream.state.mode != "drill":
            raise DrillOver(f"{stream.name} is not a drill, or no longer is; stop the script")
        facts = intake.decide(stream.state, report, context)
        return stream.append(facts, context.at, now, actor, parsed.receipt(context.agency))
    except Refusal as refusal:
        return refusal
    except Exception as error:
        log_fault(stream.source, "deciding", error, incident=stream.name, report=report.event_type)
        return error
