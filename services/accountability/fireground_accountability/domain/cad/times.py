"""Reads the times of a snapshot."""

from collections.abc import Container
from datetime import UTC, datetime, timedelta, tzinfo

from fireground_contracts.problems import Invalid
from fireground_contracts.subjects.cad import STEPS, CadUnit, Snapshot

FURTHEST_AHEAD = timedelta(days=1)
"""A later time is refused. Its snapshot would count as the newest, and every true one after it as old."""
CLOCK_MAY_LEAD = timedelta(minutes=5)


def read_time(moment: datetime, zone: tzinfo | None, not_after: datetime, known: Container[datetime] = ()) -> datetime:
    """Convert a time to UTC.

    In the hour that the clocks repeat, a local time has two readings. One that is known already is kept, so that a
    repeated snapshot says nothing new. Otherwise it is the later one that has come by `not_after`.
    """
    if moment.tzinfo:
        return moment.astimezone(UTC)
    first, second = (moment.replace(tzinfo=zone or UTC, fold=fold).astimezone(UTC) for fold in (0, 1))
    return first if first in known or (second not in known and second > not_after + CLOCK_MAY_LEAD) else second


def times_of(unit: CadUnit, zone: tzinfo | None, now: datetime, known: Container[datetime] = ()) -> dict[str, datetime]:
    """Return the times that a unit's entry gives, in UTC and by their fields."""
    times: dict[str, datetime] = {}
    for step in reversed(STEPS):
        if moment := getattr(unit, step):
            now = times[step] = read_time(moment, zone, now, known)
    return times


def given_times(snapshot: Snapshot) -> list[datetime]:
    """List every time in a snapshot, as it was given."""
    times = [snapshot.as_of, snapshot.opened_at, snapshot.closed_at]
    times += [getattr(unit, step) for unit in snapshot.units for step in STEPS]
    return [time for time in times if time]


def span_of(snapshot: Snapshot, zone: tzinfo | None, now: datetime) -> tuple[datetime, datetime] | tuple[None, None]:
    """Return when the incident began by this snapshot, and the snapshot's `as_of`. It may have no time at all."""
    times = [read_time(time, zone, now) for time in (snapshot.as_of, snapshot.opened_at, snapshot.closed_at) if time]
    times += [time for unit in snapshot.units for time in times_of(unit, zone, now).values()]
    if not times:
        return None, None
    as_of = times[0] if snapshot.as_of else max(times)
    if as_of > now + FURTHEST_AHEAD:
        raise Invalid(f"as_of: {as_of.isoformat()} is more than a day ahead; check the CAD's clock", field="as_of")
    return min(times), as_of
