"""Dispatch's deciding code: it carries out the profile's rules on what it reads in the log."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from fireground_contracts import facts, reports
from fireground_contracts.chain import Chain
from fireground_contracts.events import DISPATCH, Event
from fireground_contracts.facts import Fact, Pin
from fireground_contracts.problems import Unknown
from fireground_contracts.region import Roster
from fireground_sop import tasks
from fireground_sop.alerts import Concern
from fireground_sop.engine import Engine, Stamp, is_late, say
from fireground_sop.rule import Rule
from fireground_sop.scene import Profiles
from fireground_sop.words import who

from . import buttons
from .desk import NEEDED, Desk, evolve
from .pool import Pool

NO_CHANNEL = "A channel is needed, and the agency's pool has none free"


def decide(desk: Desk, report: reports.Report, agency: str, roster: Roster, pin: Pin | None = None) -> Iterable[Fact]:
    """`pin` is the agency's profile today, in case a button opens the incident."""
    if isinstance(report, reports.PressButton):
        return buttons.press(desk, report, agency, roster, pin)
    if desk.pin is None:
        raise Unknown(f"there is no incident {desk.id}")
    if isinstance(report, reports.AttemptContact):
        return buttons.attempt_contact(desk, report)
    assert isinstance(report, reports.AboutTask)
    return tasks.tick(desk, report.model_copy(update={"owner": "dispatch"}))


class Dispatch(Engine[Desk]):
    service = DISPATCH

    def __init__(self, pool: Pool) -> None:
        self.pool = pool

    def evolve(self, state: Desk, event: Event) -> None:
        evolve(state, event)

    def keeps(self, state: Desk, event: Event) -> bool:
        if state.mode == "history":
            return isinstance(event.fact, facts.IncidentClosed | facts.IncidentReopened | facts.DrillEnded)
        return isinstance(event.fact, NEEDED) or (
            state.pin is not None and event.type in state.profile.mentioned(DISPATCH)
        )

    def follow(self, state: Desk, event: Event, at: datetime) -> Iterable[Fact]:
        return self.run_rules(state, event, at) if state.pin and state.mode != "history" else ()

    def is_call_open(self, state: Desk, seqs: range) -> bool:
        return any(seq in seqs for activation in state.unresolved() for seq in activation.press_seqs)

    def timed_alerts_run(self, scene: Desk) -> bool:
        """An unresolved button's timer outlives the closing."""
        return scene.mode != "history"

    def concerns(self, scene: Desk) -> Iterator[Concern]:
        if scene.lacks_channel:
            yield Concern("no_channel", NO_CHANNEL)
        for activation in scene.unresolved():
            press = activation.press
            due = None if activation.call_failed else activation.pressed_at + scene.profile.timers.button_unresolved
            text = f"The emergency button of {who(press)} is unresolved"
            yield Concern(
                "button_unresolved", text, due, press.unit, press.member, press.name, activation=press.activation
            )

    def act(self, scene: Desk, rule: Rule, event: Event, at: datetime, stamp: Stamp) -> Iterable[Fact]:
        if rule.assign_channel:
            return self._assign_channel(scene, rule.assign_channel, stamp)
        if rule.broadcast:
            return _broadcast(scene, rule, event.fact, at, stamp)
        if isinstance(event.fact, facts.MaydayDeclared) and is_late(scene, event, at):
            return ()
        return _raise_alarm(scene, rule, stamp) if rule.raise_alarm else _send(scene, rule, event.fact, stamp)

    def _assign_channel(self, desk: Desk, wanted: str, stamp: Stamp) -> Iterator[Fact]:
        if channel := self.pool.choose(desk, wanted):
            yield facts.ChannelAssigned(channel=channel, **stamp)
        elif not desk.lacks_channel:
            yield facts.AlertRaised(kind="no_channel", text=NO_CHANNEL)


def _raise_alarm(desk: Desk, rule: Rule, stamp: Stamp) -> Iterator[Fact]:
    level = rule.raise_alarm if isinstance(rule.raise_alarm, int) else desk.alarm + 1
    if level > desk.alarm:
        yield facts.AlarmUpgraded(level=level, **_alerting(desk), **stamp)


def _send(desk: Desk, rule: Rule, cause: Fact, stamp: Stamp) -> Iterator[Fact]:
    if rule.send_by_alarm:
        levels = [level for level in rule.send_by_alarm if level <= desk.alarm]
        if not levels:
            return
        resources = rule.send_by_alarm[max(levels)]
    else:
        resources = rule.send if isinstance(rule.send, dict) else getattr(cause, "resources", None) or {}
    yield facts.ResourcesRequested(resources=resources, **_alerting(desk), **stamp)


def _alerting(desk: Desk) -> dict[str, Any]:
    """What the units that are sent must be told."""
    return {"channel": desk.operation_channel, "mayday": max(desk.open_maydays, default=None)}


def _broadcast(desk: Desk, rule: Rule, cause: Fact, at: datetime, stamp: Stamp) -> Iterator[Fact]:
    channels = list(desk.used)
    if rule.broadcast == "marker_off":
        if desk.markers_on is None:
            return
        channels = list(dict.fromkeys(desk.markers_on))
    elif rule.channels == "mayday":
        own = desk.open_maydays.get(getattr(cause, "mayday", None) or 0)
        channels = [own] if own and rule.broadcast == "mayday" else desk.mayday_channels() or channels
    assert rule.broadcast and rule.text
    text = say(desk, rule.text, cause, at, whole_call=True)
    yield facts.BroadcastRequested(kind=rule.broadcast, channels=channels, tone=rule.tone, text=text, **stamp)


def new_chain(incident: str, profiles: Profiles, pool: Pool) -> Chain[Desk]:
    return Chain(incident, DISPATCH, Dispatch(pool), Desk(incident, profiles))
