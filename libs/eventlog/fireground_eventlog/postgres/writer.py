"""The connection that a journal writes on.

It sends several statements as one message, through psycopg's internals. psycopg's pipeline mode would do the same in
several messages, and between those Postgres would wait for ever for a replica that froze while it held the lock.
"""

from collections.abc import Sequence
from typing import Any, Self

from psycopg import errors, generators, pq
from psycopg.adapt import Transformer
from psycopg.pq.abc import PGresult

from .connections import Connection
from .database import Database
from .statements import Statement

# A replica that freezes while it holds the lock loses it after 3 s, and no writer waits for a lock for more than 5 s.
# An answer must outlive a crash. Each statement is planned once, perhaps while its table is still small, so the plan
# has to be one that suits a large table too. With the last setting, a backslash in a quoted text is only a backslash.
_SETTINGS = """SET idle_in_transaction_session_timeout = '3s'; SET lock_timeout = '5s';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
    SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off;
    SET standard_conforming_strings = on"""


class Writer:
    """A writer is closed after any error, so it always knows which statements it has prepared."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._adapting = Transformer(connection)
        self._prepared: dict[str, bytes] = {}

    @classmethod
    async def connect(cls, database: Database) -> Self:
        connection = await database.connect()
        await connection.execute(_SETTINGS)
        return cls(connection)

    async def begin(self, lock: str, query: Statement) -> bytes:
        """Begin a transaction, take the lock, and return the single value that the query selects."""
        self._send([b"BEGIN", lock.encode(), self._planned(*query)])
        return (await self._answer()).get_value(0, 0) or b""

    def send_ahead(self, statements: Sequence[Statement]) -> None:
        """Let Postgres start on these statements while the caller works out the rest. `commit` raises their errors."""
        self._send([self._planned(*statement) for statement in statements])

    async def commit(self, statements: Sequence[Statement]) -> None:
        commands = [*(self._planned(*statement) for statement in statements), b"COMMIT"]
        if self.connection.pgconn.transaction_status == pq.TransactionStatus.ACTIVE:
            await self._answer()
        self._send(commands)
        await self._answer()

    def _send(self, commands: Sequence[bytes]) -> None:
        self.connection.pgconn.send_query(b";".join(commands))

    async def _answer(self) -> PGresult:
        results: list[PGresult] = await self.connection.wait(generators.execute(self.connection.pgconn))
        for result in results:
            if result.status == pq.ExecStatus.FATAL_ERROR:
                raise errors.error_from_result(result)
        return results[-1]

    def _planned(self, query: str, params: Sequence[Any]) -> bytes:
        if ";" in query and not params:
            return query.encode()  # Several statements cannot be prepared as one.
        values = b"(%s)" % b",".join(map(self._literal, params)) if params else b""
        if name := self._prepared.get(query):
            return b"EXECUTE %s%s" % (name, values)
        name = self._prepared[query] = b"write_%d" % len(self._prepared)
        numbered = query % tuple(f"${n + 1}" for n in range(len(params)))
        return b"PREPARE %s AS %s; EXECUTE %s%s" % (name, numbered.encode(), name, values)

    def _literal(self, value: Any) -> bytes:
        """Quote a value. psycopg would double each backslash in the rows' JSON, which is slow to write and to read."""
        if isinstance(value, str) and "\0" not in value:
            return b"'%s'" % value.encode().replace(b"'", b"''")
        return b"NULL" if value is None else bytes(self._adapting.as_literal(value))
