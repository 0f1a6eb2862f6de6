"""Finds the incident of a call for help that names none. Maydays and buttons are both placed here."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from fireground_contracts.names import agency_of, bare, channel_meant, closest, qualify, spelling
from fireground_contracts.subjects.buttons import PressButton
from fireground_contracts.subjects.maydays import MaydayCall
from fireground_contracts.subjects.region import Roster
from fireground_contracts.whereabouts import Sighting, Standing, Whereabouts

from .sightings import carrier_of, name_in, on_rosters, sightings_called

Clue = tuple[str, str]
"""A kind of name, which is `member`, `radio`, `unit` or `channel`, and the name."""


class Call(NamedTuple):
    """What a mayday or a button says about where it belongs."""

    agencies: Collection[str]
    """The agencies that the sender acts for."""
    members: Sequence[str] = ()
    radio: str | None = None
    unit: str | None = None
    reporting_unit: str | None = None
    channel: str | None = None
    real: bool = False
    """The caller says that this is no drill, so the call may come from one."""
    rostered: Sequence[Sighting] = ()
    """The roster's entries for the call's members or radio."""
    roster: Sequence[Sighting] = ()
    """All the units and members of the sender's agencies."""

    def clues(self) -> list[list[Clue]]:
        """List the names that could place the call. A later group is tried only if an earlier one fits nothing."""
        groups: list[list[tuple[str, str | None]]] = [
            [*(("member", member) for member in self.members), ("radio", self.radio), ("unit", self.unit)],
            [*(("member", one.member) for one in self.rostered), *(("unit", one.unit) for one in self.rostered)],
            [("unit", self.reporting_unit)],
        ]
        return [[(kind, name) for kind, name in group if name] for group in groups]


def call_of(report: MaydayCall | PressButton, agencies: Collection[str], rosters: Mapping[str, Roster]) -> Call:
    call = Call(agencies, [report.member] if report.member else [], report.radio, report.unit, None, report.channel)
    if isinstance(report, MaydayCall):
        members = [*call.members, *(report.members or ())]
        call = call._replace(members=members, reporting_unit=report.reporting_unit, real=report.real)
    people = on_rosters(rosters)
    found = [carrier_of(None, member, agencies, people) for member in call.members]
    found.append(None if any(found) else carrier_of(call.radio, None, agencies, people))
    carriers = [one for one in found if one]
    cross_staffing = {one.member for one in carriers if one.unit is None}
    return call._replace(rostered=[*carriers, *(one for one in people if one.member in cross_staffing)], roster=people)


def place(call: Call, incidents: Sequence[Whereabouts]) -> str | None:
    """Return the incident that a call belongs to, or None if it needs a new one.

    The first that fits wins: where the member or unit is inside, where it is on scene, where it is responding, and the
    one incident that works on the call's channel. A call that says that it is real may also be at a drill.
    """
    live = [one for one in incidents if one.mode == "live"]
    drills = [one for one in incidents if one.mode == "drill" and call.real]
    for candidates in (live, drills):
        for clues in call.clues():
            if found := _closest_incident(clues, call, candidates):
                return found
    return _on_channel(call.channel, live) if call.channel else None


def _closest_incident(clues: list[Clue], call: Call, incidents: Sequence[Whereabouts]) -> str | None:
    ranked = []
    for order, (kind, name) in enumerate(clues):
        found = _matches(kind, name, call, incidents)
        # Two agencies' Engine 1 at two fires say nothing about which is meant.
        if len({agency_of(one.name) for one in found}) == 1 or len({one.incident for one in found}) == 1:
            ranked += [
                (seen.standing, not is_exact, not seen.by_own_agency, order, -seen.since, incident)
                for incident, seen, _, is_exact in found
            ]
    return min(ranked)[-1] if ranked else None


class _Match(NamedTuple):
    incident: str
    sighting: Sighting
    name: str
    is_exact: bool


def _matches(kind: str, name: str, call: Call, incidents: Sequence[Whereabouts]) -> list[_Match]:
    """Find a name at each incident. Two incidents may spell one unit differently, unless the roster has both names."""
    found, name = [], name.replace(":", ";") if kind == "radio" else name
    for incident in incidents:
        present = [one for one in incident.sightings if one.standing < Standing.LEFT]
        for one in sightings_called(kind, name, call.agencies, present):
            known = str(name_in(one, kind))
            found.append(_Match(incident.incident, one, known, name in (known, bare(known))))
    # A unit's name may be another agency's, as heard on the radio. A number on the sender's roster is its own person's.
    listed = sightings_called(kind, name, call.agencies, call.roster) if kind != "unit" else []
    known_names = {str(name_in(one, kind)) for one in listed} or {one.name for one in found}
    meant = {agency_of(one) for one in closest(name, call.agencies, known_names)}
    rostered = {name_in(one, kind) for one in call.roster} if not all(one.is_exact for one in found) else set()

    def is_another(one: _Match) -> bool:
        return not one.is_exact and {one.name, qualify(name, agency_of(one.name))} <= rostered

    return [one for one in found if agency_of(one.name) in meant and not is_another(one)]


def _on_channel(channel: str, incidents: Sequence[Whereabouts]) -> str | None:
    meant = channel_meant(channel, (name for one in incidents for name in one.channels))
    using = [one for one in incidents if meant in one.channels]
    fires = {one.incident for one in using if not one.unplaced} or {one.incident for one in using}
    return fires.pop() if len(fires) == 1 else None


def keys_of_call(call: Call) -> list[str]:
    """List the keys by which the incidents that could fit a call are looked up."""
    clues = [clue for group in call.clues() for clue in group]
    return [_key(kind, name) for kind, name in (*clues, ("channel", call.channel)) if name]


def keys_of_incident(incident: Whereabouts) -> list[str]:
    """List the keys under which an incident is found. Those who have left have keys too: they may be held inside."""
    keys = [_key("channel", channel) for channel in incident.channels]
    for _, _, _, unit, member, _, radio in incident.sightings:
        if member:
            keys.append(_key("member", member))
        if radio:
            keys.append(_key("radio", radio))
        elif unit and not member:
            keys.append(_key("unit", unit))
    return keys


@lru_cache(maxsize=50_000)
def _key(kind: str, name: str) -> str:
    return kind[0] + spelling(bare(name))
