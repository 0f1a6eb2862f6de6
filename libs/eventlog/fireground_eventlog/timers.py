"""Fires a journal's timers. Each stream's next due time is stored with its events, so any replica can fire it."""

from typing import Any

from fireground_runtime import metrics

from .postgres.journal import Journal, Write
from .postgres.transaction import Transaction
from .stream import TIMERS, Stream

STREAMS_AT_A_TIME = 200


class TimerRunner:
    def __init__(self, journal: Journal[Any]) -> None:
        self._journal = journal
        self._caught_up_at = journal.clock()
        metrics.TIMER_LATENESS.labels(journal.schema).set_function(self.lateness)

    def lateness(self) -> float:
        """Return the seconds since the last moment by which every due timer had fired."""
        return (self._journal.clock() - self._caught_up_at).total_seconds()

    async def fire_due(self) -> bool:
        """Fire the timers that are due, and return whether more are waiting."""
        journal, now = self._journal, self._journal.clock()
        due = await journal.database.rows(
            f"SELECT stream FROM {journal.schema}.streams WHERE due_at <= %s ORDER BY due_at LIMIT {STREAMS_AT_A_TIME}",
            [now],
        )
        fire = Write(lambda stream, transaction: stream.fire_timers(transaction.now))
        await journal.write_each({name: fire for (name,) in due})
        if len(due) < STREAMS_AT_A_TIME:
            self._caught_up_at = now
        return len(due) == STREAMS_AT_A_TIME

    async def retry_failed(self) -> None:
        """Try again the incidents whose timers have failed. Such an incident may have no next timer at all."""
        faults = f"{self._journal.schema}.faults"
        failed = await self._journal.database.rows(
            f"SELECT stream FROM {faults} WHERE part = %s ORDER BY at LIMIT {STREAMS_AT_A_TIME}", [TIMERS]
        )

        def retry(stream: Stream[Any], transaction: Transaction) -> None:
            transaction.add_statement(f"DELETE FROM {faults} WHERE stream = %s AND part = %s", [stream.name, TIMERS])
            stream.retry_timers(transaction.now)

        await self._journal.write_each({name: Write(retry) for (name,) in failed})
