"""Sends a drill's mayday through all three services at intervals, and raises the alarm when it does not arrive.

The drill belongs to no agency, so nobody can be paged about it. Its name starts with `@`, which keeps it out of every
list, feed and figure. Its one recipient is built into the notifier, and takes a delivery without calling anyone.
"""

import asyncio
import time
from typing import Any

from fireground_chassis.auth.authenticator import Authenticator
from fireground_chassis.auth.caller import Caller
from fireground_chassis.intake.append import Intake
from fireground_chassis.intake.parse import parse_report
from fireground_chassis.intake.submit import submit_reports
from fireground_contracts.events import SELF_TEST
from fireground_contracts.problems import Unavailable
from fireground_contracts.subjects.region import KeyIssued
from fireground_runtime.logs import log, log_fault

ARRIVES_WITHIN = 10.0
RETRIED_AFTER = 60.0
"""Seconds until the next test after one has failed, so that the alarm ends soon after its cause."""
_CALL = [
    {"type": "incident.opened", "data": {"drill": True, "address": "SELF-TEST"}},
    {
        "type": "mayday.declared",
        "data": {"name": "SELF-TEST", "text": "A test of the software. There is no emergency."},
    },
]
_END = [
    {"type": "mayday.terminated", "data": {"outcome": "cancelled"}},
    {"type": "incident.closed", "data": {"confirmed": True}},
]
_ARRIVALS = {
    "dispatch": "SELECT FROM dispatch.journal WHERE stream = %s AND type = 'mayday.declared'",
    "a delivery": "SELECT FROM accountability.journal WHERE stream = %s AND type = 'notification.sent'",
}


class _SelfTestCaller(Caller):
    def incident_named(self, text: str) -> str:
        return text  # No client can send this name.


class SelfTest:
    def __init__(self, intake: Intake, authenticator: Authenticator, every: float) -> None:
        self._intake, self._authenticator, self._every = intake, authenticator, every
        self._database = intake.journal.database
        key = KeyIssued(id=SELF_TEST, name="self-test", roles=["command"], agencies=[SELF_TEST], sha256="")
        self._caller = _SelfTestCaller(key, [SELF_TEST], sees_all=False)

    async def run_if_due(self) -> None:
        """Run one test, unless one has run lately at any replica."""
        claimed = await self._database.rows(
            """UPDATE accountability.self_test SET started_at = now()
               WHERE started_at < now() - make_interval(secs => CASE WHEN failure IS NULL THEN %s ELSE %s END)
               RETURNING to_char(now(), 'YYYYMMDD-HH24MISS-MS')""",
            [self._every, min(self._every, RETRIED_AFTER)],
        )
        if not claimed:
            return
        name = f"{SELF_TEST}:{claimed[0][0]}"
        failure = await self._send(name, _CALL) or await self._await_arrivals(name)
        if failure:
            log.warning("the self-test failed", cause=failure)
        await self._database.rows(
            """UPDATE accountability.self_test
               SET failure = %(failure)s,
                   passed_at = CASE WHEN %(failure)s::text IS NULL THEN now() ELSE passed_at END""",
            {"failure": failure},
        )
        await self._send(name, _END)

    async def _send(self, name: str, reports: list[dict[str, Any]]) -> str | None:
        """Submit reports as a client's would be, and say what went wrong, if anything."""
        try:
            parsed = [parse_report(report) for report in reports]
            for result in await submit_reports(self._intake, self._authenticator, self._caller, name, parsed):
                if isinstance(result, Exception):
                    raise result
        except Exception as error:
            if not isinstance(error, Unavailable):
                log_fault("host", "self-test", error)
            return "its drill mayday was not recorded"
        return None

    async def _await_arrivals(self, name: str) -> str | None:
        deadline = time.monotonic() + ARRIVES_WITHIN
        while missing := [place for place, query in _ARRIVALS.items() if not await self._database.rows(query, [name])]:
            if time.monotonic() > deadline:
                return f"its drill mayday did not reach {' or '.join(missing)}"
            await asyncio.sleep(0.2)
        return None
