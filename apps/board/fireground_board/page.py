"""Serve the page and its files."""

from pathlib import Path

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import FileResponse

STATIC = Path(__file__).with_name("static")
POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types worker",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
    "Service-Worker-Allowed": "/board",
}
_KINDS = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def add_board(app: FastAPI) -> None:
    files = {path.relative_to(STATIC).as_posix(): path for path in STATIC.rglob("*") if path.suffix in _KINDS}

    async def board_file(request: Request) -> FileResponse:
        path = files.get(request.path_params.get("name") or "index.html")
        if path is None:
            raise HTTPException(404)
        return FileResponse(path, headers=_HEADERS, media_type=_KINDS[path.suffix])

    for route in ("/board", "/board/{name:path}"):
        app.add_route(route, board_file, include_in_schema=False)
