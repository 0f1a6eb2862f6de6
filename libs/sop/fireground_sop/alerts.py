"""Alerts: a service says what is wrong now, and the difference from what it has raised becomes events."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from fireground_contracts.facts import AlertCleared, AlertFact, AlertRaised, Fact

ALERT_KINDS = (
    "mayday_unacknowledged",
    "wrong_channel",
    "rescue_off_channel",
    "no_rit",
    "rit_without_mayday",
    "rit_report_due",
    "par_due",
    "par_overdue",
    "par_unanswered",
    "par_discrepancy",
    "member_missing",
    "not_checked_in",
    "at_two_incidents",
    "low_air",
    "work_cycle",
    "too_deep",
    "still_inside",
    "button_unresolved",
    "no_channel",
)
Subject = tuple[str | int | None, ...]


class Concern(NamedTuple):
    """Something that is wrong, or will be from `due` on."""

    kind: str
    text: str
    due: datetime | None = None
    unit: str | None = None
    member: str | None = None
    name: str | None = None
    mayday: int | None = None
    par: int | None = None
    activation: int | None = None


class Alert(NamedTuple):
    raised: AlertRaised
    at: datetime


def subject(about: Concern | AlertFact) -> Subject:
    """An alert comes once per kind and subject: the most exact thing that it names."""
    if about.activation:
        return (about.kind, "activation", about.activation)
    if about.member and about.kind in ("member_missing", "low_air"):
        return (about.kind, about.member)
    if about.mayday:
        return (about.kind, "mayday", about.mayday)
    if about.unit or about.member or about.name:
        return (about.kind, about.unit, about.member, about.name and about.name.casefold())
    return (about.kind, "par", about.par)


def reconcile(
    raised: dict[Subject, Alert], concerns: Iterable[Concern], at: datetime, timers_run: bool
) -> tuple[list[Fact], datetime | None]:
    """The alerts to clear and to raise at `at`, and when the next one falls due."""
    standing, new = set(), []
    next_due: datetime | None = None
    for concern in concerns:
        due = concern.due
        if not raised and due and due > at:
            next_due = due if next_due is None or due < next_due else next_due
            continue
        key = subject(concern)
        if key in standing:
            continue
        if key in raised and (due is None or due <= max(at, raised[key].at)):
            standing.add(key)
        elif due is None or (due <= at and timers_run):
            standing.add(key)
            new.append(AlertRaised(**concern._asdict()))
        elif next_due is None or due < next_due:
            next_due = due
    cleared: list[Fact] = [AlertCleared(**vars(alert.raised)) for key, alert in raised.items() if key not in standing]
    return [*cleared, *new], next_due if timers_run else None
