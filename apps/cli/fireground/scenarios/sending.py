"""A scenario's steps, as requests to a server."""

from datetime import datetime
from typing import Any

from fireground_contracts.catalog import REPORTS
from fireground_contracts.names import ACCOUNTABILITY

from ..client import path_of
from .file import Step


def request_for(step: Step, incident: str, occurred_at: datetime | None) -> tuple[str, list[dict[str, Any]]]:
    """Return a step's path and body. The body is a list of one report, so that a refusal comes back as a result."""
    report = {
        "id": step.id,
        "type": step.type,
        "occurred_at": occurred_at and occurred_at.isoformat(),
        "data": step.data,
    }
    return path_for(step, incident), [report]


def path_for(step: Step, incident: str) -> str:
    is_for_dispatch = ACCOUNTABILITY not in REPORTS[step.type].services or (
        isinstance(step.data, dict) and step.data.get("owner") == "dispatch"
    )
    path = f"{path_of(incident)}/events"
    return path.replace("/v1", "/v1/dispatch", 1) if is_for_dispatch else path
