"""What dispatch must know across incidents: the channels in use, and who has an open call that only it knows of."""

from collections.abc import Iterator, Sequence

from fireground_chassis.whereabouts import whereabouts_row, whereabouts_table
from fireground_contracts.events import Event
from fireground_contracts.names import qualify
from fireground_contracts.whereabouts import Sighting, Standing, Whereabouts
from fireground_eventlog.postgres.projections import Projection
from fireground_eventlog.postgres.statements import Row

from .domain.state import DispatchState


def _incident(state: DispatchState, events: Sequence[Event]) -> Iterator[Row]:
    if state.pin and state.mode != "history":
        channels = None if state.closed_at else sorted(state.channels) or None
        yield {"incident": state.id, "mode": state.mode, "channels": channels}


def _whereabouts(state: DispatchState, events: Sequence[Event]) -> Iterator[Row]:
    if not (state.activations or state.has_relayed):
        return
    calls = [(one.pressed_at, vars(one.press)) for one in state.unresolved()] + list(state.relayed.values())
    sightings, channels = [], [call["channel"] for _, call in calls if call.get("channel")]
    for at, call in calls:
        unit, member = (call.get(kind) and qualify(call[kind], state.host) for kind in ("unit", "member"))
        called = Sighting(Standing.CALLED, True, at.timestamp(), unit)
        sightings += [called] if unit else []
        # A radio is known by its agency, which is the host's unless the call names a unit or a member.
        sightings.append(called._replace(unit=unit or f"{state.host}:", member=member, radio=call.get("radio")))
    unplaced = state.opening is None or state.opening.unplaced
    found = Whereabouts(state.id, state.mode, unplaced, channels if unplaced else [], sightings)
    yield whereabouts_row(found, state.agencies, is_open=bool(calls))


INCIDENTS = Projection(
    table="incidents",
    key=("incident",),
    columns='incident text COLLATE "C", mode text NOT NULL, channels text[]',
    indexes=("(incident) WHERE channels IS NOT NULL",),
    rows=_incident,
)
WHEREABOUTS = whereabouts_table(_whereabouts)
