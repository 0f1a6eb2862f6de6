"""The reports that tell an incident's history."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any

from .clock import Stamp
from .export import Incident
from .headers import STAGES

_TYPES = {"dispatched": "unit.dispatched", "on_scene": "unit.checked_in", "cleared": "unit.checked_out"}


@dataclass(frozen=True, slots=True)
class Report:
    line: int
    type: str
    at: datetime
    data: dict[str, Any]

    def content(self) -> dict[str, Any]:
        return {"type": self.type, "occurred_at": f"{self.at:%Y-%m-%dT%H:%M:%SZ}", "data": self.data}

    def with_id(self) -> dict[str, Any]:
        """The id follows from the content alone, so that the same fact from any file is recorded once."""
        digest = hashlib.sha256(json.dumps(self.content(), sort_keys=True).encode()).hexdigest()
        return {"id": f"import-{digest[:32]}"} | self.content()


def reports(incident: Incident) -> list[Report]:
    """The opening, the units' reports in order of time, and the closing."""
    known = {name: text for name, text in (("type", incident.type), ("address", incident.address)) if text}
    by_unit = groupby(sorted(incident.stamps, key=lambda stamp: (stamp.unit, _order(stamp))), lambda stamp: stamp.unit)
    stamps = sorted((stamp for _, own in by_unit for stamp in _response(list(own))), key=_order)
    closed = max((stamp.at for stamp in incident.stamps), default=incident.opened)
    return [
        Report(incident.line, "incident.opened", incident.opened, {"history": True} | known),
        *(_report(stamp) for stamp in stamps),
        Report(incident.line, "incident.closed", closed, {"confirmed": True}),
    ]


def _order(stamp: Stamp) -> tuple[datetime, int, str]:
    return stamp.at, STAGES.index(stamp.stage), stamp.unit


def _response(stamps: list[Stamp]) -> Iterator[Stamp]:
    """One response per unit, however often CAD repeats itself: the first dispatch, every stay, and the last clear."""
    dispatch = next((stamp for stamp in stamps if stamp.stage == "dispatched"), None)
    last_clear = next((stamp for stamp in reversed(stamps) if stamp.stage == "cleared"), None)
    on_scene, left = False, None
    for stamp in stamps:
        if stamp is dispatch:
            yield stamp
        elif stamp.stage == "on_scene" and not on_scene:
            on_scene = True
            yield stamp
        elif stamp.stage == "cleared" and (on_scene or stamp is last_clear) and stamp.at != left:
            on_scene, left = False, stamp.at
            yield stamp


def _report(stamp: Stamp) -> Report:
    crew = {} if stamp.count is None or stamp.stage == "cleared" else {"count": stamp.count}
    return Report(stamp.line, _TYPES[stamp.stage], stamp.at, {"unit": stamp.unit} | crew)
