"""Builds the HTTP application from the services' routers, and adds the health checks."""

from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import APIRouter, FastAPI, Query, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from psycopg import DataError
from pydantic import Field
from starlette.exceptions import HTTPException

from fireground_contracts.models import OutputModel
from fireground_contracts.problems import Refusal, Unavailable
from fireground_eventlog.postgres.database import unavailable

from ..health import ProcessHealth
from .errors import problem_response
from .openapi import problems
from .routing import new_router
from .slashes import SlashesInNumbers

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


def create_app(routers: Iterable[APIRouter], **options: Any) -> FastAPI:
    """Before the app serves, its `state` must get `health`, `authenticator`, and each service's context."""
    app = FastAPI(generate_unique_id_function=lambda route: route.name, redirect_slashes=False, **options)
    for router in routers:
        app.include_router(router, responses=problems(401, 403, 404, 409, 413, 422, 429, 503))
    app.include_router(_health_routes)
    app.add_middleware(SlashesInNumbers)
    for kind in (Refusal, HTTPException, DataError, Exception):
        app.add_exception_handler(kind, problem_response)
    return app
