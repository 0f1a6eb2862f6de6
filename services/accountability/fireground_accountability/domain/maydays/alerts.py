"""The alerts about an open mayday."""

from collections.abc import Iterator
from datetime import datetime

from fireground_contracts.names import bare
from fireground_contracts.wording import who
from fireground_sop.engine.alerts import AlertCondition

from ..channels import rescue_officers
from ..rit import is_being_rescued
from ..state import Incident, Mayday


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    for mayday in incident.open_maydays.values():
        if mayday.acknowledged_at is None:
            due = mayday.declared_at + incident.profile.timers.mayday_unacknowledged
            yield _about(mayday, "mayday_unacknowledged", "has not been acknowledged", due)
        if mayday.called_again_at:
            yield _about(mayday, "mayday_repeated", "has been called again")
        if mayday.rit_at and not is_being_rescued(incident, mayday):
            yield _about(mayday, "no_rescue_under_way", "is open, and no crew is working it any more")
        if mayday.wrong_channel:
            yield _about(mayday, "wrong_channel", mayday.wrong_channel)
        if channel := mayday.known.mayday_channel:
            yield from _rescuers_off_channel(incident, mayday, channel)
    for call in incident.calls_elsewhere.values():
        what = "an open mayday" if call.kind == "mayday" else "an unresolved emergency button"
        text = f"{who(call)} has {what} at {bare(call.incident)}"
        yield AlertCondition("call_elsewhere", text, None, call.unit, call.member, call.name)


def _rescuers_off_channel(incident: Incident, mayday: Mayday, channel: str) -> Iterator[AlertCondition]:
    command = incident.roles.get("command")
    listeners = [incident.crews[unit] for unit in (command, *rescue_officers(incident).values()) if unit]
    if command and not any(crew.on_scene and (crew.channel or channel) == channel for crew in listeners):
        yield _about(mayday, "rescue_off_channel", f"is on {channel}, and neither command nor a rescue officer is")
    for crew in incident.crews.values():
        if crew.rescue and mayday.number in crew.rescue.maydays and (crew.channel or channel) != channel:
            yield _about(
                mayday, "rescue_off_channel", f"is on {channel}, and its RIT {bare(crew.id)} is on {crew.channel}"
            )


def _about(mayday: Mayday, kind: str, text: str, due: datetime | None = None) -> AlertCondition:
    known = mayday.known
    text = f"Mayday {known.mayday} for {who(known)} {text}"
    return AlertCondition(kind, text, due, known.unit, known.member, known.name, known.mayday)
