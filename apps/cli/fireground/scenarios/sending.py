"""A scenario's steps, as requests to a server."""

from datetime import datetime
from typing import Any

from fireground_contracts.catalog import REPORTS
from fireground_contracts.names import ACCOUNTABILITY

from ..client import path_of
from .file import Step


def request_for(step: Step, incident: str, occurred_at: datetime | None) -> tuple[str, list[dict[str, Any]]]:
    """A list of one, so that a refusal comes back as a result."""
    is_dispatchs = ACCOUNTABILITY not in REPORTS[step.type].services or (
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
