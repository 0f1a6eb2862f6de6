"""One incident, afterwards: its analysis, its sealed export, and what NERIS asks for."""

import asyncio
import re
from datetime import UTC, datetime
from typing import Any

import orjson
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from fastapi import Request, Response

from fireground_chassis.auth.caller import Caller
from fireground_chassis.auth.dependencies import Anyone, Reader
from fireground_chassis.http.openapi import answers, schema_of
from fireground_chassis.http.routing import new_router
from fireground_contracts.fields import Id
from fireground_contracts.models import OutputModel
from fireground_contracts.names import agency_of, resolve
from fireground_contracts.problems import Unknown

from ..context import Context, ContextDep
from ..domain.state import Incident
from .analyse import Setting
from .export import Seal, Sealed, public_text, sign
from .forms import Form, fill_in_form
from .model import Analysis
from .neris import Neris, neris_json
from .rendering import Format, content_policy, lay_out_pdf, render
from .typesetting import typeset
from .worker import run_in_worker

router = new_router(prefix="/v1", tags=["analysis"])
_MEDIA = {"json": "application/json", "html": "text/html", "pdf": "application/pdf"}
_ANALYSIS = answers(Analysis, "The analysis.")
_ANALYSIS["content"] |= {
    "text/html": {"schema": {"type": "string"}},
    "application/pdf": {"schema": {"type": "string", "format": "binary"}},
}
_BYTES = "application/octet-stream"
_PDF = {
    "description": f"The form. It comes as `{_BYTES}` if that alone is accepted, as some generated clients need.",
    "content": dict.fromkeys(("application/pdf", _BYTES), _ANALYSIS["content"]["application/pdf"]),
}
_EXPORT: dict[str, Any] = {
    "title": "Export",
    "type": "object",
    "required": ["events", "seal"],
    "properties": {"events": {"type": "array", "items": schema_of("Event")}, "seal": schema_of(Seal)},
}


class SealKey(OutputModel):
    public_key: str
    """Ed25519, in base64."""


@router.get("/incidents/{incident}/analysis", response_class=Response, responses={200: _ANALYSIS})
async def get_analysis(service: ContextDep, caller: Reader, incident: str, format: Format = "json") -> Response:
    """The post-incident analysis, with every correction applied and shown."""
    name, setting, bodies = await _events(service, caller, incident)
    if format == "pdf":
        made = await run_in_worker(bodies, lay_out_pdf, setting, then=typeset)
    else:
        made = await run_in_worker(bodies, render, setting, format)
    headers = {"Content-Security-Policy": f"{content_policy()}; frame-ancestors 'none'"} if format == "html" else {}
    return Response(made, media_type=_MEDIA[format], headers=headers | _as_file(name, f"analysis.{format}"))


@router.get(
    "/incidents/{incident}/export",
    response_class=Response,
    responses={200: {"description": "The sealed timeline.", "content": {"application/json": {"schema": _EXPORT}}}},
)
async def export_incident(service: ContextDep, caller: Reader, incident: str) -> Response:
    """Every event so far, sealed. `fireground verify` checks it with no server."""
    name, setting, bodies = await _events(service, caller, incident)
    made = await asyncio.to_thread(_export, name, setting, bodies, await _seal_key(service))
    return Response(made, media_type="application/json", headers=_as_file(name, "export.json"))


@router.get("/incidents/{incident}/neris", response_class=Response, responses={200: answers(Neris, "The draft.")})
async def get_neris_draft(service: ContextDep, caller: Reader, incident: str) -> Response:
    """What is known of the incident in NERIS's terms, and what the department must still add. Nothing is submitted."""
    _, setting, bodies = await _events(service, caller, incident)
    return Response(await run_in_worker(bodies, neris_json, setting), media_type="application/json")


@router.get("/incidents/{incident}/forms/ics-211", response_class=Response, responses={200: _PDF})
async def get_check_in_list(request: Request, service: ContextDep, caller: Reader, incident: str) -> Response:
    """Returns ICS 211, the list of the units and people that checked in."""
    return await _form(request, service, caller, incident, "ics-211", None)


@router.get("/incidents/{incident}/forms/ics-214", response_class=Response, responses={200: _PDF})
async def get_activity_log(
    request: Request, service: ContextDep, caller: Reader, incident: str, unit: Id | None = None
) -> Response:
    """Returns ICS 214: command's activity log, or one unit's."""

    def on_scene(found: Incident) -> str | None:
        meant = unit and resolve(unit, found.host, found.crews)
        if meant and not (meant in found.crews and found.crews[meant].arrived_at):
            raise Unknown(f"{meant} was never on scene at {found.id}")
        return meant

    return await _form(
        request, service, caller, incident, "ics-214", await service.read_incident(caller, incident, on_scene)
    )


@router.get("/seal-key")
async def get_seal_key(service: ContextDep, caller: Anyone) -> SealKey:
    """The public half of the key that seals this deployment's exports."""
    return SealKey(public_key=public_text((await _seal_key(service)).public_key()))


async def _form(
    request: Request, service: Context, caller: Caller, incident: str, form: Form, unit: str | None
) -> Response:
    name, setting, bodies = await _events(service, caller, incident)
    made = await run_in_worker(bodies, fill_in_form, setting, form, unit, then=typeset)
    media_type = _BYTES if request.headers.get("accept") == _BYTES else "application/pdf"
    return Response(made, media_type=media_type, headers=_as_file(name, f"{form}.pdf"))


async def _events(service: Context, caller: Caller, incident: str) -> tuple[str, Setting, list[str]]:
    name, profile = await service.read_incident(caller, incident, lambda found: (found.id, found.profile))
    rows = await service.slow_database.rows(
        "SELECT body FROM accountability.journal WHERE stream = %s ORDER BY occurred_at, version", [name]
    )
    host = agency_of(name)
    agency = service.directory.agencies.get(host)
    setting = Setting(profile, service.directory.timezone_of(host).key, agency.name if agency else host)
    return name, setting, [body for (body,) in rows]


async def _seal_key(service: Context) -> Ed25519PrivateKey:
    """Return the key, making it on first use. If replicas race to make it, all of them read the first one stored."""
    database, stored = service.slow_database, "SELECT value FROM accountability.secrets WHERE name = 'seal'"
    while not (rows := await database.rows(stored)):
        await database.rows(
            "INSERT INTO accountability.secrets VALUES ('seal', %s) ON CONFLICT DO NOTHING",
            [Ed25519PrivateKey.generate().private_bytes_raw().hex()],
        )
    return Ed25519PrivateKey.from_private_bytes(bytes.fromhex(rows[0][0]))


def _export(name: str, setting: Setting, bodies: list[str], key: Ed25519PrivateKey) -> bytes:
    sealed = Sealed(
        incident=name,
        count=len(bodies),
        hashes=[orjson.loads(body)["hash"] for body in bodies],
        sealed_at=datetime.now(UTC),
        agency_name=setting.agency_name,
        timezone=setting.timezone,
        profile=setting.profile.document,
    )
    return b'{"events":[\n%s\n],"seal":%s}\n' % (",\n".join(bodies).encode(), orjson.dumps(sign(sealed, key)))


def _as_file(incident: str, ending: str) -> dict[str, str]:
    name = re.sub(r"[^A-Za-z0-9_-]+", "-", incident)
    return {"Content-Disposition": f'inline; filename="{name}-{ending}"', "X-Content-Type-Options": "nosniff"}
