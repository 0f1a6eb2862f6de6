"""Lists come in pages. A cursor says where one ended, as text that is safe in a URL."""

import base64
from datetime import datetime
from typing import Annotated

from fastapi import Query

from fireground_contracts.problems import Invalid

After = Annotated[str | None, Query(description="The `next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=1000)]


def make_cursor(at: datetime, tie_break: object) -> str:
    return base64.urlsafe_b64encode(f"{at.isoformat()} {tie_break}".encode()).decode().rstrip("=")


def read_cursor(after: str | None) -> tuple[datetime, str] | None:
    """Return the time and the tie-break of the last row of the page before."""
    if not after:
        return None
    try:
        at, tie_break = base64.urlsafe_b64decode(after + "==").decode().split(" ", 1)
        return datetime.fromisoformat(at), tie_break
    except ValueError:
        raise Invalid("after: should be the `next` of an earlier page", field="after") from None
