"""Works out whose transmission a recorder has heard."""

from collections.abc import Iterator

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Fact
from fireground_contracts.names import channel_meant
from fireground_contracts.subjects.radio import HearRadio, RadioHeard
from fireground_contracts.whereabouts import Sighting, Standing
from fireground_scene.sightings import carrier_of, on_rosters, sightings_of

from .state import DispatchState


def hear(state: DispatchState, report: HearRadio, context: ReportContext) -> Iterator[Fact]:
    """Record a transmission of someone who is at the incident or on the way. Any other is dropped."""
    speaker = _speaker(state, report.radio, context)
    if speaker is None:
        return
    crew = state.crews.get(speaker.unit or "")
    known = [*state.channels, *context.channels]
    channel, *patched = (channel_meant(name, known) for name in (report.channel, *report.patched))
    if crew and crew.channel and crew.channel in patched:
        channel = crew.channel
    yield RadioHeard(member=speaker.member, unit=speaker.unit, name=speaker.name, radio=report.radio, channel=channel)


def _speaker(state: DispatchState, radio: str, context: ReportContext) -> Sighting | None:
    here = [one for one in sightings_of(state, state.host) if one.standing < Standing.LEFT]
    if carrier := carrier_of(radio, None, [context.agency], here):
        return carrier
    rostered = on_rosters(context.rosters)
    owner = carrier_of(radio, None, [context.agency], rostered)
    if owner is None:
        return None
    if owner.member in state.people:
        return carrier_of(None, owner.member, [context.agency], here)
    # The radio's owner may be one of those who were counted and not named.
    crew = state.crews.get(owner.unit or "")
    return owner if crew and crew.status != "left" and (crew.unnamed or not crew.count) else None
