"""When each person was last heard on the radio, and whether it was on their unit's channel."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from fireground_contracts.fields import CLOCKS_DIFFER_BY
from fireground_contracts.names import bare, spelling
from fireground_contracts.subjects.radio import RadioHeard
from fireground_contracts.wording import who
from fireground_scene.people import Crew
from fireground_sop.engine.alerts import AlertCondition

from .state import Incident, Transmission
from .subject import Subject

ON_THE_WAY_IN = timedelta(seconds=10)
"""A transmission from this shortly before an entry counts as one from inside."""


def apply_heard(incident: Incident, fact: RadioHeard, at: datetime) -> None:
    speaker = fact.member or f"{fact.unit} {fact.radio}"
    last = incident.last_heard.get(speaker)
    if last and at < last.at:
        return
    crew = _crew_of(incident, fact)
    # What was said before the unit changed its channel says nothing of where the radio is now.
    is_current = crew is not None and at + CLOCKS_DIFFER_BY >= crew.channel_at
    incident.last_heard[speaker] = Transmission(fact, at, is_current and _is_off_channel(incident, fact, at))


def _crew_of(incident: Incident, heard: RadioHeard) -> Crew | None:
    person = incident.people.get(heard.member or "")
    return incident.crews.get((person.unit if person else heard.unit) or "")


def _is_off_channel(incident: Incident, heard: RadioHeard, at: datetime) -> bool:
    """Whether someone who is inside spoke on another channel than their unit's."""
    person, crew = incident.people.get(heard.member or ""), _crew_of(incident, heard)
    if not (crew and crew.channel):
        return False
    since = incident.inside_since(person) if person else crew.inside_since
    right = {spelling(channel) for channel in (crew.channel, *_mayday_channels(incident, heard, crew))}
    return since is not None and at + ON_THE_WAY_IN >= since and spelling(heard.channel) not in right


def _mayday_channels(incident: Incident, heard: RadioHeard, crew: Crew) -> list[str]:
    """List the channels of the open maydays, if this person is in one or is rescuing."""
    is_down = heard.member is not None and any(one.member == heard.member for one in incident.down.values())
    return incident.mayday_channels() if is_down or crew.rescue else []


def alerts(incident: Incident) -> Iterator[AlertCondition]:
    for heard, at, was_off_channel in incident.last_heard.values():
        if was_off_channel and _is_off_channel(incident, heard, at) and (crew := _crew_of(incident, heard)):
            text = f"{who(heard)} is inside and was heard on {heard.channel}, but {bare(crew.id)} is on {crew.channel}"
            yield AlertCondition("off_channel", text, unit=crew.id, member=heard.member, name=heard.name)


SUBJECT = Subject(alerts=alerts)
