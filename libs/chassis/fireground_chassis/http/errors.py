"""Turns every error into a problem response (RFC 9457)."""

from fastapi import Request, Response
from psycopg import DataError
from starlette.exceptions import HTTPException

from fireground_contracts.problems import Invalid, Problem, Refusal
from fireground_runtime import metrics

_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}, 503: {"Retry-After": "1"}}


async def problem_response(request: Request, error: Exception) -> Response:
    problem = problem_of(error)
    if problem.status == 503 and request.url.path not in ("/healthz", "/readyz"):
        metrics.UNAVAILABLE.inc()
    headers = dict(getattr(error, "headers", None) or {}) | _HEADERS.get(problem.status, {})
    return Response(problem.model_dump_json(), problem.status, headers, "application/problem+json")


def problem_of(error: Exception) -> Problem:
    if isinstance(error, Refusal):
        return error.problem()
    if isinstance(error, DataError):
        return Invalid("a value holds a NUL character, or is out of range").problem()
    if isinstance(error, HTTPException):
        code = "unknown" if error.status_code == 404 else "invalid"
        return Problem(title=error.detail, status=error.status_code, code=code, detail=f"{error.detail}; see /docs")
    detail = "the server has a fault, and this may not be recorded; use the radio, and send it again"
    return Problem(title="Internal Server Error", status=500, code="fault", detail=detail)
