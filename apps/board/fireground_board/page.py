"""Serves the board, the console and the API's reference, with every file that they load."""

from importlib.resources import files
from pathlib import Path

from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import FileResponse

STATIC = Path(__file__).with_name("static")
REFERENCE = Path(__file__).with_name("reference")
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
# Swagger UI sets styles and markup from its script, and has its icons in its style sheet.
_REFERENCE_HEADERS = _HEADERS | {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
}
_SWAGGER_FILES = ("swagger-ui-bundle.js", "swagger-ui.css")
_KINDS = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def add_pages(app: FastAPI) -> None:
    own = {path.relative_to(STATIC).as_posix(): path for path in STATIC.rglob("*") if path.suffix in _KINDS}
    swagger = {name: Path(str(files("fastapi_offline") / "static" / name)) for name in _SWAGGER_FILES}
    _serve(app, "/board", own["index.html"], own, _HEADERS)
    _serve(app, "/console", own["console.html"], own, _HEADERS)
    _serve(app, "/docs", REFERENCE / "index.html", swagger | {"start.js": REFERENCE / "start.js"}, _REFERENCE_HEADERS)


def _serve(app: FastAPI, address: str, page: Path, by_name: dict[str, Path], headers: dict[str, str]) -> None:
    async def send_file(request: Request) -> FileResponse:
        name = request.path_params.get("name")
        path = by_name.get(name) if name else page
        if path is None:
            raise HTTPException(404)
        return FileResponse(path, headers=headers, media_type=_KINDS[path.suffix])

    for route in (address, address + "/{name:path}"):
        app.add_route(route, send_file, include_in_schema=False)
