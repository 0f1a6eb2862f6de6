"""Sends histories to a server and counts what happened. It never adds to an incident that only shares the ID."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from fireground_files.reading import Remark

from ..client import Client, ServerError, path_of
from .history import Report
from .incidents import HOW_TO_KEEP_BOTH, Incident, why_different

BATCH = 1000


@dataclass
class Tally:
    incidents: int = 0
    responses: int = 0
    never_on_scene: int = 0
    new: int = 0
    already_there: int = 0
    refused: list[Remark] = field(default_factory=list)

    def count(self, history: list[Report]) -> None:
        dispatched = {report.data["unit"] for report in history if report.type == "unit.dispatched"}
        arrived = {report.data["unit"] for report in history if report.type == "unit.checked_in"}
        self.incidents += 1
        self.responses += len(dispatched)
        self.never_on_scene += len(dispatched - arrived)


def agency_timezone(client: Client) -> str:
    me = client.get("/v1/me")
    zones: dict[str, str] = {agency["agency"]: agency["timezone"] for agency in me["agencies"]}
    if me["agency"] not in zones:
        known = f": {', '.join(zones)}" if zones else ", once the server has one"
        raise ServerError(f"say whose history this is with --agency{known}")
    return zones[me["agency"]]


def load(client: Client, incident: Incident, history: list[Report], tally: Tally) -> None:
    path = path_of(incident.id)
    opening, *rest = history
    (result,) = _send(client, path, [opening])
    if result["status"] == 409 and result["problem"]["code"] == "id_reused":
        if clash := _clash(incident, client.get(path)):
            cause = f"incident {incident.id} clashes with {clash}; none of its rows were loaded; {HOW_TO_KEEP_BOTH}"
            tally.refused += [Remark(place, cause) for place in incident.places]
            return
        tally.already_there += 1
    elif not _recorded(incident.id, opening, result, tally):
        return
    taken = []
    for start in range(0, len(rest), BATCH):
        batch = rest[start : start + BATCH]
        results = zip(batch, _send(client, path, batch), strict=True)
        taken += [report for report, result in results if _recorded(incident.id, report, result, tally)]
    tally.count(taken)


def _clash(incident: Incident, board: dict[str, Any]) -> str | None:
    """Describe the stored incident that has this one's ID, unless it is an earlier import of the same incident."""
    if board["mode"] != "history":
        return f"a {board['mode']} incident of that ID"
    opened = datetime.fromisoformat(board["opened_at"])
    closed = datetime.fromisoformat(board["closed_at"] or board["opened_at"])
    stored = Incident(incident.id, [], opened, closed, address=board["address"] or "")
    why = why_different(stored, incident)
    if not why and stored.opened != incident.opened and stored.has_address_of(incident) is False:
        why = "at another time and address"
    if not why and stored.pause_between(incident) and not stored.has_address_of(incident):
        why = "at another time"
    return why and f"one that was imported before, opened on {opened:%Y-%m-%d}: they are {why}"


def _send(client: Client, path: str, batch: list[Report]) -> list[dict[str, Any]]:
    results: list[dict[str, Any]] = client.post(f"{path}/events", [report.with_id() for report in batch])["results"]
    for result in results:
        if result["status"] in (401, 403, 429) or result["status"] >= 500:
            raise ServerError(f"POST {path}/events answered {result['status']}: {result['problem']['detail']}")
    return results


def _recorded(incident: str, report: Report, result: dict[str, Any], tally: Tally) -> bool:
    if result["status"] == 201:
        tally.new += 1
    elif result["status"] == 200:
        tally.already_there += 1
    else:
        cause = f"the server refused {report.type} of incident {incident}: {result['problem']['detail']}"
        tally.refused.append(Remark(report.place, cause))
        return False
    return True
