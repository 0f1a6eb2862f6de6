"""Takes one request's parsed reports into a journal: authorize, place, decide, append."""

import hashlib
import secrets
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import AbstractAsyncContextManager, nullcontext
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from fireground_contracts.context import ReportContext
from fireground_contracts.events import Event
from fireground_contracts.facts import Fact
from fireground_contracts.names import DISPATCH, agency_of
from fireground_contracts.problems import DrillOver, Invalid, Refusal, Unknown
from fireground_contracts.reports import Report
from fireground_contracts.subjects.region import Roster
from fireground_eventlog.postgres.journal import Journal
from fireground_eventlog.postgres.transaction import Transaction
from fireground_eventlog.stream import Stream
from fireground_runtime.logs import log_fault

from ..auth.authenticator import Authenticator
from ..auth.caller import NO_AGENCY, Caller, no_such_incident
from ..directory import Directory
from .parse import ParsedReport
from .retries import earlier_answer


class Retry(NamedTuple):
    """The result of a report that was recorded before."""

    stream: str
    seqs: range


ReportResult = list[Event] | Retry | Exception
Rosters = dict[str, Roster]


class Location(NamedTuple):
    """Where a call for help belongs."""

    incident: str | None
    names: Sequence[str | None] = ()
    """The units and members that the call is about. If it belongs nowhere, they choose the new incident's agency."""


@dataclass(frozen=True)
class Intake:
    """What one service supplies so that its reports can be submitted."""

    journal: Journal[Any]
    directory: Directory
    locate: Callable[[Caller, Any, bool], Awaitable[Location]]
    """Finds the incident for a call. The last argument says whether the call named one that cannot be used."""
    prepare: Callable[[Caller, str, Sequence[Report]], Awaitable[Rosters]]
    """Reads what deciding these reports at this incident needs, before the journal is locked."""
    decide: Callable[[Any, Report, ReportContext], Iterable[Fact]]
    call_types: tuple[str, ...]
    """The types of the events that record a call, as the journal's index `calls` lists them."""
    incident_prefix: str
    """The start of the name of an incident that is opened for a call."""
    opens_named_incidents: bool
    """Whether a report can open the incident that it names."""
    placing: AbstractAsyncContextManager[Any] = field(default_factory=nullcontext)
    """Is held while a call is placed."""


async def submit_reports(
    intake: Intake,
    authenticator: Authenticator,
    caller: Caller,
    incident: str | None,
    reports: Sequence[ParsedReport | Refusal],
) -> list[ReportResult]:
    """Record each report on its own, and return the results in the same order."""
    authorized = [_authorize(intake.journal.schema, caller, incident, one) for one in reports]
    allowed = [one for one in authorized if isinstance(one, ParsedReport)]
    if not _any_urgent(allowed):
        authenticator.admit(caller)
    try:
        name, unusable = caller.incident_named(incident or ""), None
    except (Invalid, Unknown) as refusal:
        name, unusable = "", refusal
    results = await _append(intake, caller, name, allowed, intake.opens_named_incidents) if name and allowed else None
    if results is None:
        unknown = unusable or no_such_incident(name)
        results = [
            await _place(intake, caller, one, bool(incident)) if one.never_refused else unknown for one in allowed
        ]
    in_order = iter(results)
    return [next(in_order) if isinstance(one, ParsedReport) else one for one in authorized]


def _authorize(
    service: str, caller: Caller, incident: str | None, parsed: ParsedReport | Refusal
) -> ParsedReport | Refusal:
    if isinstance(parsed, Refusal):
        return parsed
    report = parsed.report
    if service not in report.services_that_take_it():
        route = f"{'/v1' if service == DISPATCH else '/v1/dispatch'}/incidents/{(incident or '')[:130]}/events"
        return Invalid(f"type: send this {report.event_type} to {route}", field="type")
    refusal = caller.missing_role(report.roles_at(service), report.event_type)
    return refusal if refusal and not parsed.never_refused else parsed


async def _place(intake: Intake, caller: Caller, call: ParsedReport, named_one: bool) -> ReportResult:
    """Record a call for help that has no usable incident: where it belongs, or else in a new incident."""
    async with intake.placing:
        earlier = await _incidents_with_same_call(intake, caller, call)
        location = await intake.locate(caller, call.report, named_one)
        name = location.incident
        if earlier and (call.occurred_at or (not name and await _is_retry_at(intake, caller, earlier[0], call))):
            name = earlier[0]
        results = await _append(intake, caller, name, [call], may_open=False) if name else None
        if results is None:
            name = _new_incident_name(intake, caller, call, location.names, len(earlier))
            results = await _append(intake, caller, name, [call], may_open=True)
    assert results
    return results[0]


async def _append(
    intake: Intake, caller: Caller, name: str, reports: list[ParsedReport], may_open: bool
) -> list[ReportResult] | None:
    """Decide and write the reports. Returns None if there is no such incident that the caller may see."""
    rosters, directory = await intake.prepare(caller, name, [one.report for one in reports]), intake.directory

    def work(stream: Stream[Any], transaction: Transaction) -> list[ReportResult] | None:
        state, now = stream.state, transaction.now
        agency = caller.agency_for(state.host, state.guests)
        if agency is None or not (state.pin or (may_open and agency in (caller.agencies or [NO_AGENCY]))):
            return None
        pin, zone = state.pin or directory.profile_of(state.host), directory.timezone_of(agency)
        results: list[ReportResult] = []
        for parsed in reports:
            context = ReportContext(agency, parsed.time(now, zone), pin, rosters, zone, directory.agencies)
            results.append(_append_one(intake, stream, parsed, context, now, caller.name))
        return results

    return await intake.journal.write(name, work, len(reports), _any_urgent(reports))


def _append_one(
    intake: Intake, stream: Stream[Any], parsed: ParsedReport, context: ReportContext, now: datetime, actor: str
) -> ReportResult:
    try:
        if seqs := earlier_answer(stream, parsed, context.agency):
            return Retry(stream.name, seqs)
        if parsed.scripted and stream.state.mode != "drill":
            raise DrillOver(f"{stream.name} is not a drill, or no longer is; stop the script")
        facts = intake.decide(stream.state, parsed.report, context)
        return stream.append(facts, context.at, now, actor, parsed.receipt(context.agency))
    except Refusal as refusal:
        return refusal
    except Exception as error:
        log_fault(stream.source, "deciding", error, incident=stream.name, report=parsed.report.event_type)
        return error


def _any_urgent(reports: Iterable[ParsedReport]) -> bool:
    return any(parsed.report.is_urgent for parsed in reports)


async def _incidents_with_same_call(intake: Intake, caller: Caller, call: ParsedReport) -> list[str]:
    """List the incidents that took a call with this id and body, the latest first."""
    if not call.id:
        return []
    found = await intake.journal.database.rows(
        f"""SELECT stream FROM {intake.journal.schema}.journal
            WHERE type IN ({", ".join(map(repr, intake.call_types))}) AND report = ANY(%s) AND digest = %s
            GROUP BY stream ORDER BY max(position) DESC""",
        [[f"{agency}/{call.id}" for agency in caller.agencies or [NO_AGENCY]], call.digest],
    )
    return [name for (name,) in found]


async def _is_retry_at(intake: Intake, caller: Caller, name: str, call: ParsedReport) -> bool:
    agencies = caller.agencies or [NO_AGENCY]
    return await intake.journal.read(name, lambda stream: any(earlier_answer(stream, call, one) for one in agencies))


def _new_incident_name(
    intake: Intake, caller: Caller, call: ParsedReport, names: Iterable[str | None], earlier_uses: int
) -> str:
    """Name an incident in the agency of whoever the call is about. Two tries of one call get the same name."""
    theirs = [agency_of(name) for name in names if name and ":" in name and agency_of(name) in caller.agencies]
    seed = f"{call.id} {call.digest} {earlier_uses}" if call.id else secrets.token_hex()
    number = hashlib.sha256(seed.encode()).hexdigest()[:10].upper()
    return f"{next(iter(theirs or caller.agencies), NO_AGENCY)}:{intake.incident_prefix}-{number}"
