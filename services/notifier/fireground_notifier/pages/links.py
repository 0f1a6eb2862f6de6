"""The link in a page. It needs no key, and only pressing its button acknowledges: mail filters open links too."""

from html import escape
from typing import Annotated

from fastapi import Query
from fastapi.responses import HTMLResponse

from fireground_chassis.http.openapi import Responses
from fireground_chassis.http.routing import new_router
from fireground_contracts.names import NOTIFIER

from ..context import ContextDep
from ..domain.pages import ACKNOWLEDGEMENT_PATH

router = new_router(tags=["pages"], default_response_class=HTMLResponse)
Token = Annotated[str, Query(description="From the page. It is in the query, which the proxy does not log.")]
_GONE: Responses = {404: {"description": "No such page.", "content": {"text/html": {"schema": {"type": "string"}}}}}
_HEADERS = {
    "cache-control": "no-store",
    "referrer-policy": "no-referrer",
    "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
}
_SCREEN = """<!doctype html><html lang="en"><meta charset="utf-8"><title>fireground</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><meta name="color-scheme" content="dark light">
<style>body {{ font: 1.2rem/1.4 system-ui, sans-serif; max-width: 30rem; margin: 2rem auto; padding: 0 1rem }}
h1 {{ font-size: 1.6rem; overflow-wrap: anywhere }}
button {{ width: 100%; padding: 1.5rem; font: inherit; font-weight: bold; color: white; background: #b3261e;
border: 0; border-radius: .5rem }}</style><h1>{title}</h1>{content}</html>"""
_ASKING = """<form method="post"><button>I have this page</button></form>
<p>This stops it going to the next contact. It tells nobody on the fireground anything: use the radio.</p>"""
_DONE = "<p><strong>Acknowledged.</strong> Nobody further will be paged about this.</p>"


@router.get(ACKNOWLEDGEMENT_PATH, responses=_GONE)
async def show_page(service: ContextDep, t: Token) -> HTMLResponse:
    """Shows the page's title and a button, or how its call ended. Opening the link acknowledges nothing."""
    if not (found := await service.outbox.linked(t)):
        return _unknown()
    page, is_acknowledged = found
    if page.call and page.ending:
        return _screen(page.ending, f"<p>This came after the page: {escape(page.title or '')}</p>")
    return _screen(page.title, _DONE if is_acknowledged else _ASKING)


@router.post(ACKNOWLEDGEMENT_PATH, responses=_GONE)
async def acknowledge_by_link(service: ContextDep, t: Token) -> HTMLResponse:
    outbox = service.outbox
    if not (found := await outbox.linked(t)):
        return _unknown()
    await outbox.acknowledge(found[0], NOTIFIER)
    return _screen(found[0].title, _DONE)


def _unknown() -> HTMLResponse:
    return _screen("This link is not known", "<p>It may be cut short or too old. Nothing was acknowledged.</p>", 404)


def _screen(title: str | None, content: str, status: int = 200) -> HTMLResponse:
    return HTMLResponse(_SCREEN.format(title=escape(title or ""), content=content), status, _HEADERS)
