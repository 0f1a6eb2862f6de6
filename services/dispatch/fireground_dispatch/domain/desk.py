"""An incident, as the dispatcher's desk knows it: its channels, its radios and its open maydays."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fireground_contracts import facts
from fireground_contracts.events import DISPATCH, Event
from fireground_sop.buttons import Activation, note_button
from fireground_sop.scene import Scene


class Carrier(NamedTuple):
    """Someone who may press a button."""

    member: str
    unit: str | None
    name: str | None
    radio: str | None


@dataclass
class Desk(Scene):
    used: dict[str, None] = field(default_factory=dict)
    """In order of first use, the channels that units have used and that maydays were heard on."""
    reserved: set[str] = field(default_factory=set)
    """Channels that were assigned, whether or not anyone has moved to them."""
    operation_channel: str | None = None
    lacks_channel: bool = False
    markers_on: list[str] | None = None
    open_maydays: dict[int, str | None] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    """Each unit's status: responding, on_scene or left."""
    people: dict[str, Carrier] = field(default_factory=dict)
    activations: dict[int, Activation] = field(default_factory=dict)

    @property
    def channels(self) -> set[str]:
        return self.used.keys() | self.reserved

    def mayday_channels(self) -> list[str]:
        return list(dict.fromkeys(filter(None, self.open_maydays.values())))

    def unresolved(self) -> list[Activation]:
        return [activation for activation in self.activations.values() if activation.result is None]

    def circumstances(self, event: Event) -> dict[str, Any]:
        known = super().circumstances(event)
        activation = self.activations.get(getattr(event.fact, "activation", None) or 0)
        if activation and activation.result is None:
            known |= {"unit_reached": activation.unit_reached, "command_reached": activation.command_reached}
        return known


NEEDED = (
    facts.IncidentOpened,
    facts.IncidentClosed,
    facts.IncidentReopened,
    facts.IncidentShared,
    facts.DrillEnded,
    facts.CrewListed,
    facts.UnitCheckedOut,
    facts.MemberCheckedIn,
    facts.MaydayHeard,
    facts.MaydayTerminated,
    facts.OperationEnded,
    facts.ChannelMoved,
)


def evolve(desk: Desk, event: Event) -> None:
    desk.note(event)
    if event.source == DISPATCH:
        desk.ledger.evolve(event)
        note_button(desk.activations, event)
        _note_own(desk, event.fact)
    else:
        _note_crews(desk, event.fact)
        _note_channels(desk, event.fact)


def _note_own(desk: Desk, fact: facts.Fact) -> None:
    if isinstance(fact, facts.ChannelAssigned):
        desk.reserved.add(fact.channel)
        desk.operation_channel, desk.lacks_channel = fact.channel, False
    elif isinstance(fact, facts.AlertRaised) and fact.kind == "no_channel":
        desk.lacks_channel = True
    elif isinstance(fact, facts.BroadcastRequested) and fact.kind in ("marker_on", "marker_off"):
        desk.markers_on = [*(desk.markers_on or ()), *fact.channels] if fact.kind == "marker_on" else None


def _note_crews(desk: Desk, fact: facts.Fact) -> None:
    if isinstance(fact, facts.CrewListed):
        arrived = isinstance(fact, facts.UnitCheckedIn) or desk.units.get(fact.unit) == "on_scene"
        desk.units[fact.unit] = "on_scene" if arrived else "responding"
        for member in fact.members:
            if arrived or member.id not in desk.people:
                _note_carrier(desk, Carrier(member.id, fact.unit, member.name, member.radio))
    elif isinstance(fact, facts.MemberCheckedIn):
        _note_carrier(desk, Carrier(fact.member, fact.unit, fact.name, fact.radio))
    elif isinstance(fact, facts.UnitCheckedOut):
        desk.units[fact.unit] = "left"


def _note_carrier(desk: Desk, carrier: Carrier) -> None:
    """Moved to the end, so that the last to be given a radio is the one who has it."""
    before = desk.people.pop(carrier.member, carrier)
    desk.people[carrier.member] = carrier._replace(
        name=carrier.name or before.name, radio=carrier.radio or before.radio
    )


def _note_channels(desk: Desk, fact: facts.Fact) -> None:
    heard: tuple[str | None, ...] = ()
    if isinstance(fact, facts.IncidentOpened | facts.UnitCheckedIn):
        heard = (fact.channel,)
    elif isinstance(fact, facts.ChannelMoved):
        heard = (fact.to,) if fact.units else ()
    elif isinstance(fact, facts.MaydayHeard):
        heard = (fact.mayday_channel, fact.heard_on)
        opens = isinstance(fact, facts.MaydayDeclared) or (isinstance(fact, facts.MaydayUpdated) and fact.became_real)
        if opens and not desk.open_maydays:
            desk.operation_channel = None
        if opens or fact.mayday in desk.open_maydays:
            desk.open_maydays[fact.mayday] = fact.mayday_channel
    elif isinstance(fact, facts.MaydayTerminated):
        desk.open_maydays.pop(fact.mayday, None)
    elif isinstance(fact, facts.OperationEnded):
        desk.operation_channel = None
    elif isinstance(fact, facts.DrillEnded):
        desk.open_maydays, desk.reserved, desk.operation_channel, desk.lacks_channel = {}, set(), None, False
    desk.used |= dict.fromkeys(filter(None, heard))
