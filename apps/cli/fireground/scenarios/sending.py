"""A scenario's steps, as requests to a server."""

from datetime import datetime
from typing import Any

from fireground_contracts.reports import ONLY_FOR_DISPATCH, REPORTS

from ..client import path_of
from .file import Step


def request_for(step: Step, incident: str, occurred_at: datetime | None) -> tuple[str, list[dict[str, Any]]]:
    """A list of one, so that a refusal comes back as a result."""
    is_dispatchs = REPORTS[step.type] in ONLY_FOR_DISPATCH or (
        isinstance(step.data, dict) and step.data.get("owner") == "dispatch"
    )
    path = path_of(incident).replace("/v1", "/v1/dispatch", 1) if is_dispatchs else path_of(incident)
    report = {
        "id": step.id,
        "type": step.type,
        "occurred_at": occurred_at and occurred_at.isoformat(),
        "data": step.data,
    }
    return f"{path}/events", [report]
