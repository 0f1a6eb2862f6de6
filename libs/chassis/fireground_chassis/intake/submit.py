"""Takes one request's parsed reports into a journal: authorize, place, decide, append."""

from collections.abc import Sequence
from itertools import takewhile
from urllib.parse import quote

from fireground_contracts.names import DISPATCH, SLASH
from fireground_contracts.problems import Invalid, Refusal, Unavailable

from ..auth.authenticator import Authenticator
from ..auth.caller import Caller
from .append import Intake, ReportResult, append_reports
from .parse import ParsedReport
from .place import place_call


async def submit_reports(
    intake: Intake,
    authenticator: Authenticator,
    caller: Caller,
    incident: str | None,
    reports: Sequence[ParsedReport | Refusal],
    mistyped: Refusal | None = None,
) -> list[ReportResult]:
    """Record each report on its own, and return the results in the same order. `mistyped` is a fault in the query."""
    authorized = [_authorize(intake.journal.schema, caller, incident, one) for one in reports]
    authorized = _admit(authenticator, caller, authorized, mistyped)
    waiting = [one for one in authorized if isinstance(one, ParsedReport)]
    results: list[ReportResult] = []
    while len(results) < len(waiting):
        results += await _record_next(intake, caller, incident, waiting[len(results) :])
    in_order = iter(results)
    return [next(in_order) if isinstance(one, ParsedReport) else one for one in authorized]


def _authorize(
    service: str, caller: Caller, incident: str | None, parsed: ParsedReport | Refusal
) -> ParsedReport | Refusal:
    if isinstance(parsed, Refusal) or parsed.never_refused:
        return parsed
    report = parsed.report
    if service not in report.services_that_take_it():
        number = quote((incident or "").replace(SLASH, "/")[:130], safe=":", errors="replace")
        route = f"{'/v1' if service == DISPATCH else '/v1/dispatch'}/incidents/{number}/events"
        return Invalid(f"type: send this {report.event_type} to {route}", field="type")
    # A scripted report can reach only a drill, so a training officer may send any.
    roles = (*report.roles_at(service), "trainer", "admin") if parsed.scripted else report.roles_at(service)
    return caller.missing_role(roles, report.event_type) or parsed


def _admit(
    authenticator: Authenticator, caller: Caller, reports: list[ParsedReport | Refusal], mistyped: Refusal | None
) -> list[ParsedReport | Refusal]:
    """Check the query, the agency header and the rate limit. Urgent reports are spared, but not others in a list."""
    urgent = [isinstance(one, ParsedReport) and one.report.is_urgent for one in reports]
    if urgent and all(urgent):
        return reports
    try:
        if mistyped:
            raise mistyped
        authenticator.admit(caller)
    except Refusal as refusal:
        if not any(urgent):
            raise
        return [one if is_urgent else refusal for one, is_urgent in zip(reports, urgent, strict=True)]
    return reports


async def _record_next(
    intake: Intake, caller: Caller, incident: str | None, reports: Sequence[ParsedReport]
) -> Sequence[ReportResult]:
    """Record the first of the reports, and as many of the next as can go with it."""
    first = reports[0]
    try:
        name = caller.incident_named(incident or "")
        if first_step := intake.first_steps.get(type(first.report)):
            await first_step(intake, caller, name, first)
    except Unavailable:
        raise
    except Refusal as refusal:
        return [await place_call(intake, caller, first, None) if first.never_refused else refusal]
    together = [first, *takewhile(lambda one: type(one.report) not in intake.first_steps, reports[1:])]
    return await append_reports(intake, caller, name, together) or [await place_call(intake, caller, first, name)]
