"""Turns an imported incident into the reports that record its history."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any

from fireground_files.rows import Place

from .cells import NO_UNIT
from .clock import Stamp
from .headers import STAGES
from .incidents import Incident

_TYPES = {"dispatched": "unit.dispatched", "on_scene": "unit.checked_in", "cleared": "unit.checked_out"}


@dataclass(frozen=True, slots=True)
class Report:
    place: Place
    type: str
    at: datetime
    data: dict[str, Any]

    def content(self) -> dict[str, Any]:
        return {"type": self.type, "occurred_at": f"{self.at:%Y-%m-%dT%H:%M:%SZ}", "data": self.data}

    def with_id(self) -> dict[str, Any]:
        """Add an id that follows from the content alone, so that the same fact from any file is recorded once."""
        digest = hashlib.sha256(json.dumps(self.content(), sort_keys=True).encode()).hexdigest()
        return {"id": f"import-{digest[:32]}"} | self.content()


def reports(incident: Incident) -> list[Report]:
    """Return the opening, the units' reports in order of time, and the closing."""
    known = {name: text for name, text in (("type", incident.type), ("address", incident.address)) if text}
    of_units = (stamp for stamp in incident.stamps if stamp.unit != NO_UNIT)
    by_unit = groupby(sorted(of_units, key=lambda stamp: (stamp.unit, _order(stamp))), lambda stamp: stamp.unit)
    stamps = sorted((stamp for _, own in by_unit for stamp in _response(list(own))), key=_order)
    place = min(incident.places)
    return [
        Report(place, "incident.opened", incident.opened, {"history": True} | known),
        *(_report(stamp) for stamp in stamps),
        Report(place, "incident.closed", incident.closed, {"confirmed": True}),
    ]


def _order(stamp: Stamp) -> tuple[datetime, int, str]:
    return stamp.at, STAGES.index(stamp.stage), stamp.unit


def _response(stamps: list[Stamp]) -> Iterator[Stamp]:
    """Keep a unit's first dispatch, every stay on scene and its last clear, however often the CAD repeats itself."""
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
    return Report(stamp.place, _TYPES[stamp.stage], stamp.at, {"unit": stamp.unit} | crew)
