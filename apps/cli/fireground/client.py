"""How commands reach a running server."""

import time
from typing import Annotated, Any
from urllib.parse import quote

import httpx
import typer

DEFAULT_URL = "http://127.0.0.1:8000"
RETRIES = 5

Url = Annotated[str, typer.Option("--url", envvar="FIREGROUND_URL", help="The server.")]
Key = Annotated[str | None, typer.Option("--key", envvar="FIREGROUND_KEY", help="An API key.", show_default=False)]
Agency = Annotated[
    str | None,
    typer.Option("--agency", envvar="FIREGROUND_AGENCY", help="The agency to act for, if the key has several."),
]


def path_of(incident: str) -> str:
    return f"/v1/incidents/{quote(incident, safe=':')}"


class ServerError(Exception):
    """The server could not be reached, or refused. The message says which, and why."""

    def __init__(self, message: str, status: int | None = None, field: str | None = None) -> None:
        super().__init__(message)
        self.status, self.field = status, field


class Client:
    def __init__(self, url: str, key: str | None, agency: str | None = None) -> None:
        if not key or not key.isascii():
            raise ServerError("give an API key with --key or FIREGROUND_KEY")
        self.url = url.rstrip("/")
        headers = {"Authorization": f"Bearer {key.strip()}"} | ({"Fireground-Agency": agency} if agency else {})
        self._http = httpx.Client(headers=headers, timeout=60)

    def request(self, method: str, path: str, **options: Any) -> httpx.Response:
        """Send a request that is safe to repeat, waiting out a rate limit or a short outage."""
        for _ in range(RETRIES):
            try:
                answer = self._http.request(method, self.url + path, **options)
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                raise ServerError(f"cannot reach {self.url}: {error}. Is `fireground serve` running?") from error
            if answer.status_code not in (429, 503):
                break
            time.sleep(1)
        if not answer.is_success:
            is_problem = "problem+json" in answer.headers.get("content-type", "")
            problem = answer.json() if is_problem else {"detail": answer.reason_phrase}
            message = f"{method} {path} answered {answer.status_code}: {problem['detail']}"
            raise ServerError(message, answer.status_code, problem.get("field"))
        return answer

    def get(self, path: str, **params: Any) -> Any:
        return self.request("GET", path, params={k: v for k, v in params.items() if v is not None}).json()

    def post(self, path: str, body: Any) -> Any:
        return self.request("POST", path, json=body).json()

    def close(self) -> None:
        self._http.close()
