"""Lists come in pages. A cursor says where one ended, as text that is safe in a URL."""

import base64
from datetime import datetime
from typing import Annotated

from fastapi import Query

from fireground_contracts.problems import Invalid

After = Annotated[str | None, Query(description="The `next` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=1000)]


def cursor(at: datetime, tie_break: object) -> str:
    return base64.urlsafe_b64encode(f"{at.isoformat()} {tie_break}".encode()).decode().rstrip("=")


def place_of(after: str | None) -> tuple[datetime | None, str | None]:
    if not after:
        return None, None
    try:
        at, tie_break = base64.urlsafe_b64decode(after + "==").decode().split(" ", 1)
        return datetime.fromisoformat(at), tie_break
    except ValueError:
        raise Invalid("after: should be the `next` of an earlier page", field="after") from None
