"""What dispatch must know across incidents: the channels in use, and where each radio is."""

from collections.abc import Iterator, Sequence

from fireground_contracts.events import Event
from fireground_eventlog.postgres.projections import Projection
from fireground_eventlog.postgres.statements import Row

from .domain.state import DispatchState

ON_SCENE, RESPONDING, UNRESOLVED = 1, 2, 0
"""Where a radio is at several incidents, the lowest wins."""


def _incident(state: DispatchState, events: Sequence[Event]) -> Iterator[Row]:
    if state.pin is None or (state.mode == "history" and not state.activations):
        return
    ranks = {"on_scene": ON_SCENE, "responding": RESPONDING}
    present = {f"unit {unit}": ranks[status] for unit, status in state.units.items() if status in ranks}
    for person in state.carriers.values():
        if rank := present.get(f"unit {person.unit}") if person.unit else ON_SCENE:
            present |= {f"member {person.member}": rank, f"radio {person.radio}": rank}
    present = {} if state.closed_at else present
    for activation in state.unresolved():
        present |= {f"member {activation.press.member}": UNRESOLVED, f"radio {activation.press.radio}": UNRESOLVED}
    yield {
        "incident": state.id,
        "agencies": sorted(state.agencies),
        "mode": state.mode,
        "opened_at": state.opened_at,
        "channels": None if state.closed_at else sorted(state.channels) or None,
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
