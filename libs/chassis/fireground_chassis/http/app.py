"""Builds the HTTP application from the services' routers, and adds the health checks."""

import re
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Annotated, Any

from fastapi import APIRouter, FastAPI, Query, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from psycopg import DataError
from pydantic import Field
from starlette.exceptions import HTTPException
from starlette.types import Receive, Scope, Send

from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Refusal, Unavailable
from fireground_eventlog.postgres.database import unavailable
from fireground_runtime.logs import log_fault

from ..health import ProcessHealth
from .errors import problem_response
from .openapi import problems
from .routing import BareRoute, new_router
from .slashes import routable_path
from .warnings import Handler

_health_routes = new_router(tags=["health"], responses=problems(422, 503))


class Health(OutputModel):
    status: str
    troubles: list[str] = Field(default_factory=list)
    """What is wrong anywhere in the region, as the board's `stalled` names it."""


@_health_routes.get("/healthz")
async def alive(
    request: Request, region: Annotated[bool, Query(description="Fail for any trouble in the region, too.")] = False
) -> Health:
    """Fails when a timer or consumer loop has stalled in this process, which a restart may mend."""
    health: ProcessHealth = request.app.state.health
    if stalled := health.troubles() if region else health.stalled():
        raise Unavailable(f"stalled: {', '.join(stalled)}")
    return Health(status="alive", troubles=health.troubles())


@_health_routes.get("/readyz")
async def ready(request: Request) -> Health:
    """Says whether a report can be recorded. After a failed write it fails until a probe write has succeeded."""
    health: ProcessHealth = request.app.state.health
    if not await health.can_record():
        raise unavailable()
    return Health(status="ready", troubles=health.troubles())


@_health_routes.get("/metrics", include_in_schema=False)
async def prometheus() -> Response:
    return Response(generate_latest(), media_type=CONTENT_TYPE_LATEST)


class _App(FastAPI):
    """Serves bare routes itself, because FastAPI's routing and middleware would add an eighth to a report."""

    bare_routes: list[tuple[re.Pattern[str], Handler]]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            scope["path"] = routable_path(scope["path"], scope.get("raw_path") or b"", scope["method"])
        for pattern, handle in self.bare_routes if scope.get("method") == "POST" else ():
            if found := pattern.match(scope["path"]):
                scope["app"], scope["path_params"] = self, found.groupdict()
                response = await _response_or_problem(handle, Request(scope, receive))
                return await response(scope, receive, send)
        return await super().__call__(scope, receive, send)


async def _response_or_problem(handle: Handler, request: Request) -> Response:
    try:
        return await handle(request)
    except Exception as error:
        response = await problem_response(request, error)
        if response.status_code == 500:
            log_fault("host", "answering", error)
        return response


def create_app(routers: Sequence[APIRouter], **options: Any) -> FastAPI:
    """Before the app serves, its `state` must get `health`, `authenticator`, and each service's context."""
    app = _App(generate_unique_id_function=lambda route: route.name, redirect_slashes=False, **options)
    app.state = SimpleNamespace()  # type: ignore[assignment]  # Starlette's own is slow to read.
    routes = [route for router in routers for route in router.routes]
    app.bare_routes = [(one.path_regex, one.get_route_handler()) for one in routes if isinstance(one, BareRoute)]
    for router in routers:
        app.include_router(router, responses=problems(401, 403, 404, 409, 413, 422, 429, 503))
    app.include_router(_health_routes)
    for kind in (Refusal, HTTPException, DataError, Exception):
        app.add_exception_handler(kind, problem_response)
    return app
