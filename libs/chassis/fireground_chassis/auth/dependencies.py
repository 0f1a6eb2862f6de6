"""The FastAPI dependencies by which a route asks for a caller with certain roles."""

from typing import Annotated, Any

from fastapi import Request, Security
from fastapi.security import HTTPBearer

from fireground_contracts.reports import Role

from ..headers import headers_of
from .authenticator import Authenticator
from .caller import Caller, sign_in_expired

_BEARER = HTTPBearer(
    scheme_name="key", auto_error=False, description="An API key. Each route lists the roles it takes."
)


def authenticator_of(request: Request) -> Authenticator:
    authenticator: Authenticator = request.app.state.authenticator
    return authenticator


async def authenticate(request: Request) -> Caller:
    caller = await authenticator_of(request).identify(headers_of(request))
    if caller.has_expired and request.method != "POST":
        raise sign_in_expired()
    return caller


def allow(*roles: Role) -> Any:
    """Make a dependency for a caller who has one of these roles. With no role given, any key will do."""

    async def authorized_caller(request: Request, _: Annotated[object, Security(_BEARER, scopes=roles)]) -> Caller:
        caller = await authenticate(request)
        authenticator_of(request).admit(caller)
        if refusal := caller.missing_role(roles):
            raise refusal
        return caller

    return Security(authorized_caller)


Anyone = Annotated[Caller, allow()]
_READERS: tuple[Role, ...] = ("cad", "command", "dispatcher", "analyst", "trainer", "admin")
Reader = Annotated[Caller, allow(*_READERS)]
BoardReader = Annotated[Caller, allow(*_READERS, "crew")]
"""May read what a board shows."""
Admin = Annotated[Caller, allow("admin")]
Trainer = Annotated[Caller, allow("trainer", "admin")]
