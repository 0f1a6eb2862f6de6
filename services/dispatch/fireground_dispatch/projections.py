"""What dispatch must know across incidents: the channels in use, and where each radio is."""

from collections.abc import Iterator, Sequence

from fireground_chassis.storage.tables import Projection, Row
from fireground_contracts.events import Event

from .domain.desk import Desk

ON_SCENE, RESPONDING, UNRESOLVED = 1, 2, 0
"""Where a radio is at several incidents, the lowest wins."""


def _incident(desk: Desk, events: Sequence[Event]) -> Iterator[Row]:
    if desk.pin is None or (desk.mode == "history" and not desk.activations):
        return
    ranks = {"on_scene": ON_SCENE, "responding": RESPONDING}
    present = {f"unit {unit}": ranks[status] for unit, status in desk.units.items() if status in ranks}
    for person in desk.people.values():
        if rank := present.get(f"unit {person.unit}") if person.unit else ON_SCENE:
            present |= {f"member {person.member}": rank, f"radio {person.radio}": rank}
    present = {} if desk.closed_at else present
    for activation in desk.unresolved():
        present |= {f"member {activation.press.member}": UNRESOLVED, f"radio {activation.press.radio}": UNRESOLVED}
    yield {
        "incident": desk.id,
        "agencies": sorted(desk.agencies),
        "mode": desk.mode,
        "opened_at": desk.opened_at,
        "channels": None if desk.closed_at else sorted(desk.channels) or None,
        "present": {clue: rank for clue, rank in present.items() if not clue.endswith(" None")} or None,
    }


INCIDENTS = Projection(
    table="incidents",
    key=("incident",),
    columns="""incident text COLLATE "C", agencies text[] NOT NULL, mode text NOT NULL, opened_at timestamptz,
        channels text[], present jsonb""",
    indexes=("(incident) WHERE channels IS NOT NULL", "(incident) WHERE present IS NOT NULL"),
    rows=_incident,
)
