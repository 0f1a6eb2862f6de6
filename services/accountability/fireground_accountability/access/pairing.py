"""Pairing a tablet: an admin makes a one-time code, and the tablet exchanges it for a key of its own."""

import secrets
from datetime import datetime, timedelta
from typing import Annotated, Literal

import segno
from fastapi import Body, Request
from pydantic import Field

from fireground_chassis.auth.dependencies import Admin
from fireground_chassis.directory import digest_of
from fireground_chassis.http.openapi import accepts
from fireground_chassis.http.routing import new_router
from fireground_contracts.events import parse_event
from fireground_contracts.fields import Line
from fireground_contracts.models import InputModel, OutputModel
from fireground_contracts.problems import Unknown
from fireground_contracts.subjects.access import PairingOffered
from fireground_contracts.subjects.region import KeyIssued

from ..admin.keys import KeyName, NewKey, new_key
from ..context import ContextDep
from .keyless import RATE_LIMITED, read_body

router = new_router(tags=["keys"])
VALID_FOR = timedelta(minutes=10)
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_AS_MEANT = str.maketrans("OIL", "011", "- ")
"""The alphabet has no O, I or L, so one that is typed stands for the digit that it looks like."""


class PairingRequest(InputModel):
    name: KeyName
    """The name of the tablet's key."""
    roles: Annotated[list[Literal["command", "dispatcher", "crew"]], Field(min_length=1, max_length=2)] = Field(
        ["command"]
    )


class Pairing(OutputModel):
    id: str
    """The id that the tablet's key will have."""
    code: str
    link: str
    """The board's address, with the code."""
    qr: list[str]
    """The link as a QR code. Each string is a row, with `1` for a dark square."""
    expires_at: datetime


class PairingCode(InputModel):
    code: Line


@router.post("/v1/agencies/{agency}/pairings", status_code=201)
async def offer_pairing(
    request: Request,
    service: ContextDep,
    caller: Admin,
    agency: str,
    wanted: Annotated[PairingRequest, Body(examples=[{"name": "Battalion 1 tablet"}])],
) -> Pairing:
    """Makes a code that one tablet can exchange for a key within 10 minutes."""
    caller.require_agency(agency)
    code = "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(3))
    offer = PairingOffered(
        id=secrets.token_hex(8),
        name=wanted.name,
        roles=list(wanted.roles),
        agency=agency,
        expires_at=service.clock() + VALID_FOR,
    )
    await service.write_to_directory(caller.name, lambda: [offer], _stream_of(code))
    origin = service.settings.public_url or request.headers.get("origin") or str(request.base_url)
    link = f"{origin[:500].rstrip('/')}/board#/pair/{code}"
    rows = ["".join(map(str, row)) for row in segno.make_qr(link, error="m").matrix]
    return Pairing(id=offer.id, code=code, link=link, qr=rows, expires_at=offer.expires_at)


@router.post(
    "/auth/pairing",
    status_code=201,
    dependencies=RATE_LIMITED,
    openapi_extra=accepts(PairingCode, {"code": "7K2M-Q9XD-4HTB"}),
)
async def pair_tablet(request: Request, service: ContextDep) -> NewKey:
    """Exchanges a pairing code for a key. It needs no key, and works once."""
    code = (await read_body(request, PairingCode)).code
    query = "SELECT body FROM accountability.feed WHERE stream = %s"
    rows = await service.slow_database.rows(query, [_stream_of(code)])
    event = parse_event(rows[0][0].encode()) if rows else None
    if event is None or not isinstance(offer := event.fact, PairingOffered):
        raise Unknown("this pairing code is not known; check it against the console")
    secret, key = new_key(offer.name, offer.roles, [offer.agency])
    key.id = offer.id

    def if_unused() -> list[KeyIssued]:
        if offer.id in service.directory.issued_at:
            raise Unknown("this pairing code has been used; ask your admin for another")
        if service.clock() > offer.expires_at:
            raise Unknown("this pairing code has expired; ask your admin for another")
        return [key]

    await service.write_to_directory(event.actor, if_unused)
    return NewKey(**vars(key), issued_at=service.directory.issued_at[key.id], key=secret)


def _stream_of(code: str) -> str:
    return f"@pairing:{digest_of(code.upper().translate(_AS_MEANT))}"
