"""Answers a request with the events that its reports were recorded as."""

from collections.abc import Mapping, Sequence
from typing import Any

import orjson
from fastapi import Response

from fireground_eventlog.postgres.journal import Journal

from ..http.bodies import json_response
from ..http.errors import problem_of
from ..http.warnings import warnings_so_far
from .append import ReportResult, Retry

_PRELUDES = ("incident.opened", "incident.reopened", "drill.ended", "par.completed")
"""Events that may have to be written before a report's own."""
_Stored = tuple[str, bytes | str]
"""An event's type and its body."""


async def respond(journal: Journal[Any], results: Sequence[ReportResult], is_list: bool = False) -> Response:
    if not is_list and isinstance(results[0], Exception):
        raise results[0]
    retries = [result for result in results if isinstance(result, Retry)]
    earlier = await _events_of(journal, retries) if retries else {}
    answers = [_answer(result, earlier) for result in results]
    content: dict[str, Any] = {"results": answers} if is_list else {"events": answers[0]["events"]}
    if warnings := warnings_so_far():
        content["warnings"] = warnings
    return json_response(content, 200 if is_list else answers[0]["status"])


def _answer(result: ReportResult, earlier: Mapping[tuple[str, int], _Stored]) -> dict[str, Any]:
    if isinstance(result, Exception):
        problem = problem_of(result)
        return {"status": problem.status, "problem": problem.model_dump()}
    if isinstance(result, Retry):
        return {"status": 200, "events": _own_first([earlier[result.stream, seq] for seq in result.seqs])}
    return {"status": 201, "events": _own_first([(event.type, event.body) for event in result])}


async def _events_of(journal: Journal[Any], retries: list[Retry]) -> dict[tuple[str, int], _Stored]:
    wanted = [(retry.stream, seq) for retry in retries for seq in retry.seqs]
    rows = await journal.database.rows(
        f"""SELECT stream, seq, type, body FROM unnest(%s::text[], %s::int[]) AS wanted (stream, seq)
            JOIN {journal.schema}.feed USING (stream, seq)""",
        [list(column) for column in zip(*wanted, strict=True)],
    )
    return {(stream, seq): (event_type, body) for stream, seq, event_type, body in rows}


def _own_first(events: Sequence[_Stored]) -> list[orjson.Fragment]:
    """Put the report's own event first, even if a prelude has a lower `seq`."""
    bodies = [orjson.Fragment(body) for _, body in events]
    if events and events[0][0] in _PRELUDES:
        own = next(
            (n for n, (kind, _) in enumerate(events) if kind.startswith(("mayday.", "par.started", "call.relayed"))), 0
        )
        bodies.insert(0, bodies.pop(own))
    return bodies
