"""The connection that a journal writes on."""

from collections.abc import Sequence
from typing import Any, Self

from psycopg import AsyncClientCursor

from .database import Connection, Database
from .tables import Statement

# A replica that freezes while it holds the lock loses it after this long. An answer must also outlive a crash.
_SETTINGS = """SET idle_in_transaction_session_timeout = '3s';
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"""


class Writer:
    """After any error it is closed and not used again, so it never has to ask what it has prepared."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._cursor = AsyncClientCursor(connection)
        self._prepared: dict[str, str] = {}

    @classmethod
    async def connect(cls, database: Database) -> Self:
        connection = await database.connect()
        await connection.execute(_SETTINGS)
        return cls(connection)

    def planned_once(self, query: str, params: Sequence[Any] = ()) -> Statement:
        """The same statement, spared its parsing and planning from the second time on."""
        call = f"({', '.join(['%s'] * len(params))})" if params else ""
        if name := self._prepared.get(query):
            return f"EXECUTE {name}{call}", params
        name = self._prepared[query] = f"turn_{len(self._prepared)}"
        return (
            f"PREPARE {name} AS {query % tuple(f'${n + 1}' for n in range(len(params)))}; EXECUTE {name}{call}",
            params,
        )

    async def run(self, statements: Sequence[Statement]) -> list[list[tuple[Any, ...]]]:
        """In one round trip. Returns the rows of each statement that gives some."""
        text, values = ";".join(query for query, _ in statements), [one for _, params in statements for one in params]
        cursor, answers = await self._cursor.execute(text, values), []
        while True:
            if cursor.rownumber is not None:
                answers.append(await cursor.fetchall())
            if not cursor.nextset():
                return answers
