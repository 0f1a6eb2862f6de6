"""What a snapshot says of the incident itself: its details, its alarm, and whether it is closed."""

from collections.abc import Iterator
from datetime import datetime
from typing import cast

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Dated
from fireground_contracts.fields import LONG_AGO
from fireground_contracts.subjects.cad import Detail, Snapshot, SnapshotTaken
from fireground_contracts.subjects.channels import ChannelMoved
from fireground_contracts.subjects.incidents import IncidentClosed, IncidentUpdated
from fireground_contracts.wording import who

from ..lifecycle import reasons_to_stay_open
from ..state import Incident
from .responses import Change
from .times import read_time
from .units import is_untouched


def changed_details(
    incident: Incident, snapshot: Snapshot, as_of: datetime | None, context: ReportContext
) -> dict[str, Detail]:
    """Return the details on which this snapshot is the CAD's newest word, and a new one."""
    changed = {}
    for name in snapshot.details():
        value, said = getattr(snapshot, name), incident.cad.said(name)
        if isinstance(value, datetime):
            value = read_time(value, context.zone, context.at, [closed_in_cad_at(incident) or LONG_AGO]).isoformat()
        if as_of:
            newest = max(said.as_of, snapshot.confirmed_at.get(name, LONG_AGO))
            is_newest = as_of > newest or (as_of == newest and not (as_of == said.as_of and value in said.replaced))
        else:
            is_newest = True
        reopens_too_soon = value is None and not (as_of and as_of > said.as_of)
        if is_newest and not reopens_too_soon and value != said.value:
            changed[name] = value
    return changed


def closed_in_cad_at(incident: Incident) -> datetime | None:
    value = incident.cad.said("closed_at").value
    return datetime.fromisoformat(value) if isinstance(value, str) else None


def updates(
    incident: Incident, news: SnapshotTaken, before: dict[str, Detail], at: datetime, context: ReportContext
) -> Iterator[Dated]:
    """Yield what changes on the board. `before` holds the CAD's earlier words."""
    given = news.details | {"channel": incident.channel_meant(cast(str | None, news.details.get("channel")), context)}
    shown = vars(incident.opening)
    changed = {name: value for name, value in given.items() if name in shown and value not in (None, shown[name])}
    # What the CAD itself has put on the board never counts as newer than its newest word.
    own = [incident.updated_at.get(name, at) for name in changed if shown[name] == before.get(name)]
    at = max([at, *own])
    changed = {name: value for name, value in changed.items() if at >= incident.updated_at.get(name, at)}
    if news.alarm and news.alarm > incident.alarm:
        changed["alarm"] = news.alarm
    if not changed:
        return
    former_channel = incident.channel
    yield Dated(IncidentUpdated.model_validate(changed), at)

    # A unit is on the CAD's channel for as long as nothing else is known of it.
    if incident.channel and incident.channel != former_channel and not incident.open_maydays:
        crews = incident.on_scene()
        units = [crew.id for crew in crews if crew.channel == former_channel and is_untouched(incident, crew.id)]
        if units:
            stayed = [crew.id for crew in crews if crew.id not in units]
            moved_at = max([at, *(incident.crews[unit].channel_at for unit in units)])
            yield Dated(ChannelMoved(to=incident.channel, units=units, stayed=stayed, everyone=False), moved_at)


def reopens(incident: Incident, snapshot: Snapshot, news: SnapshotTaken, changes: list[Change]) -> bool:
    """Whether the CAD has reopened a closed incident, or has sent a unit to it since command closed it.

    Call this before `news` is applied.
    """
    if incident.closed_at is None or snapshot.closed_at or news.as_of is None or incident.mode == "history":
        return False
    if closed_in_cad_at(incident):
        return "closed_at" in news.details and news.as_of > incident.closed_at
    sent = [one.after.times["dispatched_at"] for one in changes if one.is_new("dispatched_at")]
    return any(time > incident.closed_at for time in sent)


def closing(incident: Incident, is_news: bool, closed_before: datetime | None, now: datetime) -> Iterator[Dated]:
    """Close the incident if the CAD has, unless someone may be in danger or command is still at work there."""
    closed_at = closed_in_cad_at(incident)
    if closed_at is None or why_it_stays_open(incident):
        return
    if incident.closed_at:
        closes = is_news and incident.closed_at == closed_before  # The CAD has closed it again, at another time.
    elif is_news:
        closes = closed_at >= incident.reopened_at or incident.cad.has_reopened
    else:
        closes = incident.cad.closing_waits and all(crew.assigned_at <= closed_at for crew in incident.on_scene())
    if closes:
        at = min(max(closed_at, incident.reopened_at, incident.opened_at or closed_at), now) if is_news else now
        yield Dated(IncidentClosed(remaining=[crew.id for crew in incident.on_scene()]), at)


def why_it_stays_open(incident: Incident) -> list[str]:
    reasons = [f"{who(mayday.known)} is in a mayday" for mayday in incident.open_maydays.values()]
    reasons += [
        f"the button of {who(one.press)} is unresolved" for one in incident.activations.values() if not one.result
    ]
    return reasons + reasons_to_stay_open(incident)
