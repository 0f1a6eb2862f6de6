"""The two kinds of route: ordinary ones, which declare their parameters and bodies, and bare ones."""

from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from starlette.datastructures import MutableHeaders

from ..auth.dependencies import authenticate
from .bodies import parse_json, raw_body
from .query import parameters_of, unknown_parameter
from .validation import invalid
from .warnings import Handler, with_warnings


class _ReadRequest(Request):
    """A request whose body has been read already, and is JSON whatever its content type says."""

    def __init__(self, request: Request, parsed: Any) -> None:
        super().__init__(request.scope, request.receive)
        self._parsed = parsed
        MutableHeaders(scope=self.scope)["content-type"] = "application/json"

    async def body(self) -> bytes:
        return b"{}"  # FastAPI only checks that this is not empty.

    async def json(self) -> Any:
        return self._parsed


class _Route(APIRoute):
    """Limits the size of a body, takes JSON under any content type as `curl -d` needs, and explains invalid input."""

    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()
        model: Any = self.body_field and self.body_field.field_info.annotation

        parameters = parameters_of(self.dependant)

        async def handle_with_limits(request: Request) -> Response:
            if request.scope["path"].startswith("/v1/") and (refusal := unknown_parameter(request, parameters)):
                await authenticate(request)
                raise refusal
            if model:
                await authenticate(request)  # The body of a caller with no key is never read.
                request = _ReadRequest(request, parse_json(await raw_body(request)))
            try:
                return await handle(request)
            except RequestValidationError as error:
                raise invalid([{**fault, "loc": fault["loc"][1:]} for fault in error.errors()], model) from None

        return with_warnings(handle_with_limits)


class BareRoute(APIRoute):
    """Calls its endpoint with the bare request. The busiest routes are of this kind, and the app serves them first."""

    def get_route_handler(self) -> Handler:
        return with_warnings(self.endpoint)


def new_router(**options: Any) -> APIRouter:
    return APIRouter(route_class=_Route, **options)
