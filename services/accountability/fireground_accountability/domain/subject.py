"""The table with which each subject's file ends."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from fireground_contracts.context import ReportContext
from fireground_contracts.facts import Dated, Fact
from fireground_contracts.reports import Report
from fireground_sop.engine.alerts import AlertCondition

from .state import Incident


@dataclass(frozen=True)
class Subject:
    decide: Mapping[type[Report], Callable[[Incident, Any, ReportContext], Iterable[Fact | Dated]]] = field(
        default_factory=dict
    )
    """For each type of report, the function that refuses it or yields its facts."""
    apply: Mapping[type[Fact], Callable[[Incident, Any, datetime], None]] = field(default_factory=dict)
    """For each type of fact, the function that updates the incident. Who is where has been updated already."""
    redecide: Mapping[type[Fact], Callable[[Incident, Any, datetime], Fact | None]] = field(default_factory=dict)
    """For each type of fact that depends on the board, the function that works it out again after a report before it
    was taken back. It returns None if the fact would not have come about."""
    follow: Mapping[type[Fact], Callable[[Incident, Any], Iterable[Fact]]] = field(default_factory=dict)
    """For each type of fact, the function that yields what follows from it, after the profile's rules have run."""
    alerts: Callable[[Incident], Iterable[AlertCondition]] | None = None
    """Yields all that is wrong. An alert is raised when it is first yielded, and cleared when it no longer is."""
