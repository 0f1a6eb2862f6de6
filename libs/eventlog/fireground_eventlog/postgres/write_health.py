"""Whether a journal can be written to. After a write fails, the answer is no until a probe write succeeds."""

import time

from fireground_runtime import metrics
from fireground_runtime.logs import log

PROBE_WHEN_IDLE_FOR = 2.0
HUNG_AFTER = 5.0
"""Seconds after which a write that is still under way counts as failing."""


class WriteHealth:
    def __init__(self, schema: str) -> None:
        self.has_failed = False
        self.began_at: float | None = None
        """When the write that is under way began."""
        self._schema, self._succeeded_at = schema, 0.0
        metrics.CANNOT_RECORD.labels(schema).set_function(lambda: self.is_failing)

    @property
    def is_failing(self) -> bool:
        return self.has_failed or self.seconds_under_way > HUNG_AFTER

    @property
    def seconds_under_way(self) -> float:
        return time.monotonic() - self.began_at if self.began_at else 0

    @property
    def needs_probe(self) -> bool:
        return self.has_failed or time.monotonic() - self._succeeded_at > PROBE_WHEN_IDLE_FOR

    def probe_sql(self) -> str:
        """Build a durable write that leaves no event behind.

        After a failure it also adds 100 kB to the journal and takes that back, because a full disk can still take a
        change to one row.
        """
        small = f"UPDATE {self._schema}.probe SET written_at = now()"
        if not self.has_failed:
            return small
        return f"""SAVEPOINT trial;
            INSERT INTO {self._schema}.journal
                (position, stream, version, source, seq, type, occurred_at, stored_at, body, seen)
            SELECT -n, '@probe', n, '', n, '', now(), now(), repeat(md5(n::text), 50), '{{}}'
            FROM generate_series(1, 64) AS n;
            ROLLBACK TO trial; {small}"""

    def note_commit(self) -> None:
        self._succeeded_at = time.monotonic()

    def note_failure(self, error: BaseException) -> None:
        if not self.has_failed:
            cause = error.__cause__ or error
            sqlstate = getattr(cause, "sqlstate", None)
            log.warning("cannot record", service=self._schema, error=type(cause).__name__, sqlstate=sqlstate)
        self.has_failed = True

    def note_recovery(self) -> None:
        log.info("recording again", service=self._schema)
        self.has_failed = False
