"""Lists the services, and builds their HTTP application and its OpenAPI document."""

from collections.abc import Callable, Collection, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any, NamedTuple

from fastapi import APIRouter, FastAPI
from fastapi.responses import RedirectResponse

from fireground_accountability import build as accountability
from fireground_board.page import add_pages
from fireground_chassis.auth.caller import AGENCY_HEADER, AUTHOR_HEADER
from fireground_chassis.http import openapi
from fireground_chassis.http.app import create_app
from fireground_chassis.intake.schemas import envelope_models
from fireground_chassis.service import Resources, Service
from fireground_contracts.names import ACCOUNTABILITY, DISPATCH, NOTIFIER
from fireground_dispatch import build as dispatch
from fireground_notifier import build as notifier

from ..training import drills, scenarios, trials


class ServicePackage(NamedTuple):
    routers: Sequence[APIRouter]
    build: Callable[[Resources], Service]


SERVICES = {
    ACCOUNTABILITY: ServicePackage(
        [*accountability.ROUTERS, scenarios.router, drills.router, trials.router], accountability.build
    ),
    DISPATCH: ServicePackage(dispatch.ROUTERS, dispatch.build),
    NOTIFIER: ServicePackage(notifier.ROUTERS, notifier.build),
}
DESCRIPTION = f"""Fireground accountability. It aids the radio and never replaces it, and is not certified.

Send `Authorization: Bearer KEY`. A key that acts for several agencies chooses one with the header `{AGENCY_HEADER}`.
A client that sends what someone else entered can name them, percent-encoded, in the header `{AUTHOR_HEADER}`.
Later versions may add fields and event types, so ignore those that you do not know."""


def app_for(names: Collection[str]) -> FastAPI:
    """Build the app of these services. A proxy sends all other paths to accountability, so it serves the pages too."""
    routers = [router for name in names for router in SERVICES[name].routers]
    if ACCOUNTABILITY not in names:
        return create_app(routers, openapi_url=None)
    app = create_app(routers, title="fireground", docs_url=None, redoc_url=None)
    app.openapi = document  # type: ignore[method-assign]
    app.add_route("/", lambda request: RedirectResponse("/board"), include_in_schema=False)
    add_pages(app)
    return app


@cache
def document() -> dict[str, Any]:
    """Build the OpenAPI document of all three services and the webhooks."""
    routers = [router for service in SERVICES.values() for router in service.routers]
    app = create_app(routers, title="fireground", version=version("fireground"), description=DESCRIPTION)
    described = app.openapi()
    schemas = openapi.components(envelope_models()) | described["components"]["schemas"]
    described["webhooks"] = {"event": {"post": _WEBHOOK}}
    described["components"]["schemas"] = openapi.reachable(described["paths"], schemas)
    return described


_WEBHOOK = {
    "operationId": "receive_event",
    "summary": "An event that a subscription asked for",
    "description": "Signed as Standard Webhooks says. It comes at least once, with one `webhook-id` over its retries.",
    "parameters": [
        {"name": f"webhook-{name}", "in": "header", "required": True, "schema": {"type": "string"}}
        for name in ("id", "timestamp", "signature")
    ],
    "requestBody": {"required": True, "content": {"application/json": {"schema": openapi.schema_of("Event")}}},
    "responses": {"2XX": {"description": "Taken. Anything else is tried again."}},
}
