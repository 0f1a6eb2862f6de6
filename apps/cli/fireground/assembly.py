"""The one place that puts services together."""

from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

from fastapi.responses import RedirectResponse

from fireground_accountability.service import Accountability
from fireground_board.page import add_board
from fireground_chassis.service import Service
from fireground_chassis.web import openapi
from fireground_chassis.web.app import Application, application
from fireground_chassis.web.auth import AGENCY_HEADER
from fireground_contracts import wire
from fireground_dispatch.service import Dispatch
from fireground_notifier.service import Notifier

SERVICES: dict[str, type[Service[Any]]] = {service.name: service for service in (Accountability, Dispatch, Notifier)}
DESCRIPTION = f"""Fireground accountability. It aids the radio and never replaces it, and is not certified.

Send `Authorization: Bearer KEY`. A key that acts for several agencies chooses one with the header `{AGENCY_HEADER}`.
Later versions may add fields and event types, so ignore those that you do not know."""


def app_for(services: Sequence[type[Service[Any]]]) -> Application:
    """Accountability is where a proxy sends all else, so it also serves the board and every service's documentation."""
    if Accountability not in services:
        return application(services, openapi_url=None)
    app = application(services, title="fireground", redoc_url=None)
    app.openapi = document  # type: ignore[method-assign]
    app.add_route("/", lambda request: RedirectResponse("/board"), include_in_schema=False)
    add_board(app)
    return app


@cache
def document() -> dict[str, Any]:
    """The OpenAPI document of all three services and the webhooks."""
    app = application(SERVICES.values(), title="fireground", version=version("fireground"), description=DESCRIPTION)
    described = app.openapi()
    schemas = openapi.components(wire.models()) | described["components"]["schemas"]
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
