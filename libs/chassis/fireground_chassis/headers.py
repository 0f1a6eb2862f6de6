"""Reads a request's headers."""

from fastapi import Request


def headers_of(request: Request) -> dict[str, str]:
    """Return the headers by their names in lower case. This is much quicker to search than `request.headers`."""
    if "headers_by_name" not in request.scope:
        backwards = reversed(request.scope["headers"])  # Of two headers with one name, the first counts.
        request.scope["headers_by_name"] = {name.decode("latin-1"): text.decode("latin-1") for name, text in backwards}
    headers: dict[str, str] = request.scope["headers_by_name"]
    return headers
