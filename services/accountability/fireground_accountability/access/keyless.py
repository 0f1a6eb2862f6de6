"""What the routes that need no key share. They lie outside `/v1`, where every route needs one."""

from typing import TypeVar

from fastapi import Depends, Request
from pydantic import BaseModel

from fireground_chassis.auth.limiter import RateLimiter
from fireground_chassis.http.bodies import parse_json, raw_body
from fireground_chassis.http.validation import validate
from fireground_contracts.problems import RateLimited

M = TypeVar("M", bound=BaseModel)
PER_SECOND = 20
_limiter = RateLimiter(PER_SECOND)


async def _limit_rate(request: Request) -> None:
    try:
        _limiter.admit(request.url.path)
    except RateLimited:
        raise RateLimited(f"this server takes {PER_SECOND} of these requests a second; try again") from None


RATE_LIMITED = [Depends(_limit_rate)]


async def read_body(request: Request, model: type[M]) -> M:
    """Read a JSON body. A route that declared its body to FastAPI would be asked for a key first."""
    return validate(model, parse_json(await raw_body(request)))
