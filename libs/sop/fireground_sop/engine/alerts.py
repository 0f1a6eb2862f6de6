"""Alerts. A service lists what is wrong now, and the difference from the alerts already raised becomes events."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from fireground_contracts.facts import Fact
from fireground_contracts.subjects.tasks import ALERT_KINDS, AlertCleared, AlertFact, AlertRaised

AlertKey = tuple[str | int | None, ...]


class AlertCondition(NamedTuple):
    """Something that is wrong now, or will be from the time `due`."""

    kind: str
    text: str
    due: datetime | None = None
    unit: str | None = None
    member: str | None = None
    name: str | None = None
    mayday: int | None = None
    par: int | None = None
    activation: int | None = None
    renews: bool = False
    """If the alert stands with other words, something new has happened, and it is raised afresh."""


class Alert(NamedTuple):
    raised: AlertRaised
    at: datetime


def alert_key(about: AlertCondition | AlertFact) -> AlertKey:
    """Identify an alert by its kind and the most exact thing that it names. Each is raised only once."""
    if about.activation:
        return (about.kind, "activation", about.activation)
    if about.member and about.kind in ("member_missing", "low_air", "on_two_crews"):
        return (about.kind, about.member)
    if about.mayday:
        return (about.kind, "mayday", about.mayday)
    if about.unit or about.member or about.name:
        return (about.kind, about.unit, about.member, about.name and about.name.casefold())
    return (about.kind, "par", about.par)


def reconcile(
    raised: dict[AlertKey, Alert],
    conditions: Iterable[AlertCondition],
    at: datetime,
    timers_run: bool,
    latest: datetime,
) -> tuple[list[Fact], datetime | None]:
    """Return the alerts to clear and to raise at the time `at`, and the time at which the next falls due.

    An alert that is raised and overdue at the time `latest` stays, also when a late report is judged at its own time.
    """
    standing, new = set(), []
    raised_kinds = {key[0] for key in raised}
    next_due: datetime | None = None
    for condition in conditions:
        due = condition.due
        if due and due > at and condition.kind not in raised_kinds:
            next_due = due if next_due is None or due < next_due else next_due
            continue
        key = alert_key(condition)
        if key in standing:
            continue
        if condition.renews and key in raised and raised[key].raised.text != condition.text:
            new.append(AlertRaised(**condition._asdict()))
        elif key in raised and (due is None or due <= max(at, latest, raised[key].at)):
            standing.add(key)
        elif due is None or (due <= at and timers_run):
            standing.add(key)
            new.append(AlertRaised(**condition._asdict()))
        elif next_due is None or due < next_due:
            next_due = due
    # An alert of a kind that only a later version knows is left to a replica of that version.
    over = [alert for key, (alert, _) in raised.items() if key not in standing and alert.kind in ALERT_KINDS]
    cleared: list[Fact] = [AlertCleared(**vars(alert)) for alert in over]
    return [*cleared, *new], next_due if timers_run else None
