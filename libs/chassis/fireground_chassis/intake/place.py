"""Records a call for help that names no incident that can take it: where it belongs, or else in a new incident."""

import asyncio
import hashlib
import secrets
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress

from fireground_contracts.names import ACCOUNTABILITY, DISPATCH, agency_of
from fireground_contracts.problems import Invalid, Unavailable, Unknown
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.calls import CallRelayed
from fireground_contracts.subjects.maydays import MaydayCall
from fireground_eventlog.postgres.database import Database
from fireground_scene.placing import Call, call_of, keys_of_call, place

from ..auth.caller import NO_AGENCY, Caller
from ..whereabouts import read_whereabouts
from .append import Intake, ReportResult, append_reports
from .parse import ParsedReport
from .retries import earlier_answer

LOCK_WAIT_SECONDS = 2
"""After waiting this long for its turn, a call opens an incident anyway. Two incidents are better than none."""


async def place_call(intake: Intake, caller: Caller, parsed: ParsedReport, named: str | None) -> ReportResult:
    """`named` is the incident that the URL names. If there is none such and no other fits, the call opens it."""
    report = parsed.report
    assert isinstance(report, MaydayCall | PressButton)
    in_body = usable_name(caller, report.incident)
    if in_body and (results := await append_reports(intake, caller, in_body, [parsed])):
        return results[0]
    once_recovered = intake.journal.once_recovered
    rosters = await once_recovered(lambda: intake.directory.rosters.read(caller.agencies))
    call = call_of(report, caller.agencies, rosters)
    earlier = await once_recovered(lambda: _incidents_with_same_call(intake, caller, parsed))

    async def record_at(*names: str | None) -> list[ReportResult]:
        for name in filter(None, names):
            if results := await append_reports(intake, caller, name, [parsed], calls_open_it=True):
                return results
        return []

    retried_at = earlier[0] if earlier and parsed.occurred_at else None
    results = await record_at(retried_at or await once_recovered(lambda: _locate(intake, caller, call)))
    if not results:
        agency = _agency_of(call, caller)
        # Another call for the same person may be opening an incident just now, on this replica or another.
        async with _alone(intake, agency):
            found = await once_recovered(lambda: _locate(intake, caller, call))
            if not found and earlier and await _is_retry_at(intake, caller, earlier[0], parsed):
                found = earlier[0]
            results = await record_at(found, named, in_body, _new_name(agency, parsed, len(earlier)))
    return results[0]


def usable_name(caller: Caller, incident: str | None) -> str | None:
    try:
        return caller.incident_named(incident) if incident else None
    except (Invalid, Unknown):
        return None


async def _locate(intake: Intake, caller: Caller, call: Call) -> str | None:
    if not (keys := keys_of_call(call)):
        return None
    database = intake.journal.database
    reads = [read_whereabouts(database, service, keys, caller.scope) for service in (ACCOUNTABILITY, DISPATCH)]
    return place(call, [incident for found in await asyncio.gather(*reads) for incident in found])


@asynccontextmanager
async def _alone(intake: Intake, agency: str) -> AsyncIterator[None]:
    """Wait until no other call is opening an incident for this agency. If that takes too long, go on regardless."""
    async with AsyncExitStack() as held:
        with suppress(TimeoutError, Unavailable):
            # The lock of this process comes first, so that waiting calls do not use up its connections.
            await asyncio.wait_for(held.enter_async_context(intake.opening_lock), LOCK_WAIT_SECONDS)
            await _lock_other_replicas(intake.journal.database, agency, held)
        yield


async def _lock_other_replicas(database: Database, agency: str, held: AsyncExitStack) -> None:
    async with AsyncExitStack() as attempt:
        connection = await attempt.enter_async_context(database.transaction())
        await connection.execute(f"SET LOCAL lock_timeout = '{LOCK_WAIT_SECONDS}s'")
        await connection.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [f"fireground opening {agency}"])
        held.push_async_callback(_release, attempt.pop_all())


async def _release(lock: AsyncExitStack) -> None:
    with suppress(Unavailable):  # The call is recorded by now, and a lost connection has released its lock.
        await lock.aclose()


async def _incidents_with_same_call(intake: Intake, caller: Caller, call: ParsedReport) -> list[str]:
    """List the incidents that took a call with this id and body, the latest first."""
    if not call.id:
        return []
    is_own = intake.journal.schema in call.report.services
    found = await intake.journal.database.rows(
        f"""SELECT stream FROM {intake.journal.schema}.journal
            WHERE type IN ({", ".join(map(repr, intake.call_types if is_own else [CallRelayed.event_type]))})
              AND report = ANY(%s) AND digest = %s
            GROUP BY stream ORDER BY max(position) DESC""",
        [[f"{agency}/{call.id}" for agency in caller.agencies or [NO_AGENCY]], call.digest],
    )
    return [name for (name,) in found]


async def _is_retry_at(intake: Intake, caller: Caller, name: str, call: ParsedReport) -> bool:
    agencies = caller.agencies or [NO_AGENCY]
    return await intake.journal.read(name, lambda stream: any(earlier_answer(stream, call, one) for one in agencies))


def _agency_of(call: Call, caller: Caller) -> str:
    """Choose the host of a new incident: the agency of whoever the call is about, if the caller acts for it."""
    names = [call.unit, *call.members, *(one.unit for one in call.rostered)]
    theirs = [agency_of(name) for name in names if name and ":" in name and agency_of(name) in caller.agencies]
    return next(iter(theirs or caller.agencies), NO_AGENCY)


def _new_name(agency: str, call: ParsedReport, earlier_uses: int) -> str:
    """Name a new incident. Two tries of one call get the same name."""
    seed = f"{call.id} {call.digest} {earlier_uses}" if call.id else secrets.token_hex()
    prefix = "BUTTON" if isinstance(call.report, PressButton) else "MAYDAY"
    return f"{agency}:{prefix}-{hashlib.sha256(seed.encode()).hexdigest()[:10].upper()}"
