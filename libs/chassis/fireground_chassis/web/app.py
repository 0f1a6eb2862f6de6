"""The HTTP application: the services' routes, health checks, and errors as problems."""

from collections.abc import Iterable
from typing import Any

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from psycopg import DataError
from starlette.exceptions import HTTPException
from starlette.types import Receive, Scope, Send

from fireground_contracts.problems import Invalid, Problem, Refusal, Unavailable
from fireground_contracts.reading import invalid
from fireground_contracts.shapes import Shape

from ..host import Host
from ..logs import fault
from ..service import Service
from ..storage.database import unavailable
from .openapi import problems

health = APIRouter(tags=["health"], responses=problems(503))
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}, 503: {"Retry-After": "1"}}


class Health(Shape):
    status: str


@health.get("/healthz")
async def alive(request: Request) -> Health:
    """Fails when a timer or consumer loop has stalled in this process."""
    if stalled := request.app.home.stalled():
        raise Unavailable(f"stalled: {', '.join(stalled)}")
    return Health(status="alive")


@health.get("/readyz")
async def ready(request: Request) -> Health:
    """Whether a report can be recorded. That needs Postgres, and not Kafka."""
    host: Host = request.app.home
    if not await host.database.rows("SELECT WHERE current_setting('transaction_read_only') = 'off'"):
        raise unavailable()
    return Health(status="ready")


@health.get("/metrics", include_in_schema=False)
async def prometheus() -> Response:
    return Response(generate_latest(), media_type=CONTENT_TYPE_LATEST)


class ReportRoute(APIRoute):
    """Its endpoint takes the bare request, and returns a response."""


class Application(FastAPI):
    """Report routes need none of the framework's layers, which cost as much as deciding does, so they skip them."""

    express: list[APIRoute]
    home: Host
    """Set it before it serves."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        for route in self.express if scope.get("method") == "POST" else ():
            if found := route.path_regex.match(scope["path"]):
                scope["app"], scope["path_params"] = self, found.groupdict()
                request = Request(scope, receive)
                try:
                    response = await route.endpoint(request)
                except Exception as error:
                    response = await _as_problem(request, error)
                    if response.status_code == 500:
                        fault("host", route.name, error)
                await response(scope, receive, send)
                return
        await super().__call__(scope, receive, send)


def application(services: Iterable[type[Service[Any]]], **options: Any) -> Application:
    app = Application(generate_unique_id_function=lambda route: route.name, redirect_slashes=False, **options)
    routers = [router for service in services for router in service.routers()]
    app.express = [route for router in routers for route in router.routes if isinstance(route, ReportRoute)]
    for router in routers:
        app.include_router(router, responses=problems(401, 403, 404, 409, 413, 422, 429, 503))
    app.include_router(health)
    for kind in (Refusal, RequestValidationError, HTTPException, DataError, Exception):
        app.add_exception_handler(kind, _as_problem)
    return app


async def _as_problem(request: Request, error: Exception) -> Response:
    headers = dict(getattr(error, "headers", None) or {})
    problem = problem_of(error)
    headers |= _HEADERS.get(problem.status, {})
    return Response(problem.model_dump_json(), problem.status, headers, "application/problem+json")


def problem_of(error: Exception) -> Problem:
    if isinstance(error, Refusal):
        return error.problem()
    if isinstance(error, RequestValidationError):
        return invalid([{**fault, "loc": fault["loc"][1:]} for fault in error.errors()]).problem()
    if isinstance(error, DataError):
        return Invalid("a value holds a NUL character, or is out of range").problem()
    if isinstance(error, HTTPException):
        code = "unknown" if error.status_code == 404 else "invalid"
        return Problem(title=error.detail, status=error.status_code, code=code, detail=f"{error.detail}; see /docs")
    detail = "the server has a fault, and this may not be recorded; use the radio, and send it again"
    return Problem(title="Fault", status=500, code="fault", detail=detail)
